"""What changed from one revision to the next, field by field, and what each change does to U."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from django.template.defaultfilters import truncatechars, yesno

from budgets.display import numbers
from budgets.display.document_fields import choice_at, label_at
from budgets.engine import DocumentError
from budgets.engine.document.validation import parse_budget
from budgets.engine.evaluation import evaluate_budget, preview
from budgets.engine.json_data import Json, JsonDict
from budgets.register.models import Revision, Status

_MOST_EFFECTS = 25
_MOST_FIELDS = 40
_MOST_VALUES = 40
_LONGEST_LIST_TEXT = 600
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


class _Part(NamedTuple):
    """An input by its symbol, or another part of the document by its key."""

    is_input: bool
    name: str


def baseline_of(revision: Revision) -> Revision | None:
    """The last that was approved; with none, the one just before."""
    earlier = revision.budget.revisions.filter(number__lt=revision.number).exclude(result=None)
    return earlier.filter(status__in=(Status.APPROVED, Status.SUPERSEDED, Status.WITHDRAWN)).last() or earlier.last()


def changes(before: Revision, after: Revision) -> list[Change]:
    old = _parts(before.document)
    new = _parts(after.document)
    now = _expanded_by_point(new)
    listed: list[Change] = []
    for part in new | old:
        keys = [] if part.is_input else [part.name]
        fields = list(_changed_fields(old.get(part), new.get(part), keys, []))
        if not fields:
            continue
        undone = _expanded_by_point({**new, part: old.get(part)}) if len(listed) < _MOST_EFFECTS else None
        listed.append(
            Change(
                name=part.name if part.is_input else label_at(keys),
                is_input=part.is_input,
                fields=fields[:_MOST_FIELDS],
                more=max(len(fields) - _MOST_FIELDS, 0),
                effect=_effect(now, undone) if now and undone else numbers.NOTHING,
            )
        )
    return listed


def _parts(document: Json) -> dict[_Part, Json]:
    """As the engine reads them, so that `1,5` and 1.5 are no change. Inputs go by their symbols, not their places."""
    plain = parse_budget(document).model_dump(
        exclude_defaults=True, by_alias=True, serialize_as_any=True, warnings=False
    )
    inputs = {_Part(True, item["symbol"]): item for item in plain.pop("inputs")}
    return inputs | {_Part(False, key): content for key, content in plain.items()}


def _effect(now: dict[str, float], undone: dict[str, float]) -> str:
    """With points, the largest, and where it is."""
    differences = {label: now[label] - undone[label] for label in now if label in undone}
    label, difference = max(differences.items(), key=lambda pair: abs(pair[1]))
    sign = "+" if difference > 0 else ""
    text = sign + numbers.significant(difference, 2)
    return f"{text} ({label})" if label else text


def _expanded_by_point(parts: dict[_Part, Json]) -> dict[str, float] | None:
    """Each point's U by its label, and the budget's under the empty one.

    None where these parts make no budget, as with an equation's input gone.
    """
    document: JsonDict = {
        part.name: content for part, content in parts.items() if not part.is_input and part.name != "scope"
    }
    document["inputs"] = [content for part, content in parts.items() if part.is_input and content]
    document["monte_carlo"] = None
    coverage = document.get("coverage")
    is_simulated = isinstance(coverage, dict) and coverage.get("rule") == "monte_carlo"
    try:
        result = preview(document) if is_simulated else evaluate_budget(document)
    except DocumentError:
        return None
    expanded = {"": result["expanded_stated"]}
    if "points" in result:
        expanded |= {point["label"]: point["expanded_stated"] for point in result["points"]}
    return {label: float(f"{size:.12g}") for label, size in expanded.items()}


def _changed_fields(old: Json, new: Json, keys: list[str], item_names: list[str]) -> Iterator[tuple[str, str, str]]:
    """`keys` lead to these two values, through the items of lists that `item_names` name."""
    if old == new or (keys and keys[-1] in _UNSHOWN):
        return
    if isinstance(old, dict) or isinstance(new, dict):
        old_section = old if isinstance(old, dict) else {}
        new_section = new if isinstance(new, dict) else {}
        for key in new_section | old_section:
            yield from _changed_fields(old_section.get(key), new_section.get(key), [*keys, key], item_names)
    elif _items_in(old) or _items_in(new):
        for place, (old_item, new_item) in enumerate(zip_longest(_items_in(old), _items_in(new)), 1):
            item = new_item or old_item or {}
            name = item.get("name") or item.get("label") or f"№ {place}"
            yield from _changed_fields(old_item, new_item, keys, [*item_names, str(name)])
    else:
        yield " · ".join([*item_names, label_at(keys)]), _text(keys, old), _text(keys, new)


def _items_in(value: Json) -> list[JsonDict]:
    """Those of a list of mappings, such as components. Any other value has none."""
    return value if isinstance(value, list) and value and isinstance(value[0], dict) else []


def _text(keys: list[str], value: Json) -> str:
    if value is None:
        return numbers.NOTHING
    if isinstance(value, list):
        text = "; ".join(_text(keys, item) for item in value[:_MOST_VALUES])
        if len(value) > _MOST_VALUES:
            text += f" … ({len(value)})"
        return truncatechars(text, _LONGEST_LIST_TEXT)
    if isinstance(value, bool):
        return str(yesno(value))
    if isinstance(value, float):
        return "∞" if value == float("inf") else numbers.exact(value)
    return choice_at(keys, value) if isinstance(value, str) else str(value)
