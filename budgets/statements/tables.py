"""A table of routine results, which comes back with U and the decision added."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext, gettext_lazy

from budgets.display import stating
from budgets.engine.messages import Message as _
from budgets.statements.routine_result import MOST_RESULTS
from budgets.statements.services import Answer, state_all
from budgets.statements.wording import Lines
from budgets.tables.grid import refuse
from budgets.tables.headings import split_unit
from budgets.tables.layouts import VALUES, Column, Layout
from budgets.tables.measures import differ
from budgets.tables.reading import Table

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


def state_table(table: Table, common: dict[str, Any]) -> list[Answer]:
    """`common` holds for each row, where the row has nothing of its own."""
    if len(table.rows) > MOST_RESULTS:
        raise refuse(_("At most {most} items are allowed here.", most=MOST_RESULTS), code="limit")
    places = {key: table.places(key)[0] for key in ("value", "lower", "upper") if table.places(key)}
    in_per_cent = [key for key, place in places.items() if any("%" in str(own) for own in table.outline.column(place))]
    headed = {
        key: "%" if key in in_per_cent else split_unit(table.outline.heading(own))[1] for key, own in places.items()
    }
    unit = headed["value"]
    if in_per_cent and (unit or common.get("unit")) != "%":
        raise refuse(_("Give the results and their limits in one unit."))
    if unit and differ(unit, common.get("unit", "")):
        raise refuse(_("The table is in {own}, and the form says {unit}.", own=unit, unit=common["unit"]))
    results, units_of_limits = [], dict[int, dict[str, str]]()
    for place, row in enumerate(table.rows):
        own = {**common, **({"unit": unit} if unit else {}), **row}
        # The importer has made fractions of them.
        own |= {key: float(Decimal(repr(row[key])).scaleb(2)) for key in in_per_cent if key in row}
        limits = {key: own.pop(key) for key in ("lower", "upper") if key in own}
        if sign := own.pop("bound", ""):
            own["value"] = f"{sign}{own['value']!r}"
        strict = {"strict": True} if own.pop("strict", False) else {}
        results.append({"id": own.pop("label", None), **own, "limits": limits | strict if limits else None})
        apart: dict[str, str] = {key: headed[key] if key in row else common.get("unit", "") for key in limits}
        # A limit beside its result, with no unit of its own, is in the result's.
        units_of_limits[place] = {key: own for key, own in apart.items() if own or key not in row}
    return state_all(results, units_of_limits)


def _size_and_k(answer: Answer) -> tuple[Decimal | str | None, float | None]:
    """A lopsided interval has two sides, and no k."""
    if "errors" in answer or answer["expanded"] is None:
        return None, None
    if stating.is_lopsided(answer):
        return stating.expanded(answer, ""), None
    return Decimal(answer["statement"]["expanded"]), round(answer["k"], 3)


def with_answers(table: Table, answers: list[Answer]) -> list[list[Any]]:
    """Every column that was given, and then ours."""
    outline, decisions = table.outline, Lines().decisions
    places = range(outline.width)
    lines: list[list[Any]] = [
        [
            *map(outline.heading, places),
            "U",
            "k",
            gettext("Decision"),
            gettext("For the test report"),
            gettext("Report No."),
            gettext("Notes"),
        ]
    ]
    for row, answer in zip(outline.data, answers, strict=True):
        notes = [own["message"] for own in answer.get("errors") or answer["warnings"]]
        notes += [flag["reason"] for flag in answer.get("flags", ())]
        ours = [*_size_and_k(answer), decisions.get(answer.get("decision", "")), answer.get("line")]
        lines.append(
            [*(outline.cell(row, place) for place in places), *ours, answer.get("report_number"), " ".join(notes)]
        )
    return lines
