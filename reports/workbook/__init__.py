"""A budget as a workbook with live formulas, in which an assessor can change an input and see u follow."""

import io

import numpy as np
from django.utils.translation import gettext as _

from budgets.display.wording import problem_lines
from budgets.engine import DocumentError
from budgets.engine.document.budget import Budget
from budgets.engine.document.validation import parse_budget
from budgets.engine.json_data import Json
from budgets.engine.points import at_point, points_of
from budgets.engine.propagation.measurement import Measurement, prepare
from budgets.engine.results.budget import BudgetResult
from budgets.web.refusals import WrongStateError

_MOST_CELLS = 600_000


def workbook_of(title: str, document: Json, result: BudgetResult | None) -> bytes:
    """A sheet for the budget, and one for each of its points."""
    import xlsxwriter

    from reports.workbook.kragten import FIRST_STEPPED, VALUE, Kragten
    from reports.workbook.sheet import Sheet, Styles

    if not result:
        raise WrongStateError(_("The draft is not finished, so it has no result yet."))
    budget = parse_budget(document)
    cases = [(_("Budget"), title, budget, result)]
    for index, point in enumerate(points_of(result)):
        with at_point(budget, index) as changed:
            cases.append((f"{_('Point')} {index + 1}", f"{title}: {point['label']}", changed, point))
    note = _("QUAM E.2. Change a blue figure, and u follows. k stays as it is, as do studies and certificates.")
    fitting = max(1, _MOST_CELLS // (len(budget.inputs) * (len(budget.inputs) + len(budget.model)) + 1))
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book, np.errstate(all="ignore"):
        styles = Styles(book)
        sheets = [Sheet(book, styles, name) for name, *_others in cases[:fitting]]
        readings = Sheet(book, styles, _("Observations"))
        for sheet, (_name, heading, case_budget, case_result) in zip(sheets, cases, strict=False):
            sheet.text(0, 0, heading, "title")
            sheet.text(1, 0, note, "note")
            if len(cases) > fitting:
                sheet.text(2, 0, _("The budgets at these points are too long to show. The API gives them."), "bold")
            Kragten(sheet, readings, _measurement(case_budget), case_result)
            for column, width in enumerate((11, 56, 16)):
                sheet.cells.set_column(column, column, width)
            sheet.cells.set_column(VALUE, FIRST_STEPPED + len(budget.inputs) + 1, 16)
            sheet.cells.freeze_panes(0, 1)
            sheet.cells.fit_to_pages(1 + len(budget.inputs) // 9, 0)
        if not readings.free_column:
            readings.cells.hide()
    return file.getvalue()


def _measurement(budget: Budget) -> Measurement:
    """The live formulas are today's engine's, which may refuse what an earlier one took."""
    try:
        return prepare(budget)
    except DocumentError as error:
        message = _("This revision no longer calculates, so it has no workbook. %(reason)s")
        raise WrongStateError(message % {"reason": " ".join(problem_lines(error))}) from None
