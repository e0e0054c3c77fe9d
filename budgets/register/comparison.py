"""What changed from one revision to the next, field by field, and what each change does to U."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from typing import Any

from django.template.defaultfilters import truncatechars, yesno
from django.utils.translation import gettext as _

from budgets.authoring.editor.fields import Field
from budgets.authoring.editor.kinds import Kind
from budgets.authoring.editor.layout import SECTIONS
from budgets.display import numbers
from budgets.display.studies import terms
from budgets.display.terms import DISTRIBUTIONS
from budgets.engine import DocumentError, evaluate
from budgets.engine.document.validation import parse_budget
from budgets.engine.evaluation import preview
from budgets.register.models import Revision, Status

_MOST_EFFECTS, _MOST_FIELDS = 25, 40
_UNSHOWN = ("stamp", "version", "inherited", "rests_on", "merged", "is_nonlinear", "code")


@dataclass(frozen=True)
class Change:
    """An input, or another part of the document."""

    name: str
    is_input: bool
    # Each field's name, and its text before and after.
    fields: list[tuple[str, str, str]]
    more: int
    # U as it is, less U with this change alone undone.
    effect: str


def baseline_of(revision: Revision) -> Revision | None:
    """The last that was approved; with none, the one just before."""
    earlier = revision.budget.revisions.filter(number__lt=revision.number).exclude(result=None)
    return earlier.filter(status__in=(Status.APPROVED, Status.SUPERSEDED, Status.WITHDRAWN)).last() or earlier.last()


def _parts(document: dict[str, Any]) -> dict[tuple[bool, str], Any]:
    """As the engine reads them, so that `1,5` and 1.5 are no change. Inputs go by their symbols, not their places."""
    plain = parse_budget(document).model_dump(
        exclude_defaults=True, by_alias=True, serialize_as_any=True, warnings=False
    )
    return {(True, item["symbol"]): item for item in plain.pop("inputs")} | {
        (False, key): own for key, own in plain.items()
    }


def changes(before: Revision, after: Revision) -> list[Change]:
    old, new = _parts(before.document), _parts(after.document)
    found, now = list[Change](), _sizes(new)
    for part in (part for part in new | old if old.get(part) != new.get(part)):
        is_input, name = part
        fields = list(_fields(old.get(part), new.get(part), [] if is_input else [name]))
        undone = _sizes({**new, part: old.get(part)}) if len(found) < _MOST_EFFECTS else None
        effect = _effect(now, undone) if now and undone else numbers.NOTHING
        if fields:
            found.append(
                Change(
                    name if is_input else _label([name]),
                    is_input,
                    fields[:_MOST_FIELDS],
                    max(len(fields) - _MOST_FIELDS, 0),
                    effect,
                )
            )
    return found


def _effect(now: dict[str, float], undone: dict[str, float]) -> str:
    """With points, the largest, and where it is."""
    label = max((own for own in now if own in undone), key=lambda own: abs(now[own] - undone[own]))
    size = now[label] - undone[label]
    return "+" * (size > 0) + numbers.significant(size, 2) + f" ({label})" * bool(label)


def _sizes(parts: dict[tuple[bool, str], Any]) -> dict[str, float] | None:
    """U, and by its label each point's. None where these parts make no budget, as with an equation's input gone."""
    document = {name: own for (is_input, name), own in parts.items() if not is_input and name != "scope"}
    document |= {"inputs": [own for (is_input, _name), own in parts.items() if is_input and own], "monte_carlo": None}
    try:
        result = (preview if (document.get("coverage") or {}).get("rule") == "monte_carlo" else evaluate)(document)
    except DocumentError:
        return None
    return {
        own.get("label", ""): float(f"{own['expanded_stated']:.12g}") for own in [result, *result.get("points", ())]
    }


def _fields(old: Any, new: Any, path: list[Any]) -> Iterator[tuple[str, str, str]]:
    if old == new or (path and path[-1] in _UNSHOWN):
        return
    if isinstance(old, dict) or isinstance(new, dict):
        old, new = (own if isinstance(own, dict) else {} for own in (old, new))
        for key in new | old:
            yield from _fields(old.get(key), new.get(key), [*path, key])
    elif any(isinstance(own, list) and own and isinstance(own[0], dict) for own in (old, new)):
        for place, (one, other) in enumerate(zip_longest(old or (), new or ()), 1):
            named = other or one
            yield from _fields(one, other, [*path, (named.get("name") or named.get("label") or f"№ {place}",)])
    else:
        yield _label(path), _text(path, old), _text(path, new)


@cache
def _known_fields() -> dict[str, Field]:
    def walk(kinds: list[Kind]) -> Iterator[Field]:
        for kind in kinds:
            yield from (*kind.fields, *kind.extras)
            yield from walk([inner for items in kind.lists for inner in items.plain.values()])

    return {field.key: field for field in reversed(list(walk(list(SECTIONS.values()))))}


def _field_at(path: list[Any]) -> Field | None:
    keys = [part for part in path if isinstance(part, str)]
    return next(filter(None, (_known_fields().get(".".join(keys[start:])) for start in range(len(keys)))), None)


def _label(path: list[Any]) -> str:
    others = {
        "description": _("Measurement task"),
        "measurand": _("Measurand"),
        "model": _("Equations"),
        "correlations": _("Correlations"),
        "coverage": _("Expanded uncertainty"),
        "rounding": _("Significant digits of U"),
        "monte_carlo": _("Monte Carlo"),
        "points": _("Across the range"),
        "scope": _("Which results it covers"),
        "target": _("Target uncertainty"),
        "conformity": _("Conformity"),
        "accepted": _("An accepted warning"),
        "distribution": _("Distribution"),
        "label": _("Name"),
        "name": _("Name"),
        **dict.fromkeys(("values", "pairs", "groups", "targets"), _("Data")),
    }
    last, field = path[-1], _field_at(path)
    own = others.get(last) or (field and field.label) or terms.KEYS.get(last) or terms.ABOUT.get(last) or last
    return " · ".join([*(part[0] for part in path if isinstance(part, tuple)), str(own)])


def _text(path: list[Any], value: Any) -> str:
    if isinstance(value, list):
        return truncatechars(
            "; ".join(_text(path, own) for own in value[:40]) + f" … ({len(value)})" * (len(value) > 40), 600
        )
    if isinstance(value, bool):
        return str(yesno(value))
    choices = DISTRIBUTIONS if path[-1] == "distribution" else getattr(_field_at(path), "choices", {})
    if isinstance(value, float):
        return "∞" if value == float("inf") else numbers.exact(value)
    return numbers.NOTHING if value is None else str(choices.get(value, value))
