"""How inputs get their values in a trial: from random numbers, or from normal scores that are given."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from budgets.engine.propagation.monte_carlo.quantiles import SCORES, Curve, at_scores, table_of
from budgets.engine.propagation.shapes import Array, Draws, Gamma, Shape
from budgets.engine.propagation.streams import Stream


@dataclass(frozen=True)
class Group(ABC):
    """Standardised variables that are drawn together. Each has its loads, by the index of the input."""

    loads: list[dict[int, float]]

    @property
    def dimensions(self) -> int:
        """How many independent normal scores make one draw."""
        return len(self.loads)

    @abstractmethod
    def from_scores(self, scores: Draws) -> Iterable[Draws]:
        """A row for each variable, from a row for each dimension."""

    def draw(self, stream: Stream, count: int) -> Iterable[Draws]:
        return self.from_scores(stream.normal(self.dimensions * count).reshape(self.dimensions, count))

    def slopes(self, sensitivities: Sequence[float]) -> Array:
        """About how much the measurand moves with each score."""
        return np.array([sum(sensitivities[index] * load for index, load in loads.items()) for loads in self.loads])


@dataclass(frozen=True)
class Single(Group):
    shape: Shape

    def from_scores(self, scores: Draws) -> Iterable[Draws]:
        return [at_scores(self.shape, scores[0])]

    def draw(self, stream: Stream, count: int) -> Iterable[Draws]:
        return [self.shape.draw(stream, count)]


@dataclass(frozen=True)
class JointStudent(Group):
    """Paired observations, or readings from one line: normal scores over one shared χ, which takes the last score."""

    root: Array
    dof: float

    @property
    def dimensions(self) -> int:
        return len(self.loads) + 1

    @cached_property
    def _scale(self) -> Curve:
        """√(ν/χ²); χ²/ν is a gamma variable of mean 1."""
        if self.dof > 1e12:
            return Curve(np.ones_like(SCORES))
        spread = math.sqrt(2 / self.dof)
        return Curve(np.maximum(1 + spread * table_of(Gamma(spread)), 1e-15) ** -0.5)

    def from_scores(self, scores: Draws) -> Iterable[Draws]:
        return (self.root @ scores[:-1]) * self._scale(scores[-1])

    def slopes(self, sensitivities: Sequence[float]) -> Array:
        return np.append(super().slopes(sensitivities) @ self.root, 0)


@dataclass(frozen=True)
class Copula(Group):
    """Whole inputs with a stated r; each curve is the quantile function of one of them."""

    root: Array
    curves: list[Curve]

    def from_scores(self, scores: Draws) -> Iterable[Draws]:
        return (curve(row) for curve, row in zip(self.curves, self.root @ scores, strict=True))

    def slopes(self, sensitivities: Sequence[float]) -> Array:
        return super().slopes(sensitivities) @ self.root


@dataclass(frozen=True, eq=False)
class Source:
    """Inputs that depend on each other and on nothing else: most often a single one."""

    # By the index of the input.
    estimates: dict[int, float]
    groups: list[Group]

    @cached_property
    def dimensions(self) -> int:
        return sum(group.dimensions for group in self.groups)

    def draw(self, stream: Stream, out: Mapping[int, Array]) -> None:
        count = len(next(iter(out.values())))
        self._add_up((group.draw(stream, count) for group in self.groups), out)

    def from_scores(self, scores: Draws, out: Mapping[int, Array]) -> None:
        ends = accumulate(group.dimensions for group in self.groups)
        parts = (
            group.from_scores(scores[end - group.dimensions : end])
            for group, end in zip(self.groups, ends, strict=True)
        )
        self._add_up(parts, out)

    def _add_up(self, draws: Iterable[Iterable[Draws]], out: Mapping[int, Array]) -> None:
        begun = set()
        for group, rows in zip(self.groups, draws, strict=True):
            for loads, row in zip(group.loads, rows, strict=True):
                for index, load in loads.items():
                    if index in begun:
                        np.add(out[index], np.multiply(row, load, dtype=np.float64), out=out[index])
                    else:
                        np.multiply(row, load, out=out[index], dtype=np.float64)
                        begun.add(index)
        for index, estimate in self.estimates.items():
            np.add(out[index], estimate, out=out[index])
