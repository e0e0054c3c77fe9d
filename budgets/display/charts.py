"""Charts as SVG. They read in black and white, and a user's text in them stays text."""

import io
import math
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from textwrap import shorten
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe

from budgets.display import numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure
    from matplotlib.typing import RcKeyType

INK, FILL, LIGHT_FILL, ALARM = "#1c2733", "#3d6a96", "#b9cce0", "#b02a37"
WIDTH = 6.4
_STYLE: dict["RcKeyType", str | float | list[str]] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans"],
    "font.size": 9,
    "svg.fonttype": "none",
    "svg.hashsalt": "labuncert",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
# matplotlib keeps its settings in globals, and pages are served from several threads.
_matplotlib_lock = threading.Lock()
_point_names: WeakKeyDictionary["Axes", list[str]] = WeakKeyDictionary()
_MOST_TIPS = 600


class Chart:
    axes: "Axes"
    svg: SafeString


@contextmanager
def chart(
    title: str, height: float, margins: tuple[float, float, float, float], width: float = WIDTH
) -> Iterator[Chart]:
    """Sizes are in inches; the margins are left, bottom, right and top."""
    # Imported here: it takes half a second, and most commands draw nothing.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    left, bottom, right, top = margins
    drawing = Chart()
    text = io.StringIO()
    with _matplotlib_lock, rc_context(_STYLE), warnings.catch_warnings():
        # The reader's own fonts draw the text, so a glyph that matplotlib lacks does not matter.
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure((width, height))
        box = (left / width, bottom / height, 1 - (left + right) / width, 1 - (bottom + top) / height)
        drawing.axes = figure.add_axes(box)
        yield drawing
        tips = _tips(figure)
        figure.savefig(
            text, format="svg", transparent=True, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    # The ids of groups would repeat from chart to chart, and the style sheet would reach the whole page.
    svg = re.sub(r'(?<=<g) id="[^"]*"|<style[^>]*>[^<]*</style>', "", text.getvalue())
    svg = re.sub(r'(<[a-z][^<>]*?) style="([^"]*)"', _as_attributes, svg)
    drawing.svg = format_html(
        '<div class="chart" role="img" aria-label="{}">{}</div>',
        title,
        mark_safe(svg[svg.index("<svg") :].replace("</svg>", f"{tips}</svg>")),  # noqa: S308 matplotlib escapes the text that it writes
    )


def _tips(figure: "Figure") -> SafeString:
    """Over each point an unseen circle, which says the point's value when it is pointed at."""
    circles = []
    scale = 72 / figure.dpi
    for axes in figure.axes:
        # Reading the limits settles them.
        axes.get_xlim()
        axes.get_ylim()
        for line in axes.lines:
            if line.get_marker() not in ("o", "s") or line.get_markersize() >= 10:
                continue
            points = np.asarray(line.get_xydata())[-_MOST_TIPS:]
            for (x, y), (left, up) in zip(points, axes.transData.transform(points), strict=True):
                if math.isfinite(left + up):
                    top = figure.bbox.height - up
                    circles.append((f"{left * scale:.1f}", f"{top * scale:.1f}", _tip_text(axes, x, y)))
    markup = format_html_join("", '<circle cx="{}" cy="{}" r="5"><title>{}</title></circle>', circles)
    return format_html('<g class="tips" fill-opacity="0">{}</g>', markup)


def _tip_text(axes: "Axes", x: float, y: float) -> str:
    names = _point_names.get(axes, ())
    name = names[round(x)] if 0 <= x < len(names) else numbers.significant(x, 6)
    if not len(axes.get_yticks()):
        return name
    return f"{name}: {numbers.significant(y, 10 if names else 6)}"


def without_tips(html: str) -> str:
    return re.sub(r'<g class="tips".*?</g>', "", html)


def _as_attributes(tag: re.Match[str]) -> str:
    """The pages' content security policy allows no inline style."""
    pairs = (rule.partition(":") for rule in tag[2].split("; "))
    return tag[1] + "".join(f' {name}="{value.strip()}"' for name, _colon, value in pairs)


def _cut(label: str, length: int = 36) -> str:
    by_words = shorten(label, length, placeholder="…")
    return by_words if len(by_words) >= min(len(label), length) * 2 / 3 else label[: length - 1] + "…"


def number_axis(axis: "Axis", ticks: int = 6, counts: bool = False) -> None:
    """Whole values at the ticks, in the reader's spelling: no offset, and no `1e-5` in a corner."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=counts))
    first, second, *_others = axis.get_majorticklocs()
    step = float(f"{second - first:.1g}")
    axis.set_major_formatter(FuncFormatter(lambda value, _place: numbers.at_step(value, step)))


def can_span(low: float, high: float) -> bool:
    """Whether an axis can tell these ends apart."""
    return max(1e-11 * abs(high), 1e-150) < high - low < 1e150


def along_a_line(axes: "Axes", top: float, label: str) -> None:
    """For a picture whose heights mean nothing in themselves."""
    axes.set(ylim=(0, top), yticks=[], xlabel=_cut(label, 70))
    axes.spines["left"].set_visible(False)
    number_axis(axes.xaxis)


def on_a_plane(axes: "Axes", x_label: str, y_label: str, counts: bool = False) -> None:
    axes.set(xlabel=_cut(x_label, 70), ylabel=_cut(y_label, 30))
    number_axis(axes.xaxis, counts=counts)
    number_axis(axes.yaxis, 5)


def named_ticks(axes: "Axes", names: list[str]) -> None:
    """For points at 0, 1, 2 and so on."""
    most_ticks = round(axes.figure.bbox.width / axes.figure.dpi - 1)
    places = range(0, len(names), math.ceil(len(names) / most_ticks))
    _point_names[axes] = names
    axes.set_xticks(places, [names[place] for place in places])


def ring(axes: "Axes", x: Sequence[float], y: Sequence[float], label: str) -> None:
    axes.plot(x, y, "o", markersize=10, fillstyle="none", color=ALARM, markeredgewidth=1.6, label=label)


def legend(axes: "Axes", columns: int = 3) -> None:
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False, borderaxespad=0.2)
