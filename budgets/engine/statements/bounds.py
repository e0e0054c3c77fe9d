"""A result near a natural limit, such as 0 or 100 % (QUAM F.5, F.6)."""

import math

from scipy import special

from budgets.engine.propagation.shapes import cumulative, quantile, two_sided_quantile


def clamp(value: float, lower: float, upper: float) -> float:
    return min(max(value, lower), upper)


def classical_interval(value: float, expanded: float, lower: float, upper: float) -> list[float]:
    return [clamp(value - expanded, lower, upper), clamp(value + expanded, lower, upper)]


def bayesian_interval(value: float, u: float, dof: float, p: float, lower: float, upper: float) -> list[float]:
    """The shortest interval that holds the share p of the t distribution cut at the bounds."""
    if u == 0:
        return [clamp(value, lower, upper)] * 2
    if upper - value < value - lower:
        low, high = bayesian_interval(-value, u, dof, p, -upper, -lower)
        return [-high + 0.0, -low + 0.0]
    # The shares above each bound: 1 − P₀ and, with no upper bound, 0.
    above_lower, above_upper = cumulative((value - lower) / u, dof), cumulative((value - upper) / u, dof)
    q = two_sided_quantile(p * (above_lower - above_upper), dof)
    if value - lower >= q * u:
        return [value - q * u, value + q * u]
    tail = (1 - p) * above_lower + p * above_upper
    if tail > 1e-290:
        reach = -quantile(tail, dof)
    else:
        # So far beyond the bound that the shares underflow; only a nearly normal t does that.
        logs = [special.log_ndtr((value - end) / u) + math.log(share) for end, share in ((lower, 1 - p), (upper, p))]
        reach = -float(special.ndtri_exp(special.logsumexp(logs)))
    return [lower, clamp(value + u * reach, lower, upper) if math.isfinite(reach) else lower]
