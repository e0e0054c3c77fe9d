"""The formula of a sensitivity coefficient, for the report. The figure beside it comes from the engine.

SymPy's expressions are built from the checked tree; it never sees a user's text.
"""

import math
import operator
from collections.abc import Callable

import numpy as np
import sympy
from django.utils.safestring import SafeString

from budgets.display.formulas import typeset
from budgets.engine import DocumentError
from budgets.engine.document.budget import Budget
from budgets.engine.model.expression import Expression
from budgets.engine.model.parser import CONSTANTS, parse_expression
from budgets.engine.model.system import build_model
from budgets.engine.results.budget import BudgetResult

_MOST_STEPS = 50
_LINE_STEPS = 31
# SymPy works in exact fractions, which powers could grow without end.
_LARGEST_WHOLE = 10**6
_OPERATIONS: dict[str, Callable[..., sympy.Expr]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "^": operator.pow,
    "root": lambda x, n: x ** (1 / n),
    "ln": sympy.log,
    "lg": lambda x: sympy.log(x) / sympy.log(10),
    "log": lambda x, base: sympy.log(x) / sympy.log(base),
}
_NOT_SMOOTH = ("abs", "min", "max")


class _NoFormulaError(Exception):
    pass


def derivative_formulas(budget: Budget, result: BudgetResult) -> dict[str, SafeString]:
    """By input, where the formula fits a line."""
    estimates = {symbol: figures["value"] for symbol, figures in result["inputs"].items()}
    derived = {symbol: quantity["value"] for symbol, quantity in result["quantities"].items()}
    values = {**CONSTANTS, **estimates, **derived}
    try:
        model = build_model(budget, estimates)
    except DocumentError:
        # An earlier engine took this model. Its frozen coefficients stand without their formulas.
        return {}
    # The measurand's derivative by each symbol, by the chain rule; NaN once it is too long to show.
    totals: dict[str, sympy.Expr] = {model.measurand: sympy.Integer(1)}
    for symbol, expression in reversed(model.chain):
        try:
            symbolic = _symbolic(expression)
        except _NoFormulaError:
            symbolic = None
        for name in expression.symbols:
            partial = sympy.nan if symbolic is None else symbolic.diff(sympy.Symbol(name))
            total = totals.get(name, 0) + totals[symbol] * partial
            totals[name] = total if sympy.count_ops(total) <= _LINE_STEPS else sympy.nan
    formulas = {}
    for symbol, figures in result["inputs"].items():
        if symbol in totals and (formula := _checked(totals[symbol], values, figures["sensitivity"])):
            formulas[symbol] = formula
    return formulas


def _symbolic(expression: Expression) -> sympy.Expr:
    if len(expression.steps) > _MOST_STEPS:
        raise _NoFormulaError
    parts: list[sympy.Expr] = []
    for step in expression.steps:
        if step.operation is None:
            is_small = step.number is not None and step.number.is_integer() and abs(step.number) <= 1000
            # Any other number stays a name, and so keeps the digits that were typed.
            parts.append(sympy.Integer(int(step.number or 0)) if is_small else sympy.Symbol(step.text))
            continue
        name = step.operation.name
        if name in _NOT_SMOOTH:
            raise _NoFormulaError
        operation = _OPERATIONS.get(name) or getattr(sympy, name)
        parts.append(operation(*[parts[index] for index in step.arguments]))
        if any(max(abs(number.p), number.q) > _LARGEST_WHOLE for number in parts[-1].atoms(sympy.Rational)):
            raise _NoFormulaError
    return parts[-1]


def _checked(derivative: sympy.Expr, values: dict[str, float], sensitivity: float | None) -> SafeString | None:
    """Read back through our own parser, and shown only if it gives the engine's figure."""
    if derivative.has(sympy.nan) or sensitivity is None:
        return None
    text = str(derivative).replace("log(", "ln(")
    try:
        expression = parse_expression(text)
        with np.errstate(all="ignore"):
            figure = expression.trace({name: np.float64(values[name]) for name in expression.symbols})[-1]
    except (DocumentError, KeyError):
        return None
    fits = len(expression.steps) <= _LINE_STEPS and math.isclose(figure, sensitivity, rel_tol=1e-9)
    return typeset(expression, text) if fits else None
