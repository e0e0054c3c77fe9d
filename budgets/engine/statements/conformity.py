"""Whether a result meets its limits (QUAM 9.7; ILAC G8)."""

from decimal import Decimal, localcontext

from budgets.engine.document.stating import Limits
from budgets.engine.results.stating import ConformityDecision
from budgets.engine.statements.rounding import decimal_uncertainty, decimal_value
from budgets.engine.statements.uncertainty import Uncertainty

# How many guard bands inside its limit a result must lie to pass.
BANDS_TO_PASS = {"simple": 0, "guarded_acceptance": 1, "guarded_rejection": -1, "non_binary": 1}
_BEST_FIRST = ("pass", "conditional_pass", "conditional_fail", "fail")


def decide(value: float, uncertainty: Uncertainty, limits: Limits, rule: str, guard: float) -> ConformityDecision:
    """The worse of the decisions at the two limits. In decimal, so that binary noise decides no result on an edge."""
    decisions = []
    with localcontext(prec=700):
        x = decimal_value(value)
        share = Decimal(repr(guard))
        below, above = (share * decimal_uncertainty(max(side, 0)) for side in (uncertainty.below, uncertainty.above))
        if limits.lower is not None:
            decisions.append(_at_one_limit(x - decimal_value(limits.lower), below, above, rule, limits.strict))
        if limits.upper is not None:
            decisions.append(_at_one_limit(decimal_value(limits.upper) - x, above, below, rule, limits.strict))
    return max(decisions, key=_BEST_FIRST.index)


def _at_one_limit(
    margin: Decimal, from_inside: Decimal, from_outside: Decimal, rule: str, is_strict: bool
) -> ConformityDecision:
    """Each guard band is that of the side which faces the limit, for a result inside it and for one outside."""

    def clears(edge: Decimal | int) -> bool:
        return margin > edge if is_strict else margin >= edge

    bands = BANDS_TO_PASS[rule]
    if clears(bands * (from_inside if bands > 0 else from_outside)):
        return "pass"
    if rule == "non_binary" and clears(-from_outside):
        return "conditional_pass" if clears(0) else "conditional_fail"
    return "fail"


def guard_band(value: float, uncertainty: Uncertainty, limits: Limits, rule: str, guard: float) -> float:
    """At the nearer limit."""
    lower, upper = limits.ends
    is_upper_nearer = upper - value < value - lower
    is_from_inside = BANDS_TO_PASS[rule] > 0 and (rule != "non_binary" or lower <= value <= upper)
    side = uncertainty.above if is_upper_nearer == is_from_inside else uncertainty.below
    return 0.0 if rule == "simple" else guard * max(side, 0)


def conformance_probability(value: float, uncertainty: Uncertainty, limits: Limits) -> float:
    lower, upper = limits.ends
    if not (uncertainty.u or uncertainty.trials or uncertainty.is_raised):
        return float(lower < value < upper if limits.strict else lower <= value <= upper)
    return uncertainty.share_between(lower - value, upper - value)
