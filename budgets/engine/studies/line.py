"""A straight line by weighted least squares, with or without an intercept (QUAM E.4)."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.shapes import Array
from budgets.engine.studies.statistics import offsets

WEIGHT_POWERS = {"none": 0.0, "1/sqrt(x)": 0.5, "1/x": 1.0, "1/x^1.5": 1.5, "1/x^2": 2.0}


@dataclass(frozen=True, eq=False)
class Line:
    x: Array
    y: Array
    power: float
    has_intercept: bool
    # The line passes through (x_centre, y_centre): the weighted means, or the origin.
    x_centre: float
    y_centre: float
    slope: float
    residuals: Array
    # None where the points leave no degree of freedom.
    s: float | None

    @property
    def dof(self) -> int:
        return len(self.x) - 1 - self.has_intercept

    @property
    def intercept(self) -> float:
        return self.at(0.0)

    @cached_property
    def weights(self) -> Array:
        return self.x**-self.power

    @cached_property
    def fitted(self) -> Array:
        return self.y_centre + self.slope * (self.x - self.x_centre)

    @cached_property
    def slope_shares(self) -> Array:
        """The slope is Σ shareᵢ·yᵢ."""
        dx = self.x - self.x_centre
        return self.weights * dx / (self.weights @ (dx * dx))

    def at(self, x: float) -> float:
        return self.y_centre + self.slope * (x - self.x_centre)

    def x_of(self, y: float) -> float:
        return self.x_centre + (y - self.y_centre) / self.slope

    def shares(self, x: float) -> Array:
        """ŷ(x) is Σ shareᵢ·yᵢ, so its variance follows from those of the signals."""
        of_height = self.weights / self.weights.sum() if self.has_intercept else 0.0
        return of_height + (x - self.x_centre) * self.slope_shares

    @property
    def scatter(self) -> Array:
        """The standard deviation of each signal, as the residuals give it."""
        return (self.s or 0.0) / np.sqrt(self.weights)

    def spread_of_residuals(self, scatter: Array) -> Array:
        """The standard deviation of each yᵢ − ŷ(xᵢ), where the signals have these."""
        scale = scatter.max() or 1.0
        variances = (scatter / scale) ** 2
        dx = self.x - self.x_centre
        height, slope = self.shares(self.x_centre), self.slope_shares
        of_line = variances @ height**2 + 2 * dx * (variances @ (height * slope)) + dx**2 * (variances @ slope**2)
        leverage = height + dx * slope
        return np.asarray(scale * np.sqrt(np.maximum(variances * (1 - 2 * leverage) + of_line, 0)))


def fit_line(points: list[list[float]], line: str, weights: str) -> Line:
    return _fitted(tuple(map(tuple, points)), line, weights)


# A budget is worked out at many levels on one line.
@lru_cache(maxsize=32)
def _fitted(points: tuple[tuple[float, ...], ...], line: str, weights: str) -> Line:
    has_intercept = line == "linear"
    power = WEIGHT_POWERS[weights]
    xs, ys = [x for x, _y in points], [y for _x, y in points]
    if len(set(xs) if has_intercept else set(xs) | {0}) < 2:
        raise DocumentError.of("invalid", _("A line needs standards at two levels, or one and the origin."))
    if power and min(xs) <= 0:
        raise DocumentError.of("invalid", _("Weights need every standard to be above zero."), str(xs.index(min(xs))))
    x = np.array(xs)
    w = x**-power
    origin = (xs[0], ys[0]) if has_intercept else (0.0, 0.0)
    dx, dy = np.array(offsets(xs, origin[0])), np.array(offsets(ys, origin[1]))
    x_shift = float(w @ dx / w.sum()) if has_intercept else 0.0
    y_shift = float(w @ dy / w.sum()) if has_intercept else 0.0
    dx, dy = dx - x_shift, dy - y_shift
    slope = float(w @ (dx * dy) / (w @ (dx * dx)))
    if not slope:
        raise DocumentError.of("invalid", _("The signal does not change with the level, so the line has no slope."))
    residuals = dy - slope * dx
    dof = len(xs) - 1 - has_intercept
    s = math.sqrt(w @ (residuals * residuals) / dof) if dof else None
    return Line(x, np.array(ys), power, has_intercept, origin[0] + x_shift, origin[1] + y_shift, slope, residuals, s)
