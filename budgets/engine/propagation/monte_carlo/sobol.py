"""Trials at scrambled Sobol points, which fill the space more evenly than random ones.

The points are taken as normal scores and reflected so that their first coordinate, the most even one, lies along
the model's gradient. A reflection keeps normal scores normal and independent, and a nearly linear model then
depends on that one coordinate alone.
"""

from collections.abc import Iterator

import numpy as np
from scipy import special

from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.monte_carlo.program import Fill
from budgets.engine.propagation.monte_carlo.sources import Source
from budgets.engine.propagation.monte_carlo.trials import Progress, Trials
from budgets.engine.propagation.shapes import Array, Draws
from budgets.engine.propagation.streams import Stream

SCRAMBLES = 8
_BITS = 30
_POINT_BYTES = 8 * 2**20


def normal_scores(dimensions: int, count: int, block: int, stream: Stream) -> Iterator[Array]:
    """The first points of one scramble, in blocks, with a row for each dimension."""
    # Imported here: scipy.stats takes half a second to load.
    from scipy.stats import qmc

    if dimensions > qmc.Sobol.MAXDIM:
        message = _("This budget has too many components for Sobol points.")
        raise DocumentError.of("limit", message, "monte_carlo")
    while block > 256 and (8 * block * dimensions > _POINT_BYTES or block >= 2 * count):
        block //= 2
    sequence = qmc.Sobol(max(dimensions, 1), bits=_BITS, rng=stream.generator)
    for start in range(0, count, block):
        points = np.add(sequence.random(block)[: count - start].T, 2.0 ** -(_BITS + 1), order="C")
        yield special.ndtri(points, out=points)


def filler(sources: list[Source], scores: Draws) -> Fill:
    """Gives each source its own rows of the scores."""
    ends = np.cumsum([source.dimensions for source in sources]).tolist()
    rows = {source: scores[end - source.dimensions : end] for source, end in zip(sources, ends, strict=True)}
    return lambda source, out: source.from_scores(rows[source], out)


def at_sobol_points(trials: Trials, seed: int, values: Array, progress: Progress | None) -> list[Array]:
    """Fills `values`, and returns its parts: one for each independent scramble."""
    sources = trials.plan.sources
    slopes = _slopes(trials)
    # The larger a score's effect, the earlier and more even the coordinate that it gets.
    order = np.argsort(-np.abs(slopes), kind="stable")
    mirror, places = _mirror(slopes[order]), np.argsort(order)
    parts = np.array_split(values, SCRAMBLES)

    def run_scramble(number: int) -> None:
        done = 0
        for scores in normal_scores(len(slopes), len(parts[number]), trials.block, Stream(seed, number)):
            along = 2 * np.einsum("i,ij->j", mirror, scores)
            for row, weight in zip(scores, mirror, strict=False):
                row -= weight * along
            trials.calculate(filler(sources, scores[places]), parts[number][done : done + scores.shape[1]])
            done += scores.shape[1]

    trials.each(run_scramble, range(SCRAMBLES), progress)
    return parts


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
