"""A result near a natural limit, such as 0 or 100 % (QUAM F.5, F.6)."""

import math

from scipy import special

from budgets.engine.propagation.shapes import cumulative, quantile, two_sided_quantile
from budgets.engine.statements.uncertainty import Uncertainty

# With less of the trials than this inside the bounds, they say nothing of its shape.
_LEAST_SHARE = 1e-3


def clamp(value: float, lower: float, upper: float) -> float:
    return min(max(value, lower), upper)


def classical_interval(value: float, uncertainty: Uncertainty, lower: float, upper: float) -> list[float]:
    return [clamp(value - uncertainty.below, lower, upper), clamp(value + uncertainty.above, lower, upper)]


def bayesian_of(value: float, uncertainty: Uncertainty, lower: float, upper: float) -> list[float]:
    """Where U is the CMC or a simulation's, the interval claims no less than it does."""
    p = min(uncertainty.probability, 1 - 1e-15)
    spread = uncertainty.u
    inside = uncertainty.share_between(lower - value, upper - value) if uncertainty.trials else 0.0
    if inside > _LEAST_SHARE and not uncertainty.is_raised:
        return _of_trials(value, uncertainty, inside, lower, upper)
    if uncertainty.trials or uncertainty.is_raised:
        spread = max(spread, uncertainty.expanded / two_sided_quantile(p, uncertainty.dof))
    return bayesian_interval(value, spread, uncertainty.dof, p, lower, upper)


def _of_trials(value: float, uncertainty: Uncertainty, inside: float, lower: float, upper: float) -> list[float]:
    """The share p of the trials within the bounds: from a bound that the interval reaches, or else the middle ones."""
    cut_below = uncertainty.share_between(-math.inf, lower - value)
    left_out = (1 - uncertainty.probability) * inside
    reaches_lower = value - uncertainty.below <= lower
    reaches_upper = value + uncertainty.above >= upper
    if reaches_lower == reaches_upper:
        left_below = left_out / 2
    elif reaches_upper:
        left_below = left_out
    else:
        left_below = 0.0
    shares = cut_below + left_below, cut_below + inside - (left_out - left_below)
    low, high = (clamp(value + uncertainty.deviation_at(share), lower, upper) for share in shares)
    return [lower if not left_below else low, upper if left_below == left_out else high]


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
