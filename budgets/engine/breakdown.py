"""Works out the tables of a budget's result: its inputs, its quantities and its correlations."""

import math

import numpy as np

from budgets.engine.propagation.components import Standard
from budgets.engine.propagation.first_order import FirstOrder, combine, contributions_to
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.shares import dof_of_sum
from budgets.engine.results.inputs import ComponentResult, CorrelationResult, InputResult, QuantityResult


def finite(number: float) -> float | None:
    """JSON has no infinity, and no minus zero is wanted."""
    return float(number) + 0.0 if math.isfinite(number) else None


def _percent(contribution: float, u: float) -> float | None:
    return finite(100 * (contribution / u) * (contribution / u)) if u else 0.0


def inputs_of(measurement: Measurement, first: FirstOrder) -> dict[str, InputResult]:
    dependence = measurement.dependence
    gradient = measurement.gradients[measurement.model.measurand]
    contributions = first.contributions.tolist()
    largest = max(map(abs, contributions))
    inputs: dict[str, InputResult] = {}
    for i, (symbol, value) in enumerate(measurement.estimates.items()):
        loads = {member: dependence.variables[member].loads[i] for member in dependence.members[i]}
        sensitivity = gradient.get(symbol, 0.0)
        inputs[symbol] = {
            "value": value,
            "u": float(dependence.u[i]),
            "dof": finite(dof_of_sum(dependence, loads)),
            "sensitivity": finite(sensitivity),
            "contribution": finite(contributions[i]),
            "percent": _percent(contributions[i], first.u),
            # QUAM 7.2.2
            "minor": abs(contributions[i]) < largest / 3,
            "components": [_component(standard, sensitivity, first.u) for standard in measurement.standards[i]],
        }
    return inputs


def _component(standard: Standard, sensitivity: float, u: float) -> ComponentResult:
    contribution = sensitivity * standard.load if standard.u else 0.0
    return {
        "kind": standard.component.kind,
        "type": standard.type,
        "size": standard.size,
        "divisor": standard.divisor,
        "half_width": standard.half_width,
        "u": standard.u,
        "dof": finite(standard.dof),
        "contribution": finite(contribution),
        "percent": _percent(contribution, u),
        **standard.figures,
    }


def quantities_of(measurement: Measurement, first: FirstOrder) -> dict[str, QuantityResult]:
    model, r = measurement.model, measurement.dependence.r
    rows = {symbol: contributions_to(symbol, measurement) for symbol in model.places}
    u = {symbol: first.u if symbol == model.measurand else combine(row, r) for symbol, row in rows.items()}
    directions = np.array([row / u[symbol] if u[symbol] else row * 0 for symbol, row in rows.items()])
    between = (np.clip(directions @ r @ directions.T, -1, 1) + 0.0).tolist()
    return {
        symbol: {
            "value": measurement.values[symbol] + 0.0,
            "u": u[symbol],
            "unit": model.units.get(symbol, ""),
            "r": {other: between[i][j] for j, other in enumerate(rows) if j != i},
        }
        for i, symbol in enumerate(rows)
    }


def correlations_of(measurement: Measurement) -> list[CorrelationResult]:
    dependence = measurement.dependence
    symbols = list(measurement.estimates)
    return [
        {"between": [symbols[a], symbols[b]], "r": float(dependence.r[a, b]), "cause": cause}
        for (a, b), cause in sorted(dependence.causes.items())
    ]


def correlation_percent(measurement: Measurement, first: FirstOrder) -> float | None:
    """The share of u² that the inputs' own percentages leave over."""
    if not (first.u and measurement.dependence.causes):
        return 0.0
    share_of_inputs = float(np.square(first.contributions / first.u).sum())
    return finite(100 * (1 - share_of_inputs))
