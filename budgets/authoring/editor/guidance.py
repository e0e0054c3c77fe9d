"""What the editor says beside the fields. All of it works on a budget that is not finished."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from budgets.display import terms
from budgets.display.formulas import typeset_equation
from budgets.engine import DocumentError

Keys = dict[str, Any]
STEPS = (
    _("Description and model"),
    _("Input quantities"),
    _("Correlations"),
    _("Budget"),
    _("Estimate of the result"),
    _("Standard uncertainty"),
    _("Expanded uncertainty"),
    _("Stating the result"),
)
_EXAMPLES_OF_SOURCES = {
    "method": _("the count of readings, duration, the choice of standard or reference material"),
    "equipment": _("calibration, drift since then, resolution, variation of readings"),
    "environment": _("temperature, humidity, pressure, vibration"),
    "object": _("its temperature, surface, material or inhomogeneity"),
    "operator": _("skill, parallax, handling"),
}
_RECTANGLE = _("only its limits are known, and any value between them is as likely")
_SCATTER = _("it is a standard deviation, or an interval with a stated coverage")
REASONS = {
    "rectangular": _RECTANGLE,
    "resolution": _RECTANGLE,
    "triangular": _("values near the middle are likelier than those near the limits"),
    "trapezoidal": _("it is a sum of two rectangles of unequal widths"),
    "arcsine": _("the value swings between its limits, and is most often near them"),
    **dict.fromkeys(("normal", "certificate", "study"), _SCATTER),
    "observations": _("it comes from repeated readings"),
}
_MOST_PROMPTS = 5


def equations(lines: list[str]) -> Iterator[SafeString]:
    """Each typeset, or else as typed, with a mark where it stops making sense."""
    for line in lines:
        try:
            yield typeset_equation(line)
        except DocumentError as error:
            told = error.problems[0].message.params.get("place")
            place = told - 1 if isinstance(told, int) else len(line)
            yield format_html(
                "<code>{}<mark>{}</mark>{}</code>", line[:place], line[place : place + 1] or "…", line[place + 1 :]
            )


def _components(document: Keys) -> Iterator[tuple[str, Keys]]:
    return ((item["symbol"] or "?", own) for item in document.get("inputs", ()) for own in item.get("components", ()))


def checklist(document: Keys) -> list[Keys]:
    """RI appendix А's five sources, each with the inputs that cover it and whether some of it was judged negligible."""
    covered = defaultdict(list)
    for symbol, component in _components(document):
        covered[component.get("category")].append(symbol)
    dismissed = {own.get("category") for own in document.get("negligible", ()) if own.get("reason")}
    return [
        {
            "key": key,
            "name": name,
            "examples": _EXAMPLES_OF_SOURCES[key],
            "symbols": list(dict.fromkeys(covered[key])),
            "is_negligible": key in dismissed,
        }
        for key, name in terms.CATEGORIES.items()
    ]


def shared_equipment(document: Keys) -> list[Keys]:
    """Pairs of inputs that seem to use one instrument, of which the budget says nothing yet."""
    if document.get("description", {}).get("independence"):
        return []
    users: dict[Any, dict[str, Keys]] = defaultdict(dict)
    for symbol, own in _components(document):
        link = own.get("evidence") or {}
        if link.get("kind") == "certificate" and link.get("id"):
            users[str(link["id"])][symbol] = own
        elif own.get("category") == "equipment" and own.get("name"):
            size = own.get("half_width") or own.get("u") or own.get("expanded")
            users[own["name"].casefold(), own.get("source"), str(size)][symbol] = own
    tied = [set(own["between"] or ()) for own in document.get("correlations", ())]
    found: dict[tuple[str, str], Keys] = {}
    for group in users.values():
        for (first, one), (second, other) in combinations(list(group.items())[: _MOST_PROMPTS + 1], 2):
            is_shared = one.get("id") and one.get("id") == other.get("id")
            if not is_shared and not any({first, second} <= own for own in tied):
                found[first, second] = {"first": first, "second": second, "name": one.get("name", "")}
    return list(found.values())[:_MOST_PROMPTS]
