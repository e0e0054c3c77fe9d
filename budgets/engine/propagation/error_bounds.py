"""The classical bounds of error at P = 0.95, after GOST R 8.736 as the pH paper applies it."""

import math
from typing import Any

from budgets.engine.propagation.coverage import whole_dof
from budgets.engine.propagation.first_order import FirstOrder, Term, welch_satterthwaite
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.shapes import SQRT3, two_sided_quantile
from budgets.engine.statements.rounding import statement

PROBABILITY = 0.95
_COMPOSITION_FACTOR = 1.1


def error_bounds(measurement: Measurement, first: FirstOrder) -> dict[str, Any]:
    random, bounds = [], []
    for standard, effect in zip(measurement.variable_standards, first.effects, strict=True):
        if effect and standard.type == "A":
            random.append(Term(abs(effect), standard.dof))
        elif effect:
            bounds.append(abs(effect) * (standard.half_width / standard.u if standard.half_width else 2))
    s = math.hypot(*(term.u for term in random))
    epsilon = two_sided_quantile(PROBABILITY, whole_dof(welch_satterthwaite(random))) * s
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
