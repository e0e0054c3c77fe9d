"""The coverage factor (RI 5.7.4, 5.7.5 and appendix В)."""

import math
from dataclasses import dataclass

from budgets.engine.document.budget import Coverage
from budgets.engine.propagation.first_order import FirstOrder
from budgets.engine.propagation.shapes import SQRT3, Rectangular, cumulative, two_sided_quantile
from budgets.engine.statements.rounding import round_to_places

DOMINANCE = 3
RELIABLE_DOF = 10
# Keeps binary noise from deciding a case that lies exactly on an edge.
_NOISE = 1e-10


@dataclass(frozen=True)
class Factor:
    rule: str
    k: float
    probability: float


def whole_dof(dof: float) -> float:
    return dof if math.isinf(dof) else max(1, math.floor(dof * (1 + _NOISE)))


def automatic_rule(first: FirstOrder) -> str:
    if not first.terms:
        return "normal"
    largest, *rest = sorted(first.terms, key=lambda term: -term.u)
    dominates = largest.u * (1 + _NOISE) >= DOMINANCE * math.hypot(*(term.u for term in rest))
    if isinstance(largest.shape, Rectangular) and dominates:
        return "rectangular"
    return "student" if any(term.dof < RELIABLE_DOF for term in first.terms) else "normal"


def factor_by(rule: str, probability: float, dof: float) -> Factor:
    """k is rounded as the tables print it, so that an assessor can repeat U from the printed figures."""
    if rule == "rectangular":
        k = round_to_places(probability * SQRT3, 2)
    elif rule == "student":
        k = round_to_places(two_sided_quantile(probability, whole_dof(dof)), 2)
    else:
        k = round_to_places(two_sided_quantile(probability), 3)
    return Factor(rule, k, probability)


def calculated_factor(coverage: Coverage, first: FirstOrder) -> Factor:
    """The factor by the document's rule; by `auto` where k is fixed or left to Monte Carlo."""
    named = coverage.rule in ("normal", "student", "rectangular")
    return factor_by(coverage.rule if named else automatic_rule(first), coverage.probability, first.dof)


def fixed_factor(k: float, coverage: Coverage, first: FirstOrder) -> Factor:
    """Where no probability is stated, it is the one that this k gives, not the default."""
    if "probability" in coverage.model_fields_set:
        return Factor("fixed", k, coverage.probability)
    rule = automatic_rule(first)
    if rule == "rectangular":
        return Factor("fixed", k, min(k / SQRT3, 1.0))
    return Factor("fixed", k, 2 * cumulative(k, whole_dof(first.dof) if rule == "student" else math.inf) - 1)
