"""The distributions of components (RI appendix Г; JCGM 101 6.4), centred on 0 and in units of their u."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from budgets.engine.propagation.streams import Stream

Array = NDArray[np.float64]
Draws = NDArray[np.float32 | np.float64]

SQRT2, SQRT3, SQRT6 = math.sqrt(2), math.sqrt(3), math.sqrt(6)


class Shape(ABC):
    @abstractmethod
    def draw(self, stream: Stream, count: int) -> Draws: ...

    @abstractmethod
    def at_scores(self, z: Array) -> Array:
        """The quantiles at the probabilities that these normal scores have."""


class Symmetric(Shape):
    @abstractmethod
    def above(self, tail: Array) -> Array:
        """The point that leaves this probability, at most a half, above it."""

    def at_scores(self, z: Array) -> Array:
        return np.copysign(self.above(special.ndtr(-np.abs(z))), z)


@dataclass(frozen=True)
class Normal(Shape):
    def draw(self, stream: Stream, count: int) -> Draws:
        return stream.normal(count)

    def at_scores(self, z: Array) -> Array:
        return z


@dataclass(frozen=True)
class Student(Symmetric):
    """Scaled by u, so its own standard deviation is above 1 (JCGM 101 6.4.9)."""

    dof: float

    def draw(self, stream: Stream, count: int) -> Draws:
        return stream.generator.standard_t(self.dof, count)

    def above(self, tail: Array) -> Array:
        return np.abs(special.stdtrit(self.dof, tail))


@dataclass(frozen=True)
class Rectangular(Symmetric):
    def draw(self, stream: Stream, count: int) -> Draws:
        return stream.uniform(count, SQRT3)

    def above(self, tail: Array) -> Array:
        return SQRT3 * (1 - 2 * tail)


@dataclass(frozen=True)
class Trapezoidal(Symmetric):
    """β is the top over the base; 0 makes a triangle."""

    beta: float

    @property
    def half_width(self) -> float:
        return math.sqrt(6 / (1 + self.beta**2))

    def draw(self, stream: Stream, count: int) -> Draws:
        draws = stream.uniform(count, self.half_width * (1 + self.beta) / 2)
        draws += stream.uniform(count, self.half_width * (1 - self.beta) / 2)
        return draws

    def above(self, tail: Array) -> Array:
        beta = self.beta
        on_slope = tail < (1 - beta) / (2 * (1 + beta))
        return self.half_width * np.where(on_slope, 1 - np.sqrt(2 * tail * (1 - beta**2)), (0.5 - tail) * (1 + beta))


@dataclass(frozen=True)
class Arcsine(Symmetric):
    def draw(self, stream: Stream, count: int) -> Draws:
        return SQRT2 * np.sin(stream.uniform(count, math.pi / 2))

    def above(self, tail: Array) -> Array:
        return SQRT2 * np.cos(np.pi * tail)


@dataclass(frozen=True)
class Curvilinear(Symmetric):
    """A rectangle whose half-width a is itself uniform within ± d; `ratio` is d/a, above 0."""

    ratio: float

    @property
    def half_width(self) -> float:
        return 1 / math.sqrt(1 / 3 + self.ratio**2 / 9)

    def draw(self, stream: Stream, count: int) -> Draws:
        return (1 + stream.uniform(count, self.ratio)) * stream.uniform(count, self.half_width)

    def above(self, tail: Array) -> Array:
        # The tail has no inverse in closed form; between 0 and a − d it is a straight line.
        top = 1 + self.ratio
        x = np.linspace(top, 1 - self.ratio, 20_001)
        gap = 1 - x / top
        tails = top * (gap + special.xlog1py(1 - gap, -gap)) / (4 * self.ratio)
        return self.half_width * np.interp(tail, np.append(tails, 0.5), np.append(x, 0))


@dataclass(frozen=True)
class Lognormal(Shape):
    """`spread` is u over the mean."""

    spread: float

    def draw(self, stream: Stream, count: int) -> Draws:
        return self.at_scores(stream.normal(count).astype(np.float64))

    def at_scores(self, z: Array) -> Array:
        variance = math.log1p(self.spread**2)
        return np.expm1(math.sqrt(variance) * z - variance / 2) / self.spread


@dataclass(frozen=True)
class Gamma(Shape):
    """`spread` is u over the mean."""

    spread: float

    def draw(self, stream: Stream, count: int) -> Draws:
        return stream.generator.standard_gamma(self.spread**-2, count) * self.spread - 1 / self.spread

    def at_scores(self, z: Array) -> Array:
        order = self.spread**-2
        tail = special.ndtr(-np.abs(z))
        quantiles = np.where(z < 0, special.gammaincinv(order, tail), special.gammainccinv(order, tail))
        return quantiles * self.spread - 1 / self.spread


def two_sided_quantile(probability: float, dof: float = math.inf) -> float:
    """The k for which ± k covers this share of the t distribution, or of the normal at infinite dof."""
    return quantile((1 + probability) / 2, dof)


def quantile(share: float, dof: float = math.inf) -> float:
    return float(special.ndtri(share) if math.isinf(dof) else special.stdtrit(dof, share))


def cumulative(x: float, dof: float = math.inf) -> float:
    """The distribution function of t, or of the normal at infinite dof."""
    return float(special.ndtr(x) if math.isinf(dof) else special.stdtr(dof, x))
