"""The classical bounds of error at P = 0.95, after GOST R 8.736 as the pH paper applies it."""

import math

from budgets.engine.propagation.coverage import whole_dof
from budgets.engine.propagation.first_order import FirstOrder
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.shapes import SQRT3, two_sided_quantile
from budgets.engine.propagation.shares import dof_of_sum
from budgets.engine.results.checks import ErrorBoundsResult
from budgets.engine.statements.rounding import statement

PROBABILITY = 0.95
_COMPOSITION_FACTOR = 1.1


def error_bounds(measurement: Measurement, first: FirstOrder) -> ErrorBoundsResult:
    dependence = measurement.dependence
    random: dict[int, float] = {}
    systematic: dict[str | int, float] = {}
    for index, (standard, effect) in enumerate(zip(dependence.standards, first.effects, strict=True)):
        if effect and standard.type == "A":
            random[index] = effect
        elif effect:
            # A shared line gives one bound, however many variables it is made of.
            source = dependence.variables[index].line or index
            bound = effect * (standard.half_width / standard.u if standard.half_width else 2)
            systematic[source] = math.hypot(systematic.get(source, 0.0), bound)
    s = math.hypot(*random.values())
    bounds = list(systematic.values())
    epsilon = two_sided_quantile(PROBABILITY, whole_dof(dof_of_sum(dependence, random))) * s
    if len(bounds) >= 3:
        theta = _COMPOSITION_FACTOR * math.hypot(*bounds)
        s_theta = theta / (_COMPOSITION_FACTOR * SQRT3)
    else:
        theta = math.fsum(bounds)
        s_theta = theta / SQRT3
    s_total = math.hypot(s, s_theta)
    factor = (epsilon + theta) / (s + s_theta) if s_total else None
    delta = (factor or 0) * s_total
    return {
        "s": s,
        "epsilon": epsilon,
        "theta": theta,
        "s_theta": s_theta,
        "s_total": s_total,
        "factor": factor,
        "delta": delta,
        "statement": statement(measurement.value, 0, delta, measurement.budget.rounding),
    }
