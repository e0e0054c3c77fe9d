"""Uncertainty against level: u = √(s₀² + (s₁·x)²), or u = s₀ + s₁·x (QUAM E.5)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from budgets.engine.propagation.shapes import Array
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.statistics import root_mean_square
from budgets.engine.warning_texts import warning_of

_POWERS = {"quadrature": 2, "linear": 1}
_FEWEST_LEVELS = {"quadrature": 10, "linear": 4}
# QUAM E.5.4.3 lets one figure stand for uncertainties that differ by this share.
_MOST_MISS = 0.15
# The search for s₀/s₁ reaches this many times beyond the levels, and no lower than this share of the highest.
_BEYOND, _LEAST_SHARE, _GRID_POINTS = 1e4, 1e-100, 120


class LevelFit(NamedTuple):
    s0: float
    s1: float
    form: str

    def at(self, x: float) -> float:
        return math.hypot(self.s0, self.s1 * x) if self.form == "quadrature" else self.s0 + self.s1 * abs(x)


def fit_level(levels: Sequence[float], sizes: Sequence[float], form: str, warnings: list[ResultWarning]) -> LevelFit:
    """It needs two different levels.

    Least squares heeds the largest u alone, so over a wide range it can be far off at the low end. Where it misses a
    point, the fit is by likelihood, which weighs each point by its own size.
    """
    x_scale = max(map(abs, levels))
    u_scale = max(sizes) or 1.0
    x = np.abs(np.divide(levels, x_scale))
    u = np.divide(sizes, u_scale)
    fit, is_constrained = _least_squares(x, u, form)
    # A u of 0 at the level 0 would hold s₀ at 0, whatever the other points say.
    telling = (x > 0) | (u > 0)
    misses = any(abs(fit.at(level) - size) > _MOST_MISS * size for level, size in zip(x, u, strict=True) if size)
    if misses and len(set(x[telling])) > 1:
        fit = _most_likely(x[telling], u[telling], form)
        is_constrained = not (fit.s0 and fit.s1)
    if is_constrained:
        warnings.append(warning_of("negative_term"))
    if (count := len(set(levels))) < _FEWEST_LEVELS[form]:
        warnings.append(warning_of("few_levels", count=count, needed=_FEWEST_LEVELS[form]))
    return LevelFit(u_scale * fit.s0, u_scale / x_scale * fit.s1, form)


def _least_squares(x: Array, u: Array, form: str) -> tuple[LevelFit, bool]:
    """Of u² on x², or of u on x; and whether a term had to be held at 0."""
    # Imported here: it is slow to load, and few documents need it.
    from scipy import optimize

    power = _POWERS[form]
    design = np.column_stack([np.ones(len(x)), x**power])
    s0, s1 = (float(term) ** (1 / power) for term in optimize.nnls(design, u**power)[0])
    return LevelFit(s0, s1, form), bool(np.linalg.lstsq(design, u**power)[0].min() < -1e-12)


def _most_likely(x: Array, u: Array, form: str) -> LevelFit:
    """Minimises Σ(u²/û² + ln û²) over s₀, s₁ ≥ 0.

    For a given s₀/s₁ the best common factor is the root mean square of u/û, so the search is over that ratio alone.
    """
    from scipy import optimize

    def scaled(s0: float, s1: float) -> tuple[float, LevelFit]:
        shape = np.hypot(s0, s1 * x) if form == "quadrature" else s0 + s1 * x
        factor = root_mean_square((u / shape).tolist())
        return math.log(factor) + float(np.log(shape).mean()), LevelFit(factor * s0, factor * s1, form)

    def cost(log_ratio: float) -> float:
        return scaled(math.exp(log_ratio), 1)[0]

    # The cost can have several minima, so a grid finds the deepest first.
    least = max(min(x[x > 0].min(), u[u > 0].min()), _LEAST_SHARE)
    grid, step = np.linspace(math.log(least / _BEYOND), math.log(_BEYOND), _GRID_POINTS, retstep=True)
    start = min(grid.tolist(), key=cost)
    best = optimize.minimize_scalar(cost, bounds=(start - step, start + step), options={"xatol": 1e-9})
    candidates = [scaled(1, 0)]
    if x.min() > _LEAST_SHARE:
        candidates.append(scaled(0, 1))
    candidates.append(scaled(math.exp(best.x), 1))
    return min(candidates, key=lambda candidate: round(candidate[0], 12))[1]
