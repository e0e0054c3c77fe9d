"""How steady a simulation's figures are, and running until they are steady enough (JCGM 101 7.9)."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from budgets.engine.propagation.monte_carlo import summary
from budgets.engine.propagation.monte_carlo.sobol import at_sobol_points
from budgets.engine.propagation.monte_carlo.trials import Progress, Trials
from budgets.engine.propagation.shapes import Array

# JCGM 101 allows a stop after two batches, but two can agree by chance.
_LEAST_BATCHES = 8
_LEAST_BATCH = 16_384


class Run(NamedTuple):
    values: Array
    # The standard errors of the mean, of u, and of the interval's two ends, where they were found.
    errors: list[float] | None = None
    is_settled: bool = True


def batch_figures(batches: Iterable[Array], probability: float) -> list[list[float]]:
    """The mean, u and both ends from each batch, which is sorted in place."""
    ordered = (summary.sorted_finite(batch) for batch in batches)
    return [[*summary.moments(own), *summary.symmetric_interval(own, probability)] for own in ordered if len(own) > 1]


def standard_errors(figures: list[list[float]]) -> list[float] | None:
    if len(figures) < 2:
        return None
    deviations = np.subtract(figures, np.mean(figures, axis=0))
    return (np.hypot.reduce(deviations, axis=0) / math.sqrt(len(figures) * (len(figures) - 1))).tolist()


def _shortfall(figures: list[list[float]], digits: int, has_variance: bool) -> float:
    """Twice the worst standard error over δ: the figures are settled at 1 or less."""
    if not (errors := standard_errors(figures)):
        return 0.0
    _mean, u, low, high = np.transpose(figures)
    # With no variance, the mean and u never settle, and the interval's own size sets δ.
    scale = np.hypot.reduce(u) / math.sqrt(len(u)) if has_variance else np.mean(high - low) / 4
    worst = max(errors if has_variance else errors[2:])
    return 2 * worst / summary.numerical_tolerance(float(scale), max(digits, 2)) if worst and scale else 0.0


def run_adaptively(
    trials: Trials, seed: int, probability: float, digits: int, most: int, sobol: bool, progress: Progress | None
) -> Run:
    batch = max(_LEAST_BATCH, 2 ** math.ceil(math.log2(100 / (1 - probability))))
    step = max(_LEAST_BATCHES * batch, trials.block)
    # Memory is taken only as it is written.
    store = np.empty(most)
    figures: list[list[float]] = []
    done, count, shown = 0, min(step, most), 0.0

    def report(_share: float) -> None:
        if progress:
            progress(shown)

    while True:
        if sobol:
            figures = batch_figures(at_sobol_points(trials, seed, store[:count], report), probability)
        else:
            trials.at_random(seed, store[:count], done, report)
            batches = [[store[start : start + batch]] for start in range(done, count - batch + 1, batch)]
            figures += [
                row for rows in trials.each(lambda one: batch_figures(one, probability), batches) for row in rows
            ]
        shortfall = _shortfall(figures, digits, trials.plan.has_variance)
        if shortfall <= 1 or count == most:
            return Run(store[:count], standard_errors(figures), shortfall <= 1 and len(figures) > 1)
        shown = max(shown, count / most, 1 / shortfall**2)
        done, count = count, min(2 * count if sobol else count + step * (1 + count // (8 * step)), most)
