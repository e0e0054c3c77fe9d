"""What the editor says beside the fields. All of it works on a budget that is not finished."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from typing_extensions import TypedDict

from budgets.authoring.editor.unfinished import items_at, text_at, texts_at, value_at
from budgets.display import terms
from budgets.display.formulas import typeset_equation
from budgets.engine import DocumentError
from budgets.engine.json_data import Json, JsonDict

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
DISTRIBUTION_REASONS = {
    "rectangular": _RECTANGLE,
    "resolution": _RECTANGLE,
    "triangular": _("values near the middle are likelier than those near the limits"),
    "trapezoidal": _("it is a sum of two rectangles of unequal widths"),
    "arcsine": _("the value swings between its limits, and is most often near them"),
    **dict.fromkeys(("normal", "certificate", "study"), _SCATTER),
    "observations": _("it comes from repeated readings"),
}
_MOST_PROMPTS = 5


class ChecklistSource(TypedDict):
    """A source of uncertainty, with the inputs that cover it and whether some of it was judged negligible."""

    key: str
    name: StrOrPromise
    examples: StrOrPromise
    symbols: list[str]
    is_negligible: bool


class SharedEquipment(TypedDict):
    """The symbols of two inputs that seem to use one instrument, and the name of the first's component."""

    first: str
    second: str
    name: str


def equations(lines: list[str]) -> Iterator[SafeString]:
    """Each typeset, or else as typed, with a mark where it stops making sense."""
    for line in lines:
        try:
            yield typeset_equation(line)
        except DocumentError as error:
            column = error.problems[0].message.params.get("place")
            place = column - 1 if isinstance(column, int) else len(line)
            yield format_html(
                "<code>{}<mark>{}</mark>{}</code>", line[:place], line[place : place + 1] or "…", line[place + 1 :]
            )


def _components(document: Json) -> Iterator[tuple[str, JsonDict]]:
    """Each with its input's symbol."""
    for item in items_at(document, "inputs"):
        symbol = text_at(item, "symbol") or "?"
        for component in items_at(item, "components"):
            yield symbol, component


def checklist(document: Json) -> list[ChecklistSource]:
    """RI appendix А's five sources."""
    covered = defaultdict(list)
    for symbol, component in _components(document):
        covered[component.get("category")].append(symbol)
    dismissed = {source.get("category") for source in items_at(document, "negligible") if source.get("reason")}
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


def shared_equipment(document: Json) -> list[SharedEquipment]:
    """Pairs of inputs that seem to use one instrument, of which the budget says nothing yet."""
    if value_at(document, "description.independence"):
        return []
    users_by_instrument: dict[tuple[str, ...], dict[str, JsonDict]] = defaultdict(dict)
    for symbol, component in _components(document):
        if instrument := _instrument_of(component):
            users_by_instrument[instrument][symbol] = component
    correlated = [set(texts_at(correlation, "between")) for correlation in items_at(document, "correlations")]
    pairs: dict[tuple[str, str], SharedEquipment] = {}
    for users in users_by_instrument.values():
        for first, second in combinations(list(users)[: _MOST_PROMPTS + 1], 2):
            shared_name = users[first].get("id")
            is_shared = shared_name and shared_name == users[second].get("id")
            if not is_shared and not any({first, second} <= symbols for symbols in correlated):
                pairs[first, second] = {"first": first, "second": second, "name": text_at(users[first], "name")}
    return list(pairs.values())[:_MOST_PROMPTS]


def _instrument_of(component: JsonDict) -> tuple[str, ...] | None:
    """What tells its instrument from others: a certificate in the catalogue, or else a name, a source and a size."""
    if value_at(component, "evidence.kind") == "certificate" and value_at(component, "evidence.id"):
        return (text_at(component, "evidence.id"),)
    if component.get("category") == "equipment" and component.get("name"):
        size = component.get("half_width") or component.get("u") or component.get("expanded")
        return text_at(component, "name").casefold(), text_at(component, "source"), str(size)
    return None
