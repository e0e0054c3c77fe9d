"""Trials at scrambled Sobol points, which fill the space more evenly than random ones.

The points are taken as normal scores and reflected so that their first coordinate, the most even one, lies along
the model's gradient. A reflection keeps normal scores normal and independent, and a nearly linear model then
depends on that one coordinate alone.
"""

from itertools import accumulate

import numpy as np

from budgets.engine.propagation.monte_carlo.program import Fill
from budgets.engine.propagation.monte_carlo.scrambles import Scrambles
from budgets.engine.propagation.monte_carlo.sources import Source
from budgets.engine.propagation.monte_carlo.trials import Trials
from budgets.engine.propagation.shapes import Array, Draws
from budgets.engine.propagation.streams import Stream


def filler(sources: list[Source], scores: Draws) -> Fill:
    """Gives each source its own rows of the scores."""
    ends = accumulate(source.dimensions for source in sources)
    rows = {source: scores[end - source.dimensions : end] for source, end in zip(sources, ends, strict=True)}
    return lambda source, out: source.from_scores(rows[source], out)


class SobolPoints:
    def __init__(self, trials: Trials, seed: int, scrambles: int, count: int) -> None:
        """`count` is of each scramble."""
        slopes = _slopes(trials)
        # The larger a score's effect, the earlier and more even the coordinate that it gets.
        order = np.argsort(-np.abs(slopes), kind="stable")
        axes = np.argsort(order)
        self._trials, self._rows = trials, scrambles
        self._mirror = _mirror(slopes[order])[axes].astype(np.float32)
        self._scrambles = Scrambles(axes, scrambles, count, trials.block, Stream(seed, 0))
        self.starts = self._scrambles.starts

    def block(self, start: int) -> Array:
        """The measurand, with a row for each scramble."""
        scores = self._scrambles.scores(start)
        heights = np.einsum("i,ij->j", 2 * self._mirror, scores)
        for row, lean in zip(scores, self._mirror, strict=True):
            row -= lean * heights
        values = self._trials.calculate(filler(self._trials.plan.sources, scores), scores.shape[1])
        return values.reshape(self._rows, -1)


def _slopes(trials: Trials) -> Array:
    measurement = trials.measurement
    gradient = measurement.gradients[measurement.model.measurand]
    sensitivities = [gradient.get(symbol, 0.0) for symbol in measurement.estimates]
    slopes = [group.slopes(sensitivities) for source in trials.plan.sources for group in source.groups]
    return np.concatenate(slopes) if slopes else np.zeros(1)


def _mirror(slopes: Array) -> Array:
    """The unit normal of the plane that reflects the first axis onto the gradient's line; zero if there is none."""
    if not (length := np.hypot.reduce(np.abs(slopes))):
        return slopes
    mirror = slopes / length
    mirror[0] += np.copysign(1, mirror[0])
    return mirror / np.linalg.norm(mirror)
