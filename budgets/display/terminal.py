"""A result as plain text, for the command line."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.budget import BudgetDisplay
from budgets.display.result_parts import is_budget_result, is_study_result
from budgets.display.rows import Row
from budgets.display.single import SingleDisplay
from budgets.display.studies.study import StudyDisplay
from budgets.display.topics.topic import Topic
from budgets.engine.document.stating import SingleResult
from budgets.engine.document.validation import parse_document, validate
from budgets.engine.json_data import Json
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.stating import StatedResult
from budgets.engine.studies.result import StudyResult
from budgets.engine.studies.study import Study


def as_text(document: Json, result: BudgetResult | StatedResult | StudyResult) -> str:
    if is_budget_result(result):
        return _budget_text(BudgetDisplay(document, result))
    if not is_study_result(result):
        return _single_text(SingleDisplay(validate(SingleResult, document), result))
    study = parse_document(document)
    if not isinstance(study, Study):
        raise TypeError("The result is a study's, and the document is not.")
    display = StudyDisplay(study, result)
    return _joined([], display.warnings, [display.whole()])


def _single_text(single: SingleDisplay) -> str:
    lines = [single.title, f"{single.statement}, k = {single.k}, P = {single.probability}"]
    return _joined(lines, single.warnings, [single.topic] if single.topic else [])


def _budget_text(display: BudgetDisplay) -> str:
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
        for place, grid in enumerate([*topic.tables, *topic.details]):
            if place:
                lines.append("")
            if grid.title:
                lines.append(grid.title)
            lines += table([grid.headings, *grid.rows])
        lines += topic.notes
    return "\n".join(lines).strip("\n")


def table(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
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
