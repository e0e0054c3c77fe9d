"""One budget on one sheet, as in QUAM E.2: a column for each input, in which that input alone is stepped by its u."""

import math
from itertools import count

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from budgets.display import stating
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.results.budget import BudgetResult
from reports.workbook.components import Components
from reports.workbook.formulas import Term, formula_of
from reports.workbook.sheet import Sheet

VALUE, FIRST_STEPPED = 3, 4
_RESULTS, _HEADINGS = 4, 13
_U_ROW, _FIRST_INPUT = _HEADINGS + 1, _HEADINGS + 2


class Kragten:
    def __init__(self, sheet: Sheet, readings: Sheet, measurement: Measurement, result: BudgetResult) -> None:
        self._sheet, self._measurement, self._result = sheet, measurement, result
        self._symbols = list(measurement.estimates)
        self._step = sheet.typed(_RESULTS + 7, VALUE, 1)
        values = {
            symbol: Term(xl_rowcol_to_cell(row, VALUE), value)
            for row, (symbol, value) in enumerate(measurement.estimates.items(), _FIRST_INPUT)
        }
        values, below = self._equations(VALUE, values)
        self._y = values[measurement.model.measurand]
        components = Components(sheet, readings, below + 5, measurement, values)
        self._inputs(components)
        u = [
            sheet.formula(_U_ROW, column, formula, "bold", is_rounded=True)
            for column, formula in enumerate(components.u, FIRST_STEPPED)
        ]
        differences = [self._stepped_column(index, values, cell, below) for index, cell in enumerate(u)]
        variance = self._variance(below, differences, self._correlations(components, u, differences))
        self._results(variance)

    def _inputs(self, components: Components) -> None:
        sheet, budget = self._sheet, self._measurement.budget
        sheet.headings(_HEADINGS, [_("Quantity"), _("Name"), _("Unit")], [_("Value"), *self._symbols])
        sheet.text(_U_ROW, 1, _("Standard uncertainty"), "bold")
        for row, item in enumerate(budget.inputs, _FIRST_INPUT):
            for column, text in enumerate((item.symbol, item.name, item.unit)):
                sheet.text(row, column, text)
            value = self._measurement.estimates[item.symbol]
            if item.value is None and item.symbol in components.series_of:
                sheet.formula(row, VALUE, Term(f"AVERAGE({components.series_of[item.symbol]})", value))
            else:
                sheet.typed(row, VALUE, value)

    def _equations(self, column: int, inputs: dict[str, Term]) -> tuple[dict[str, Term], int]:
        """The cell of every symbol in this column, and the row below the last."""
        sheet, model = self._sheet, self._measurement.model
        cells = dict(inputs)
        rows = count(_FIRST_INPUT + len(inputs) + 1)
        for symbol, expression in model.equations.items():
            term = formula_of(expression, cells, lambda part: sheet.formula(next(rows), column, part, "note"))
            row = next(rows)
            style = "result" if symbol == model.measurand else "plain"
            cells[symbol] = sheet.formula(row, column, term, style)
            if column == VALUE:
                budget = self._measurement.budget
                unit = budget.measurand.unit if symbol == model.measurand else model.units.get(symbol, "")
                for place, text in enumerate((symbol, budget.model[model.places[symbol]], unit)):
                    sheet.text(row, place, text, style)
        return cells, next(rows)

    def _stepped_column(self, index: int, values: dict[str, Term], u: Term, below: int) -> Term:
        sheet = self._sheet
        column = FIRST_STEPPED + index
        inputs = {}
        for place, symbol in enumerate(self._symbols):
            value = Term(f"${values[symbol].text}", values[symbol].value)
            if place == index:
                value = Term(f"{value.text}+{self._step.text}*{u.text}", value.value + u.value)
            inputs[symbol] = sheet.formula(
                _FIRST_INPUT + place, column, value, "stepped" if place == index else "plain"
            )
        y = self._equations(column, inputs)[0][self._measurement.model.measurand]
        return sheet.formula(
            below,
            column,
            Term(f"({y.text}-${self._y.text})/{self._step.text}", y.value - self._y.value),
            is_rounded=True,
        )

    def _correlations(self, components: Components, u: list[Term], differences: list[Term]) -> Term | None:
        sheet, dependence = self._sheet, self._measurement.dependence
        if not dependence.causes:
            return None
        top = components.end + 1
        added = []
        sheet.headings(top, [_("Quantity"), _("Quantity"), ""], ["r", "2·r·d·d"])
        for row, (a, b) in enumerate(sorted(dependence.causes), top + 1):
            sheet.text(row, 0, self._symbols[a])
            sheet.text(row, 1, self._symbols[b])
            formula = components.correlation((a, b), (u[a], u[b]))
            r = sheet.formula(row, VALUE, formula) if formula else sheet.typed(row, VALUE, float(dependence.r[a, b]))
            factors = (r, differences[a], differences[b])
            text = "*".join(["2", *(factor.text for factor in factors)])
            term = Term(text, 2 * math.prod(factor.value for factor in factors))
            added.append(sheet.formula(row, VALUE + 1, term))
        return Term(f"SUM({added[0].text}:{added[-1].text})", sum(cell.value for cell in added))

    def _variance(self, row: int, differences: list[Term], correlated: Term | None) -> Term:
        sheet = self._sheet
        columns = range(FIRST_STEPPED, FIRST_STEPPED + len(differences))
        squares = [
            sheet.formula(row + 1, column, Term(f"{change.text}^2", change.value * change.value), is_rounded=True)
            for column, change in zip(columns, differences, strict=True)
        ]
        addresses = xl_range(row + 1, columns[0], row + 1, columns[-1])
        total = Term(f"SUM({addresses})", sum(square.value for square in squares))
        if correlated:
            total = Term(f"MAX({total.text}+{correlated.text},0)", max(total.value + correlated.value, 0))
        variance = sheet.formula(row + 1, VALUE, total, "bold", is_rounded=True)
        for column, square in zip(columns, squares, strict=True):
            share = 100 * square.value / variance.value if variance.value else 0
            sheet.formula(
                row + 2, column, Term(f"IF({variance.text}=0,0,100*{square.text}/{variance.text})", share), "per cent"
            )
        names = [
            ("d", _("Change of the result")),
            ("d²", _("Its square, and their sum u²")),
            ("%", _("Share of the variance, %")),
        ]
        for offset, (symbol, name) in enumerate(names):
            sheet.text(row + offset, 0, symbol)
            sheet.text(row + offset, 1, name)
        return variance

    def _why_report_differs(self) -> str:
        """Why the report's U is not the k·u of this sheet. Empty where it is."""
        if self._result["expanded_stated"] > self._result["expanded"]:
            return _("The report states the CMC, which is larger.")
        if stating.is_lopsided(self._result):
            return _("The interval is not symmetric: %(ends)s. U is its longer side.") % {
                "ends": stating.statement(self._result, "")
            }
        return _("The report takes U from Monte Carlo.") if self._result["coverage_rule"] == "monte_carlo" else ""

    def _results(self, variance: Term) -> None:
        sheet, result, measurand = self._sheet, self._result, self._measurement.budget.measurand
        sheet.formula(_RESULTS, VALUE, self._y, "bold")
        u = sheet.formula(
            _RESULTS + 1, VALUE, Term(f"SQRT({variance.text})", variance.value**0.5), "bold", is_rounded=True
        )
        is_simulated = result["coverage_rule"] == "monte_carlo" and result["u"]
        k = sheet.typed(_RESULTS + 2, VALUE, result["expanded"] / result["u"] if is_simulated else result["k"])
        sheet.formula(_RESULTS + 3, VALUE, Term(f"{k.text}*{u.text}", k.value * u.value), "bold", is_rounded=True)
        sheet.typed(_RESULTS + 5, VALUE, result["u"], "note")
        sheet.typed(_RESULTS + 6, VALUE, result["expanded_stated"], "note")
        lines = [
            (measurand.symbol, measurand.name or _("Result"), measurand.unit),
            ("u", _("Combined standard uncertainty, by this sheet"), measurand.unit),
            ("k", _("Coverage factor"), ""),
            ("U", _("Expanded uncertainty"), measurand.unit),
            ("", self._why_report_differs(), ""),
            ("", _("u in the report, by exact derivatives"), measurand.unit),
            ("", _("U in the report, before rounding"), measurand.unit),
            ("", _("Step, as a share of u: 0.001 gives the report's u"), ""),
        ]
        for row, line in enumerate(lines, _RESULTS):
            for column, text in enumerate(line):
                sheet.text(row, column, text, "bold" if line[0] else "note")
