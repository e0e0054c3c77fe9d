"""Uncertainty against level: u = √(s₀² + (s₁·x)²), or u = s₀ + s₁·x (QUAM E.5)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from budgets.engine.document.study import Level
from budgets.engine.studies.statistics import Figures, outcome
from budgets.engine.warning_texts import Caution, caution

_POWERS = {"quadrature": 2, "linear": 1}
_FEWEST_LEVELS = {"quadrature": 10, "linear": 4}
_CURVE_POINTS = 50


class LevelFit(NamedTuple):
    s0: float
    s1: float
    form: str

    def at(self, x: float) -> float:
        return math.hypot(self.s0, self.s1 * x) if self.form == "quadrature" else self.s0 + self.s1 * abs(x)


def fit_level(levels: Sequence[float], sizes: Sequence[float], form: str, warnings: list[Caution]) -> LevelFit:
    """Least squares of u² on x², or of u on x. It needs two different levels."""
    # Imported here: it is slow to load, and few documents need it.
    from scipy import optimize

    x_scale, u_scale, power = max(map(abs, levels)), max(sizes) or 1.0, _POWERS[form]
    design = np.column_stack([np.ones(len(levels)), np.abs(np.divide(levels, x_scale)) ** power])
    observed = np.divide(sizes, u_scale) ** power
    if np.linalg.lstsq(design, observed)[0].min() < -1e-12:
        warnings.append(caution("negative_term"))
    if (count := len(set(levels))) < _FEWEST_LEVELS[form]:
        warnings.append(caution("few_levels", count=count, needed=_FEWEST_LEVELS[form]))
    constant, slope = (float(term) ** (1 / power) for term in optimize.nnls(design, observed)[0])
    return LevelFit(u_scale * constant, u_scale / x_scale * slope, form)


def level(study: Level, warnings: list[Caution]) -> Figures:
    levels, sizes = zip(*study.points, strict=True)
    fit, low, high = fit_level(levels, sizes, study.form, warnings), min(levels), max(levels)
    if study.at is not None and not low <= study.at <= high:
        warnings.append(caution("outside_levels", x=study.at, low=low, high=high))
    curve = [[x, fit.at(x)] for x in np.linspace(min(low, 0), high, _CURVE_POINTS).tolist()]
    u = None if study.at is None else fit.at(study.at)
    return {**outcome(None, u, math.inf), "at": study.at, "s0": fit.s0, "s1": fit.s1, "curve": curve}
