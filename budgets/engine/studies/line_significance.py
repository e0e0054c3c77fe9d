"""Significance tests of a line's residuals. Each p is exact for normal scatter, however few the points."""

import math

import numpy as np
from scipy import special

from budgets.engine.propagation.shapes import Array

# More points add nothing that matters to a test of scatter, whose work grows as their cube.
_MOST_POINTS = 200
_NOISE = 1e-9
_STEP = 0.05
_FREQUENCIES = np.exp(np.arange(-15, 35, _STEP))


def _terms(x: Array, has_intercept: bool) -> tuple[Array, Array]:
    """The columns of a straight line, and its x, centred and scaled to keep the arithmetic exact."""
    z = x - x.mean() if has_intercept else x
    z = z / np.abs(z).max()
    return np.column_stack([np.ones_like(z), z] if has_intercept else [z]), z


def p_of_term(x: Array, y: Array, scatter: Array, has_intercept: bool, power: int) -> float:
    """Student's two-sided test of one more term, x to this power. `scatter` is each y's, up to a common factor."""
    dof = len(x) - 2 - has_intercept
    if dof < 1 or len(np.unique(x if has_intercept else x[x != 0])) < 1 + has_intercept:
        return 1.0
    columns, z = _terms(x, has_intercept)
    scatter = scatter / scatter.max()
    basis = np.linalg.qr(columns / scatter[:, None])[0]
    term, signals = z**power / scatter, y / (np.abs(y).max() or 1) / scatter
    new, residuals = (values - basis @ (basis.T @ values) for values in (term, signals))
    if (length := np.linalg.norm(new)) <= _NOISE * np.linalg.norm(term):
        return 1.0
    explained = float(new @ residuals / length)
    s = float(np.linalg.norm(residuals - explained * new / length)) / math.sqrt(dof)
    return 2 * float(special.stdtr(dof, -abs(explained) / s)) if s else float(not explained)


def p_of_other_scatter(x: Array, y: Array, scatter: Array, other: Array, has_intercept: bool) -> float:
    """How often points with this `scatter` would favour the `other` as much as these do.

    It is the likelihood ratio of the residuals, the most powerful test of the one against the other.
    """
    kept = np.argsort(x, kind="stable")[np.linspace(0, len(x) - 1, min(len(x), _MOST_POINTS)).round().astype(int)]
    x, y, scatter, other = x[kept], y[kept], scatter[kept] / scatter.max(), other[kept] / other.max()
    columns, _z = _terms(x, has_intercept)
    # Residuals in these directions are independent and alike, if `scatter` holds.
    directions = np.linalg.qr(columns / scatter[:, None], mode="complete")[0][:, columns.shape[1] :]
    if directions.shape[1] < 2:
        return 1.0
    axes, spreads, _rest = np.linalg.svd(directions.T * (other / scatter), full_matrices=False)
    residuals = axes.T @ directions.T @ (y / (np.abs(y).max() or 1) / scatter)
    if spreads[-1] >= (1 - _NOISE) * spreads[0] or not residuals.any():
        return 1.0
    weights = np.maximum(spreads / spreads[0], _NOISE) ** -2.0
    return _chance_below_zero(weights - weights @ residuals**2 / (residuals @ residuals))


def _chance_below_zero(factors: Array) -> float:
    """P(Σ factorᵢ·χᵢ² < 0), each χ² having one degree of freedom: Imhof's integral, over the logarithm."""
    scaled = np.outer(_FREQUENCIES, factors / np.abs(factors).max())
    angle, damping = np.arctan(scaled).sum(axis=1) / 2, np.exp(-np.log1p(scaled**2).sum(axis=1) / 4)
    return 0.5 - float(np.sin(angle) @ damping) * _STEP / math.pi
