"""The cause-and-effect diagram of a budget (QUAM appendix D), drawn from its model and its components.

Each quantity in the measurand's equation is a bone. What it depends on are that bone's twigs. A diagram that is too
long for one strip goes on in the next. Lengths are in points.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from budgets.display.charts import INK
from budgets.display.lettering import width_of, wrapped
from budgets.display.mathml import split_symbol
from budgets.engine.json_data import Json, elements
from budgets.engine.model.parser import symbols_in

_COLUMNS, _COLUMN, _HEAD, _MARGIN = 3, 134, 56, 32
_WIDTH = _MARGIN + _COLUMNS * _COLUMN + _HEAD
_SIZE, _LINE, _GAP, _INDENT, _DEEPEST = 6.6, 8, 4, 7, 4
_MOST_LINES, _LONGEST_SYMBOL = 20, 14


class Cause(NamedTuple):
    symbol: str
    name: str
    depth: int


@dataclass(frozen=True)
class _Label:
    symbol: str
    lines: list[str]
    depth: int

    @property
    def height(self) -> float:
        return _LINE * len(self.lines) + _GAP


def _keys(section: Json) -> Mapping[str, Json]:
    return section if isinstance(section, Mapping) else {}


def _sources_of(item: Mapping[str, Json]) -> list[str]:
    """The names of an input's components. A lone one with no name says no more than its input does."""
    components = map(_keys, elements(item.get("components")))
    names = [str(component.get("name") or _keys(component.get("study")).get("title") or "") for component in components]
    if names == [""]:
        return []
    return [name or _("Component %(number)s") % {"number": place} for place, name in enumerate(names, 1)]


def causes_of(document: Json, with_constants: bool = False) -> tuple[Cause, ...]:
    """In the order of an outline. A quantity that enters several times is opened only the first time.

    The document may be unfinished, with half-typed equations.
    """
    sections = _keys(document)
    sides = [str(line).partition("=") for line in elements(sections.get("model"))]
    equations = {left.strip(): symbols_in(right) for left, _equals, right in sides}
    inputs = {str(item.get("symbol")).strip(): item for item in map(_keys, elements(sections.get("inputs")))}
    measurand = str(_keys(sections["measurand"])["symbol"]).strip()
    measured = [symbol for symbol, item in inputs.items() if item.get("sensitivity") is not None]
    waiting = [(symbol, 0) for symbol in reversed([*equations.get(measurand, ()), *measured])]
    causes: list[Cause] = []
    opened = {measurand}
    while waiting:
        symbol, depth = waiting.pop()
        item = inputs.get(symbol, {})
        if not (symbol in equations or item.get("components") or (item and with_constants)):
            continue
        causes.append(Cause(symbol, "" if symbol in opened else str(item.get("name") or ""), depth))
        if symbol not in opened:
            opened.add(symbol)
            causes += [Cause("", name, depth + 1) for name in _sources_of(item)]
            waiting += [(inner, depth + 1) for inner in reversed(equations.get(symbol, ()))]
    return tuple(causes)


def _short(symbol: str) -> str:
    return symbol if len(symbol) <= _LONGEST_SYMBOL else symbol[: _LONGEST_SYMBOL - 1] + "…"


def _label(cause: Cause) -> _Label:
    depth = min(cause.depth, _DEEPEST)
    symbol = _short(cause.symbol)
    room = (_COLUMN - 18 - _INDENT * max(depth - 1, 0)) / _SIZE
    lead = 1.15 * width_of(f"{symbol} ") if symbol else 0
    return _Label(symbol, wrapped(cause.name, room - lead, room, 3) or [""], depth)


def _bones(causes: Sequence[Cause]) -> list[list[_Label]]:
    """Each is its title and then its twigs. One with too many goes on as another."""
    bones: list[list[_Label]] = []
    for label in map(_label, causes):
        if label.depth and sum(len(earlier.lines) for earlier in bones[-1]) >= _MOST_LINES:
            bones.append([_label(Cause(bones[-1][0].symbol, _("(continued)"), 0))])
        if not label.depth:
            bones.append([])
        bones[-1].append(label)
    return bones


def _line(x1: float, y1: float, x2: float, y2: float, width: float) -> SafeString:
    path = f"M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}"
    return format_html('<path d="{}" stroke="{}" stroke-width="{}" fill="none"/>', path, INK, width)


def _arrow(x1: float, y1: float, x2: float, y2: float, width: float) -> SafeString:
    tip, along = complex(x2, y2), complex(x2 - x1, y2 - y1)
    along *= (3 + 3 * width) / abs(along)
    corners = " ".join(f"{z.real:.1f},{z.imag:.1f}" for z in (tip, tip - along * (1 + 0.3j), tip - along * (1 - 0.3j)))
    shaft = _line(x1, y1, (tip - along).real, (tip - along).imag, width)
    return format_html('{}<polygon points="{}" fill="{}"/>', shaft, corners, INK)


