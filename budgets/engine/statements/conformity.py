"""Whether a result meets its limits (QUAM 9.7; ILAC G8)."""

from decimal import Decimal, localcontext

from budgets.engine.propagation.shapes import cumulative
from budgets.engine.statements.rounding import decimal_uncertainty, decimal_value

# How many guard bands inside its limit a result must lie to pass.
BANDS_TO_PASS = {"simple": 0, "guarded_acceptance": 1, "guarded_rejection": -1, "non_binary": 1}


def decide(value: float, expanded: float, lower: float, upper: float, rule: str, guard: float) -> str:
    """In decimal, so that a result exactly on an edge is not decided by binary noise."""
    with localcontext(prec=700):
        x = decimal_value(value)
        margin = min(x - decimal_value(lower), decimal_value(upper) - x)
        band = Decimal(repr(guard)) * decimal_uncertainty(expanded)
        if margin >= BANDS_TO_PASS[rule] * band:
            return "pass"
        if rule == "non_binary" and margin >= -band:
            return "conditional_pass" if margin >= 0 else "conditional_fail"
    return "fail"


def conformance_probability(value: float, u: float, dof: float, lower: float, upper: float) -> float:
    if u == 0:
        return float(lower <= value <= upper)
    low, high = (lower - value) / u, (upper - value) / u
    # Taken in the nearer tail, where a small share keeps its digits.
    return cumulative(-low, dof) - cumulative(-high, dof) if low > 0 else cumulative(high, dof) - cumulative(low, dof)
