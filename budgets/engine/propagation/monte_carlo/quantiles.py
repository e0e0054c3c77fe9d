"""Quantile functions as tables over normal scores, for drawing any shape through a Gaussian copula."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from scipy import special

from budgets.engine.propagation.shapes import Array, Draws, Normal, Shape

# A score beyond 7 has a probability of 10⁻¹², far below one trial in 10⁸.
_REACH, _INTERVALS = 7.0, 4096
SCORES = np.linspace(-_REACH, _REACH, _INTERVALS + 1)
WEIGHTS = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()


@lru_cache(maxsize=128)
def table_of(shape: Shape) -> Array:
    return shape.at_scores(SCORES)


class Curve:
    """A table as a function of the score: a straight line in each of its cells."""

    def __init__(self, table: Array) -> None:
        slopes = np.diff(table) / np.diff(SCORES)
        # Intercept and slope share one complex number, so that one look-up fetches both.
        self._lines = (table[:-1] - slopes * SCORES[:-1] + 1j * slopes).astype(np.complex64)

    def __call__(self, scores: Draws) -> Draws:
        places = scores * (_INTERVALS / (2 * _REACH))
        places += _INTERVALS / 2
        lines = self._lines.take(places.astype(np.intp), mode="clip")
        quantiles = np.multiply(lines.imag, scores, out=places)
        quantiles += lines.real
        return quantiles


@lru_cache(maxsize=128)
def _curve_of(shape: Shape) -> Curve:
    return Curve(table_of(shape))


def at_scores(shape: Shape, scores: Draws) -> Draws:
    return scores if isinstance(shape, Normal) else _curve_of(shape)(scores)


def table_of_sum(parts: Iterable[tuple[Shape, float]]) -> Array:
    """The table of a sum of independent shapes, each with its load, by numerical convolution."""
    (shape, load), *rest = sorted(parts, key=lambda part: -part[1])
    total = load * table_of(shape)
    for shape, load in rest:
        total = _convolve(total, load * table_of(shape))
    return total


def _convolve(wide: Array, narrow: Array) -> Array:
    # P(sum ≤ x) is the mean of P(wide ≤ x − narrow), which is smooth when taken over the narrow one.
    x = (wide + narrow)[::4]
    weights = WEIGHTS[::4] / WEIGHTS[::4].sum()
    inner = np.interp(x[:, None] - narrow[::4], wide, SCORES, left=-np.inf, right=np.inf)
    below, above = special.ndtr(inner) @ weights, special.ndtr(-inner) @ weights
    scores = np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))
    return np.interp(SCORES, np.maximum.accumulate(np.clip(scores, -40, 40)), x)
