"""Uncertainty against level: u = √(s₀² + (s₁·x)²) (QUAM E.5)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class LevelFit(NamedTuple):
    s0: float
    s1: float
    # A term came out negative, so it is 0 and the other was fitted again.
    is_constrained: bool


def fit_level(levels: Sequence[float], uncertainties: Sequence[float]) -> LevelFit:
    """Least squares of u² on x². It needs two different levels."""
    # Imported here: it is slow to load, and few documents need it.
    from scipy import optimize

    x_scale, u_scale = max(map(abs, levels)), max(uncertainties) or 1.0
    design = np.column_stack([np.ones(len(levels)), np.square(np.divide(levels, x_scale))])
    squares = np.square(np.divide(uncertainties, u_scale))
    free = np.linalg.lstsq(design, squares)[0]
    constant, slope = optimize.nnls(design, squares)[0]
    return LevelFit(u_scale * math.sqrt(constant), u_scale / x_scale * math.sqrt(slope), bool(free.min() < -1e-12))
