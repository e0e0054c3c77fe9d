"""The coverage factor (RI 5.7.4, 5.7.5 and appendix В)."""

import math
from dataclasses import dataclass
from typing import Literal

from budgets.engine.document.budget import Coverage
from budgets.engine.propagation.first_order import FirstOrder
from budgets.engine.propagation.shapes import SQRT3, Rectangular, cumulative, two_sided_quantile
from budgets.engine.statements.rounding import round_to_places

# The rules that give k from first order alone.
NamedRule = Literal["normal", "student", "rectangular"]

DOMINANCE = 3
RELIABLE_DOF = 10
NAMED_RULES: tuple[NamedRule, ...] = ("normal", "student", "rectangular")
# By custom k = 2 stands for the 2.0 to 2.1 that t gives at 30 degrees of freedom and more.
K_SHORTFALL = 1.05
# Keeps binary noise from deciding a case that lies exactly on an edge.
_NOISE = 1e-10
# An interval is short where it misses the value this many times as often as it says.
_MOST_MISSED = 1.5


@dataclass(frozen=True)
class Factor:
    rule: NamedRule
    k: float
    probability: float


def whole_dof(dof: float) -> float:
    return dof if math.isinf(dof) else max(1, math.floor(dof * (1 + _NOISE)))


def automatic_rule(first: FirstOrder) -> NamedRule:
    if not first.terms:
        return "normal"
    largest, *rest = sorted(first.terms, key=lambda term: -term.u)
    dominates = largest.u * (1 + _NOISE) >= DOMINANCE * math.hypot(*(term.u for term in rest))
    if isinstance(largest.shape, Rectangular) and dominates:
        return "rectangular"
    return "student" if any(term.dof < RELIABLE_DOF for term in first.terms) else "normal"


def factor_by(rule: NamedRule, probability: float, dof: float) -> Factor:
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
    rule = coverage.rule if coverage.rule in NAMED_RULES else automatic_rule(first)
    return factor_by(rule, coverage.probability, first.dof)


def intended_probability(coverage: Coverage) -> float:
    """What the interval is meant to cover. A fixed k alone means what it would for a normal distribution."""
    if coverage.k is None or "probability" in coverage.model_fields_set:
        return coverage.probability
    return covered_by_t(coverage.k, math.inf)


def covered_by_t(k: float, dof: float) -> float:
    return 2 * cumulative(k, dof) - 1


def covered_without_simulation(k: float, first: FirstOrder) -> float:
    """The share that ± k·u covers: of t, or of a dominant rectangle with the rest taken as normal."""
    if automatic_rule(first) != "rectangular":
        return covered_by_t(k, first.dof)
    largest, *others = sorted(term.u / first.u for term in first.terms)[::-1]
    half_width = SQRT3 * largest
    rest = math.hypot(*others)
    if rest < _NOISE:
        return min(k / half_width, 1.0)

    def integral_of_normal(z: float) -> float:
        return z * cumulative(z) + math.exp(-z * z / 2) / math.sqrt(2 * math.pi)

    between = integral_of_normal((k + half_width) / rest) - integral_of_normal((k - half_width) / rest)
    return min(rest / half_width * between - 1, 1.0)


def is_short(covered: float, intended: float) -> bool:
    return 1 - covered > _MOST_MISSED * (1 - intended) + _NOISE


def probability_given(coverage: Coverage, covered: float) -> float:
    """The P of a result: the intended one while the interval holds it. A fixed k alone states what it covers."""
    intended = intended_probability(coverage)
    is_k_alone = coverage.k is not None and "probability" not in coverage.model_fields_set
    return covered if is_k_alone or is_short(covered, intended) else intended


def printed_probability(probability: float, intended: float) -> float:
    """As RI 5.8.3 prints it: 0.95 for all that holds at 95 or 95.45 %. It is never 1."""
    printed = probability if is_short(probability, intended) else intended
    if 0.95 <= printed < 0.955:
        return 0.95
    if printed == intended and round(printed, 9) == printed and printed < 1:
        return printed
    if printed < 0.994:
        return round(printed, 2)
    if printed < 0.9994:
        return round(printed, 3)
    return min(round(printed, 4), 0.9999)
