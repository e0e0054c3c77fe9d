"""A table of routine results, which comes back with U and the decision added."""

from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext, gettext_lazy

from budgets.display import stating
from budgets.display.result_parts import WithStatement
from budgets.engine.json_data import JsonDict
from budgets.engine.messages import Message as _
from budgets.engine.results.stating import ConformityDecision
from budgets.statements.answers import Answer, Stated
from budgets.statements.routine_result import MOST_RESULTS, pop_limits
from budgets.statements.services import state_all
from budgets.statements.wording import Lines
from budgets.tables.grid import refuse
from budgets.tables.headings import split_unit
from budgets.tables.layouts import VALUES, Column, Layout
from budgets.tables.measures import differ
from budgets.tables.reading import Table
from budgets.tables.rows import Row
from budgets.tables.writing import Writable

_REST = r"\w*( .*)?"
LAYOUT = Layout(
    (
        VALUES["date"],
        Column(
            "procedure",
            gettext_lazy("Procedure"),
            rf"(procedure|method|(код )?методик|мви|әдістеме){_REST}",
            "text",
            False,
        ),
        Column("matrix", gettext_lazy("Matrix"), rf"(matrix|матриц){_REST}", "text", False),
        Column("unit", gettext_lazy("Unit"), rf"(unit|единиц|бірлі|өлшем бірлі){_REST}|ед( изм\w*)?", "text", False),
        VALUES["label"],
        Column("lower", gettext_lazy("Lower limit"), rf"(lower|нижн|төменгі){_REST}|min|не менее", required=False),
        Column(
            "upper", gettext_lazy("Upper limit"), rf"(upper|верхн|жоғарғы|пдк|шрк){_REST}|max|не более", required=False
        ),
        replace(VALUES["value"], takes_bounds=True),
    ),
    holds_summaries=True,
)


def state_table(table: Table, common: JsonDict) -> list[Answer]:
    """`common` holds for each row, where the row has nothing of its own."""
    if len(table.rows) > MOST_RESULTS:
        raise refuse(_("At most {most} items are allowed here.", most=MOST_RESULTS), code="limit")
    places = {key: table.places(key)[0] for key in ("value", "lower", "upper") if table.places(key)}
    in_per_cent = [key for key, place in places.items() if _has_per_cent(table, place)]
    column_units = {
        key: "%" if key in in_per_cent else split_unit(table.outline.heading(place))[1] for key, place in places.items()
    }
    unit = column_units["value"]
    form_unit = str(common.get("unit", ""))
    if in_per_cent and (unit or form_unit) != "%":
        raise refuse(_("Give the results and their limits in one unit."))
    if unit and differ(unit, form_unit):
        raise refuse(_("The table is in {own}, and the form says {unit}.", own=unit, unit=form_unit))
    if unit:
        common = {**common, "unit": unit}
    results = [_result(row, common, in_per_cent) for row in table.rows]
    units_of_limits = {
        place: _units_of_limits(row, common, column_units, form_unit) for place, row in enumerate(table.rows)
    }
    return state_all(results, units_of_limits)


def _has_per_cent(table: Table, place: int) -> bool:
    return any("%" in str(cell) for cell in table.outline.column(place))


def _result(row: Row, common: JsonDict, in_per_cent: list[str]) -> JsonDict:
    """A row as the API would be sent it."""
    fields: JsonDict = {**common, **row}
    # The importer has made fractions of them.
    fields |= {key: float(Decimal(repr(row[key])).scaleb(2)) for key in in_per_cent if key in row}
    if sign := fields.pop("bound", ""):
        fields["value"] = f"{sign}{fields['value']!r}"
    limits = pop_limits(fields)
    label = fields.pop("label", None)
    return {"id": label, **fields, "limits": limits}


def _units_of_limits(row: Row, common: JsonDict, column_units: dict[str, str], form_unit: str) -> dict[str, str]:
    units: dict[str, str] = {}
    for end in ("lower", "upper"):
        if end in row:
            # A limit beside its result, with no unit of its own, is in the result's.
            if column_units[end]:
                units[end] = column_units[end]
        elif end in common:
            units[end] = form_unit
    return units


def _expanded_and_k(answer: Stated) -> tuple[Decimal | str | None, float | None]:
    """A bound has neither. A lopsided interval has two sides, and no k."""
    statement, k = answer["statement"], answer["k"]
    expanded = statement["expanded"]
    if expanded is None or k is None:
        return None, None
    rounded: WithStatement = {"statement": {**statement, "expanded": expanded}}
    if stating.is_lopsided(rounded):
        return stating.expanded(rounded, ""), None
    return Decimal(expanded), round(k, 3)


def _added_cells(answer: Answer, decisions: dict[ConformityDecision, str]) -> list[Writable]:
    if "errors" in answer:
        return [None, None, None, None, None, " ".join(error["message"] for error in answer["errors"])]
    decision = decisions[answer["decision"]] if answer["decision"] else None
    notes = [warning["message"] for warning in answer["warnings"]]
    notes += [flag["reason"] for flag in answer["flags"]]
    return [*_expanded_and_k(answer), decision, answer["line"], answer["report_number"], " ".join(notes)]


def with_answers(table: Table, answers: list[Answer]) -> list[list[Writable]]:
    """Every column that was given, and then ours."""
    outline = table.outline
    decisions = Lines().decisions
    places = range(outline.width)
    headings: list[Writable] = [
        *map(outline.heading, places),
        "U",
        "k",
        gettext("Decision"),
        gettext("For the test report"),
        gettext("Report No."),
        gettext("Notes"),
    ]
    lines = [headings]
    for row, answer in zip(outline.data, answers, strict=True):
        cells = [outline.cell(row, place) for place in places]
        lines.append([*cells, *_added_cells(answer, decisions)])
    return lines
