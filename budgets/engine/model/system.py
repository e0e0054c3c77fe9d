"""The measurement model: equations in the order in which they can be calculated (RI 5.1)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.errors import DocumentError, Problems, within
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.model.expression import Expression, Step
from budgets.engine.model.operations import ADD, MULTIPLY, SUBTRACT, Value
from budgets.engine.model.parser import CONSTANTS, check_symbols, parse_equation, unknown_symbol
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.units.model import convert_equations


@dataclass(frozen=True)
class Model:
    measurand: str
    # Each after those that it uses.
    equations: dict[str, Expression]
    # Where each equation stands in the document.
    places: dict[str, int]
    # The measurand, and every symbol that it depends on.
    needed: frozenset[str]
    # The equations as they were typed: with no factors for units, and no terms found by experiment.
    typed: dict[str, Expression]
    # The unit of each equation's result, where units are converted.
    units: dict[str, str]
    warnings: list[ResultWarning]

    @cached_property
    def chain(self) -> list[tuple[str, Expression]]:
        """The equations that lead to the measurand, which is the last."""
        return [(symbol, expression) for symbol, expression in self.equations.items() if symbol in self.needed]

    def value(self, inputs: Mapping[str, Value]) -> Value:
        """The measurand, for numbers or arrays; NaN or infinite outside the model's domain."""
        values: dict[str, Value] = {**CONSTANTS, **inputs}
        for symbol, expression in self.chain:
            values[symbol] = expression.trace(values)[-1]
        return values[self.measurand]

    def gradient(self, inputs: Mapping[str, Value]) -> dict[str, Value]:
        """The measurand's derivative by each input that it depends on, for numbers or dual numbers."""
        values: dict[str, Value] = {**CONSTANTS, **inputs}
        traces: dict[str, list[Value]] = {}
        for symbol, expression in self.chain:
            traces[symbol] = expression.trace(values)
            values[symbol] = traces[symbol][-1]
        gradient = self.equations[self.measurand].partials(traces.pop(self.measurand))
        for symbol in reversed(traces):
            outer = gradient.pop(symbol)
            for name, partial in self.equations[symbol].partials(traces[symbol]).items():
                gradient[name] = gradient[name] + outer * partial if name in gradient else outer * partial
        return gradient

    def linearise(self, inputs: Mapping[str, float]) -> tuple[dict[str, np.float64], dict[str, dict[str, float]]]:
        """The value of every symbol, and each equation's derivatives by the inputs."""
        values = {**CONSTANTS, **{symbol: np.float64(value) for symbol, value in inputs.items()}}
        gradients: dict[str, dict[str, float]] = {symbol: {symbol: 1.0} for symbol in inputs}
        for symbol, expression in self.equations.items():
            with within("model", self.places[symbol]):
                trace = finite_trace(expression, values)
            values[symbol] = trace[-1]
            gradient: dict[str, float] = {}
            for name, partial in expression.partials(trace).items():
                for source, inner in gradients.get(name, {}).items():
                    gradient[source] = gradient.get(source, 0.0) + float(partial) * inner
            gradients[symbol] = gradient
        return values, {symbol: gradients[symbol] for symbol in self.equations}


def finite_trace(expression: Expression, values: Mapping[str, np.float64]) -> list[np.float64]:
    """The value of every step. One that is not finite is refused, with its cause."""
    trace = expression.trace(values)
    for step, value in zip(expression.steps, trace, strict=True):
        if math.isfinite(value):
            continue
        arguments = [float(trace[index]) for index in step.arguments]
        if step.operation and step.operation.name == "/" and arguments[1] == 0:
            message = _("The formula divides by zero at these values.")
        elif step.operation and step.text:
            message = _("{function} has no finite value at {argument}.", function=step.text, argument=arguments[0])
        else:
            message = _("The formula gives a number that is too large, or a power that does not exist.")
        raise DocumentError.of("not_finite", message)
    return trace


def build_model(budget: Budget, estimates: Mapping[str, float]) -> Model:
    equations, places = _parse_equations(budget)
    problems = Problems()
    declared = {*estimates, *equations}
    for symbol, expression in equations.items():
        with problems.at("model", places[symbol]):
            check_symbols(expression, declared)
    measurand = budget.measurand.symbol
    if measurand not in equations:
        with problems.at("measurand", "symbol"):
            raise unknown_symbol(
                measurand, equations, _("No equation begins with “{symbol} =”.", symbol=excerpt(measurand))
            )
    used = {symbol for expression in equations.values() for symbol in expression.symbols}
    for index, item in enumerate(budget.inputs):
        if item.sensitivity is not None and item.symbol in used:
            message = _("The model uses this input, so its sensitivity is calculated. Remove the typed one.")
            problems.add("invalid", message, "inputs", index, "sensitivity")
    problems.raise_any()

    order = _calculation_order(equations, places)
    typed = {symbol: equations[symbol] for symbol in order}
    warnings: list[ResultWarning] = []
    equations = dict(typed)
    units: dict[str, str] = {}
    if budget.units == "convert":
        equations, units = convert_equations(budget, typed, places, estimates, warnings)
    for item in budget.inputs:
        if item.sensitivity is not None:
            equations[measurand] = _with_term(
                equations[measurand], item.sensitivity, item.symbol, estimates[item.symbol]
            )
    needed = {measurand}
    for symbol in reversed(order):
        if symbol in needed:
            needed.update(equations[symbol].symbols)
    return Model(measurand, equations, places, frozenset(needed), typed, units, warnings)


def _parse_equations(budget: Budget) -> tuple[dict[str, Expression], dict[str, int]]:
    problems = Problems()
    inputs: set[str] = set()
    for index, item in enumerate(budget.inputs):
        if item.symbol in inputs:
            problems.add("invalid", _("{symbol} is defined twice.", symbol=item.symbol), "inputs", index, "symbol")
        inputs.add(item.symbol)
    equations: dict[str, Expression] = {}
    places: dict[str, int] = {}
    for index, text in enumerate(budget.model):
        with problems.at("model", index):
            symbol, expression = parse_equation(text)
            if symbol in equations:
                raise DocumentError.of("invalid", _("{symbol} is defined twice.", symbol=symbol))
            if symbol in inputs:
                message = _("{symbol} is both an input and the result of an equation. Rename one.", symbol=symbol)
                raise DocumentError.of("invalid", message)
            equations[symbol] = expression
            places[symbol] = index
    problems.raise_any()
    return equations, places


def _calculation_order(equations: dict[str, Expression], places: dict[str, int]) -> list[str]:
    uses = {
        symbol: [name for name in expression.symbols if name in equations] for symbol, expression in equations.items()
    }
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        cycle = error.args[1]
        message = _("The equations go in a circle: {cycle}.", cycle=" → ".join(cycle))
        raise DocumentError.of("circular_model", message, f"model.{places[cycle[0]]}") from None


def _with_term(expression: Expression, sensitivity: float, symbol: str, estimate: float) -> Expression:
    """expression + c·(X − x), for a coefficient found by experiment (RI 5.6)."""
    n = len(expression.steps)
    term = (
        Step(repr(sensitivity), number=np.float64(sensitivity)),
        Step(symbol),
        Step(repr(estimate), number=np.float64(estimate)),
        Step("", SUBTRACT, (n + 1, n + 2)),
        Step("", MULTIPLY, (n, n + 3)),
        Step("", ADD, (n - 1, n + 4)),
    )
    return Expression(expression.steps + term)
