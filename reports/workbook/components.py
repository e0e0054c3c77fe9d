"""The sheet from which each input gets its u, and each correlated pair its r."""

import math
from collections import defaultdict
from itertools import count

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_range

from budgets.display import terms
from budgets.engine.model.parser import parse_expression
from budgets.engine.propagation.components import Standard
from budgets.engine.propagation.measurement import Measurement
from reports.workbook.formulas import Term, formula_of, number
from reports.workbook.sheet import Sheet

_SIZE, _DIVISOR, _U = 3, 4, 5
_MOST_LETTERS = 7000


def _total(parts: list[Term]) -> Term:
    texts = [part.text for part in parts]
    text = f"({'+'.join(texts)})".replace("+-", "-") if len(texts) > 1 else texts[0]
    return Term(text, math.fsum(part.value for part in parts))


class Components:
    """Its rows begin at `top`. `values` has the cell of each input's and each equation's value."""

    def __init__(self, sheet: Sheet, readings: Sheet, top: int, measurement: Measurement, values: dict[str, Term]):
        self._sheet = sheet
        self._readings = readings
        self._values = values
        self._dependence = measurement.dependence
        self._rows = count(top)
        # By random variable: what it adds to each input, and the range of its observations.
        self._loads: dict[int, dict[int, Term]] = defaultdict(dict)
        self._series: dict[int, str] = {}
        # By input: its u, and the range of its observations if it has one series.
        self.u: list[Term] = []
        self.series_of: dict[str, str] = {}
        sheet.headings(
            next(self._rows), [_("Quantity"), _("Component"), _("Distribution")], [_("Size"), _("Divisor"), "u"]
        )
        for index, (symbol, standards) in enumerate(zip(measurement.estimates, measurement.standards, strict=True)):
            self._add_input(index, symbol, standards)
        self.end = next(self._rows)

    def _add_input(self, index: int, symbol: str, standards: list[Standard]) -> None:
        parts = defaultdict(list)
        cells = []
        for variable, standard in zip(self._dependence.owners[index], standards, strict=True):
            row = next(self._rows)
            component = standard.component
            name = component.name or (component.evidence and component.evidence.label) or ""
            for column, text in enumerate((symbol, name, str(terms.DISTRIBUTIONS[component.kind]))):
                self._sheet.text(row, column, text)
            size = self._size(row, symbol, variable, standard)
            divisor = self._divisor(row, size, standard)
            u = self._sheet.formula(row, _U, Term(f"{size.text}/{divisor.text}", standard.u), is_rounded=True)
            cells.append(u)
            parts[variable].append(Term(f"-{u.text}", -u.value) if component.negative else u)
        for variable, loads in parts.items():
            self._loads[variable][index] = _total(loads)
        if len(parts) < len(cells):
            text = "+".join(f"POWER({self._loads[variable][index].text},2)" for variable in parts)
        else:
            text = f"SUMSQ({cells[0].text}:{cells[-1].text})" if cells else "0"
        if any(self._dependence.variables[variable].line for variable in parts):
            # Two readings of one input from one line are correlated, which their rows do not show.
            rows = math.fsum(self._loads[variable][index].value ** 2 for variable in parts)
            whole = float(self._dependence.u[index]) ** 2
            if not math.isclose(whole, rows):
                text += f"+{number(whole - rows).text}"
        self.u.append(Term(f"SQRT({text})" if cells else "0", float(self._dependence.u[index])))

    def _size(self, row: int, symbol: str, variable: int, standard: Standard) -> Term:
        component = standard.component
        value = self._values[symbol]
        aside = count(_U + 2)
        sizes = (component.u, component.expanded, component.half_width, component.resolution)
        stated = next((size for size in sizes if size is not None), None)
        if component.observations:
            self._series[variable] = self.series_of[symbol] = cells = self._observations(symbol, component.observations)
            text = f"STDEV({cells})"
            if component.relative:
                text += f"*ABS({value.text}/AVERAGE({cells}))"
        elif component.study and standard.figures["is_relative"]:
            text = f"{number(standard.figures['study_u']).text}*ABS({value.text})"
        elif isinstance(stated, str):
            formula = formula_of(
                parse_expression(stated), self._values, lambda part: self._sheet.formula(row, next(aside), part)
            )
            text = f"({formula.text})*ABS({value.text})" if component.relative else formula.text
        elif stated is not None and component.relative:
            text = f"{number(stated).text}*ABS({value.text})"
        else:
            return self._sheet.typed(row, _SIZE, standard.size)
        return self._sheet.formula(row, _SIZE, Term(text, standard.size))

    def _divisor(self, row: int, size: Term, standard: Standard) -> Term:
        if standard.component.kind == "curvilinear" and standard.size:
            text = f"1/SQRT(1/3+POWER({number(standard.figures['limit_half_width']).text}/{size.text},2)/9)"
            return self._sheet.formula(row, _DIVISOR, Term(text, standard.divisor))
        square = round(standard.divisor**2)
        if not float(standard.divisor).is_integer() and math.isclose(square, standard.divisor**2, rel_tol=1e-13):
            return self._sheet.formula(row, _DIVISOR, Term(f"SQRT({square})", standard.divisor), is_rounded=True)
        return self._sheet.typed(row, _DIVISOR, standard.divisor)

    def _observations(self, symbol: str, values: list[float]) -> str:
        sheet = self._readings
        column = sheet.free_column
        sheet.free_column += 1
        sheet.text(0, column, symbol, "over figures")
        for row, value in enumerate(values, 1):
            sheet.typed(row, column, value)
        return f"'{sheet.name}'!{xl_range(1, column, len(values), column)}"

    def correlation(self, pair: tuple[int, int], u: tuple[Term, Term]) -> Term | None:
        """None where r is stated or comes from a calibration line, or where its formula would not fit a cell."""
        a, b = pair
        dependence, loads = self._dependence, self._loads
        shares_a_line = any(
            dependence.variables[v].line and b in dependence.variables[v].loads for v in dependence.members[a]
        )
        if pair in dependence.stated or shares_a_line:
            return None
        products = [
            f"{loads[v][a].text}*{loads[v][b].text}" for v in dict.fromkeys(dependence.owners[a]) if b in loads[v]
        ]
        products += [
            f"IFERROR(CORREL({self._series[v]},{self._series[w]}),0)*{loads[v][a].text}*{loads[w][b].text}"
            for v in dict.fromkeys(dependence.owners[a])
            for w in dict.fromkeys(dependence.owners[b])
            if (v, w) in dependence.paired or (w, v) in dependence.paired
        ]
        text = f"IFERROR(({'+'.join(products)})/({u[0].text}*{u[1].text}),0)"
        return Term(text, float(dependence.r[a, b])) if products and len(text) < _MOST_LETTERS else None
