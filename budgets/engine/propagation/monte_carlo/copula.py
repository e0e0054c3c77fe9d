"""The Gaussian copula that gives inputs of any shapes their stated correlation."""

from functools import cache

import numpy as np

from budgets.engine.propagation.monte_carlo.quantiles import SCORES, WEIGHTS
from budgets.engine.propagation.shapes import Array

_ORDERS = 24


def square_root(matrix: Array) -> Array:
    """F with F·Fᵀ the matrix, or a correlation matrix near it. Unlike Cholesky's, it allows r = ±1."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    # The symmetric root is unique, so the draws do not depend on which eigenvectors a machine picks.
    root = (vectors * np.sqrt(np.where(eigenvalues > 1e-13, eigenvalues, 0))) @ vectors.T
    return np.asarray(root / np.linalg.norm(root, axis=1, keepdims=True))


def fit_copula(tables: list[Array], target: Array) -> tuple[Array, Array]:
    """The root of the scores' correlation matrix, and the correlations that the inputs then have.

    With each quantile function expanded in Hermite polynomials, scores with correlation ρ give
    the inputs r = Σₖ aₖ·bₖ·ρᵏ (Mehler's formula). That rises with ρ, so bisection inverts it.
    """
    coefficients = np.array([table / np.abs(table).max() for table in tables]) @ (_hermite() * WEIGHTS).T
    coefficients /= np.linalg.norm(coefficients, axis=1, keepdims=True)

    def reached(rho: Array) -> Array:
        total = np.zeros_like(rho)
        for column in coefficients.T[::-1]:
            total = (total + np.outer(column, column)) * rho
        return total

    low, high = np.full_like(target, -1), np.full_like(target, 1)
    for _halving in range(50):
        middle = (low + high) / 2
        short = reached(middle) < target
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    root = square_root(np.where(np.abs(target) == 1, target, high))
    return root, reached(root @ root.T)


@cache
def _hermite() -> Array:
    """The orthonormal Hermite polynomials of orders 1 and up, at the scores."""
    rows = [np.ones_like(SCORES), SCORES]
    for order in range(2, _ORDERS + 1):
        rows.append((SCORES * rows[-1] - np.sqrt(order - 1) * rows[-2]) / np.sqrt(order))
    return np.array(rows[1:])
