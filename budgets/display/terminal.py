"""A result as plain text, for the command line."""

from typing import Any

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.budget import BudgetDisplay
from budgets.display.rows import Row
from budgets.display.single import SingleDisplay
from budgets.display.studies.study import StudyDisplay
from budgets.display.topics.topic import Topic
from budgets.engine.document.stating import SingleResult
from budgets.engine.document.validation import parse_document
from budgets.engine.studies.study import Study


def as_text(document: Any, result: dict[str, Any]) -> str:
    if isinstance(parsed := parse_document(document), SingleResult):
        single = SingleDisplay(parsed, result)
        lines = [single.title, f"{single.statement}, k = {single.k}, P = {single.probability}"]
        return _joined(lines, single.warnings, [single.topic] if single.topic else [])
    if isinstance(parsed, Study):
        study = StudyDisplay(parsed, result)
        return _joined([], study.warnings, [study.whole()])
    display = BudgetDisplay(document, result)
    lines = [display.budget.title, *display.budget.model, "", *_budget_table(display), ""]
    lines += [f"{display.symbol} = {display.statement}, {display.coverage.replace(';', ',')}"]
    if display.interval:
        lines.append(f"{_('Coverage interval')}: {display.interval}")
    lines += [*display.biases, display.reason_for_k]
    return _joined(lines, list(map(str, display.warnings)), display.annexes)


def _joined(lines: list[str], warnings: list[str], topics: list[Topic]) -> str:
    lines = [*lines, *(f"! {warning}" for warning in warnings)]
    for topic in topics:
        lines += ["", f"── {topic.title}", *filter(None, [topic.verdict]), *table(topic.facts, left=2)]
        for place, own in enumerate([*topic.tables, *topic.details]):
            lines += [*[""] * bool(place), *filter(None, [own.title]), *table([own.headings, *own.rows])]
        lines += topic.notes
    return "\n".join(lines).strip("\n")


def table(rows: Any, left: int = 1) -> list[str]:
    """Aligned columns: this many on the left hold text, and the others figures."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if place < left else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def _cells(label: str, row: Row) -> list[str]:
    figures = [row.value, row.half_width, row.u, row.dof, row.sensitivity, row.contribution, row.percent]
    return [label, row.unit, row.type, numbers.NOTHING if row.sub_rows else row.distribution, *figures]


def _budget_table(display: BudgetDisplay) -> list[str]:
    rows = [[_("Quantity"), _("Unit"), _("Type"), _("Distribution"), "x", "±r", "u(x)", "ν", "c", "c·u", "%"]]
    for row in display.rows:
        rows += [_cells(row.symbol, row), *(_cells(f"  {part.name}", part) for part in row.sub_rows)]
    if display.correlation_percent:
        rows.append([_("Correlations"), *[""] * 9, display.correlation_percent])
    rows.append([display.symbol, display.unit, "", "", display.value, "", display.u, display.dof, "", "", ""])
    header, *body, total = table(rows, left=4)
    rule = "─" * len(header)
    return [header, rule, *body, rule, total]