def _text(x: float, y: float, symbol: str, words: str, size: float = _SIZE) -> SafeString:
    base, index = split_symbol(symbol)
    # Bold letters are about this much wider.
    after_base = x + 1.15 * size * width_of(base)
    after_index = after_base + 0.8 * size * width_of(index) + (3 if symbol else 0)
    parts = [
        (x, y, size, "bold", "italic", base),
        (after_base, y + 0.25 * size, 0.8 * size, "normal", "normal", index),
        (after_index, y, size, "normal", "normal", words),
    ]
    return format_html_join(
        "",
        '<text x="{}" y="{}" font-size="{}" font-weight="{}" font-style="{}">{}</text>',
        ([*(f"{number:.1f}" for number in part[:3]), *part[3:]] for part in parts if part[-1]),
    )


def _reach(bones: Sequence[list[_Label]]) -> float:
    return max((max(sum(label.height for label in bone) + 15, 40) for bone in bones), default=8)


def _bone(labels: list[_Label], foot: float, reach: float, is_above: bool) -> Iterator[SafeString]:
    """It meets the spine, which is at height 0, at `foot`. Its title is at its far end."""
    title, *twigs = labels

    def on_bone(y: float) -> float:
        return foot - (_MARGIN - 2) * abs(y) / reach

    end = title.height - reach if is_above else reach - title.height
    yield _arrow(on_bone(end), end, foot, -1 if is_above else 1, 0.9)
    title_top = end - title.height if is_above else end
    box = (on_bone(end) - _COLUMN + 10, title_top, _COLUMN - 10, title.height)
    yield format_html(
        '<rect x="{}" y="{}" width="{}" height="{}" rx="2" fill="#edf1f5" stroke="{}" stroke-width="0.6"/>',
        *(f"{number:.1f}" for number in box),
        INK,
    )
    first = end + 1 if is_above else end - sum(label.height for label in twigs) - 5
    tops = [title_top - 0.5, *accumulate((twig.height for twig in twigs), initial=first)]
    for label, top in zip(labels, tops, strict=False):
        bottom = top + label.height
        far_edge = top if is_above else bottom
        left = on_bone(end if label is title else far_edge) - _COLUMN + 13
        left += _INDENT * max(label.depth - 1, 0)
        if label.depth == 1:
            yield _arrow(left, bottom, on_bone(bottom), bottom, 0.35)
        elif label.depth:
            yield _line(left - 4, top + 2, left - 4, top + 7, 0.35)
            yield _line(left - 4, top + 7, left - 1, top + 7, 0.35)
        for place, words in enumerate(label.lines):
            yield _text(left, top + _LINE * (place + 1) + 1, "" if place else label.symbol, words)


def _strip(bones: list[list[_Label]], measurand: str, is_last: bool, is_alone: bool) -> SafeString:
    above, below = _reach(bones[::2]), _reach(bones[1::2])
    spine_end = _WIDTH - _HEAD + 10
    columns = (len(bones) + 1) // 2
    start = _MARGIN + (_COLUMNS - columns) * _COLUMN
    # One that stands alone is centred, and where it is short, enlarged.
    scale = min(1.3, _WIDTH / (_WIDTH - start + _MARGIN)) if is_alone else 1
    left = (start - _MARGIN + _WIDTH - _WIDTH / scale) / 2 if is_alone else 0
    height = above + below + 8
    parts = [_arrow(start - _MARGIN, 0, spine_end, 0, 1.6)]
    for place, bone in enumerate(bones):
        foot = start + (place // 2 + 1) * _COLUMN - 6
        is_above = place % 2 == 0
        parts += _bone(bone, foot, above if is_above else below, is_above)
    size = min(11, (_HEAD - 16) / (1.15 * width_of(measurand)))
    parts.append(_text(spine_end + 4, size / 3, measurand, "", size) if is_last else _text(spine_end + 4, 2, "", "…"))
    return format_html(
        '<div class="chart" role="img" aria-label="{0}"><svg viewBox="{1}" width="{2}pt" height="{3}pt" '
        'font-family="DejaVu Sans, sans-serif" fill="{4}">{5}</svg></div>',
        _("Cause and effect"),
        f"{left:.0f} {-above - 4:.0f} {_WIDTH / scale:.0f} {height:.0f}",
        _WIDTH,
        f"{height * scale:.0f}",
        INK,
        format_html_join("", "{}", ([part] for part in parts)),
    )


def draw(causes: tuple[Cause, ...], measurand: str) -> SafeString | None:
    return _drawn(causes, _short(measurand), get_language())


# The editor asks at every key, and most keys change no name.
@lru_cache(maxsize=32)
def _drawn(causes: tuple[Cause, ...], measurand: str, _language: str | None) -> SafeString | None:
    bones = _bones(causes)
    count = 2 * _COLUMNS
    strips = [
        [_strip(bones[start : start + count], measurand, start + count >= len(bones), len(bones) <= count)]
        for start in range(0, len(bones), count)
    ]
    return format_html_join("", "{}", strips) if strips else None
