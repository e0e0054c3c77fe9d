"""Two other answers for u, which show whether the first order is enough."""

import math

import numpy as np

from budgets.engine.model.operations import Dual
from budgets.engine.propagation.first_order import FirstOrder, combine
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.shapes import Array

NONLINEAR_SHARE = 0.05


def kragten(measurement: Measurement) -> tuple[float, Array]:
    """u, and dᵢ = f(xᵢ + uᵢ) − f(x) (QUAM E.2). NaN where a step leaves the model's domain."""
    u = measurement.dependence.u
    # Row i holds input i in each of the n stepped cases, and last in the case with no step.
    cases = np.array(list(measurement.estimates.values()))[:, None] + np.eye(len(u), len(u) + 1) * u[:, None]
    values = np.broadcast_to(measurement.model.value(dict(zip(measurement.estimates, cases, strict=True))), len(u) + 1)
    differences = np.where(u > 0, values[:-1] - values[-1], 0.0)
    if not np.isfinite(differences).all():
        return math.nan, differences
    return combine(differences, measurement.dependence.r), differences


def second_order(measurement: Measurement, first: FirstOrder) -> float:
    """√(u² + Σᵢ Σⱼ (½ fᵢⱼ² + fᵢ fᵢⱼⱼ) uᵢ² uⱼ²), for uncorrelated inputs (GUM 5.1.2). NaN if it does not exist."""
    u = measurement.dependence.u
    # Place j of each slope follows a step of uⱼ in input j, so one pass gives fᵢⱼ·uⱼ and fᵢⱼⱼ·uⱼ² for all i and j.
    point = {
        symbol: Dual(Dual(np.float64(x), step), Dual(step, 0.0)) if step.any() else np.float64(x)
        for (symbol, x), step in zip(measurement.estimates.items(), np.diag(u), strict=True)
    }
    gradient = measurement.model.gradient(point)
    added = 0.0
    for symbol, u_i, contribution in zip(measurement.estimates, u, first.contributions, strict=True):
        derivative = gradient.get(symbol)
        if u_i and type(derivative) is Dual:
            curvature, third = derivative.value.slope * u_i, derivative.slope.slope * u_i
            added += float(curvature @ curvature / 2 + contribution * np.sum(third))
    if added == 0:
        return first.u
    variance = first.u * first.u + added
    return math.sqrt(variance) if variance >= 0 else math.nan


def is_nonlinear(measurement: Measurement, u: float, others: list[float]) -> bool:
    # Kragten's differences of a large value carry its rounding.
    noise = 8 * math.ulp(measurement.value) * math.sqrt(len(measurement.estimates))
    return any(not abs(other - u) <= NONLINEAR_SHARE * u + noise for other in others)
