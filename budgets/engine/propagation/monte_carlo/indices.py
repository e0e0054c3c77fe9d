"""Sobol indices: the share of the variance that each input causes alone, and in all, with its interactions."""

import math
from collections.abc import Mapping

import numpy as np

from budgets.engine.propagation.monte_carlo.scrambles import Scrambles
from budgets.engine.propagation.monte_carlo.sobol import filler
from budgets.engine.propagation.monte_carlo.sources import Source
from budgets.engine.propagation.monte_carlo.trials import Progress, Trials
from budgets.engine.propagation.shapes import Array, Draws
from budgets.engine.propagation.streams import Stream
from budgets.engine.results.simulation import SobolIndices

_FEWEST_POINTS, _MOST_POINTS = 2**12, 2**16
_BLOCK = 2**14
# Apart from the keys of the blocks and the scrambles, which have one part, and from the pilot's.
_STREAM_KEY = (0, 1)


def points_for(trials: int) -> int:
    return min(max(2 ** math.ceil(math.log2(trials)), _FEWEST_POINTS), _MOST_POINTS)


def sobol_indices(trials: Trials, seed: int, count: int, progress: Progress | None) -> dict[str, SobolIndices] | None:
    """For inputs that are independent, so each is a source of its own. None if the measurand does not vary.

    With two sets of points A and B, and Aᵢ being A with input i taken from B: the first-order index is
    mean(f(B)·(f(Aᵢ) − f(A)))/V (Saltelli), and the total is mean((f(Aᵢ) − f(A))²)/(2V) (Jansen).
    """
    sources = trials.plan.sources
    symbols = list(trials.measurement.estimates)
    dimensions = sum(source.dimensions for source in sources)
    scale = centre = 0.0
    done = kept = 0
    moments = np.zeros(2)
    first, total = np.zeros(len(sources)), np.zeros(len(sources))
    points = Scrambles(np.arange(max(2 * dimensions, 2)), 1, count, _BLOCK, Stream(seed, *_STREAM_KEY))
    for scores in map(points.scores, points.starts):
        values = _calculate(trials, scores[0::2], scores[1::2])
        done += values.shape[1]
        values = values[:, np.isfinite(values).all(axis=0)]
        if values.size and not scale:
            centre = float(values[:2].mean())
            scale = float(np.ptp(values[:2]))
        values = (values - centre) / (scale or 1)
        changes = values[2:] - values[0]
        moments += [values[:2].sum() / 2, np.square(values[:2]).sum() / 2]
        first += (changes * values[1]).sum(axis=1)
        total += np.square(changes).sum(axis=1) / 2
        kept += values.shape[1]
        if progress:
            progress(done / count)
    if not scale:
        return None
    variance = moments[1] - moments[0] ** 2 / kept
    indices: dict[str, SobolIndices] = {symbol: {"first": 0.0, "total": 0.0} for symbol in symbols}
    for source, alone, in_all in zip(sources, first / variance, total / variance, strict=True):
        [index] = source.estimates
        indices[symbols[index]] = {"first": float(np.clip(alone, 0, 1)), "total": float(np.clip(in_all, 0, 1))}
    return indices


def _calculate(trials: Trials, a_scores: Draws, b_scores: Draws) -> Array:
    """Rows: f(A), f(B), and then each f(Aᵢ)."""
    sources = trials.plan.sources
    count = a_scores.shape[1]
    a, b = ({source: np.empty(count) for source in sources} for _set in range(2))
    for inputs, scores in ((a, a_scores), (b, b_scores)):
        fill = filler(sources, scores)
        for source in sources:
            fill(source, dict.fromkeys(source.estimates, inputs[source]))
    cases = [a, b, *({**a, source: b[source]} for source in sources)]
    values = np.empty((len(cases), count))

    def run_case(number: int) -> None:
        def copy(source: Source, out: Mapping[int, Array]) -> None:
            [row] = out.values()
            row[:] = cases[number][source]

        values[number] = trials.calculate(copy, count)

    list(trials.each(run_case, range(len(cases))))
    return values
