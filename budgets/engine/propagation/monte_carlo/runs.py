"""How many trials run, and at which points: a fixed count or until the figures settle (JCGM 101 7.9)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from budgets.engine.document.budget import MonteCarlo
from budgets.engine.propagation.monte_carlo.sobol import SobolPoints
from budgets.engine.propagation.monte_carlo.tally import HISTOGRAM_TRIALS, PILOT_TRIALS, Block, Sieve, Tally
from budgets.engine.propagation.monte_carlo.trials import Progress, Trials
from budgets.engine.propagation.monte_carlo.validation import numerical_tolerance
from budgets.engine.propagation.streams import Stream

# Independent batches or scrambles, whose scatter gives the error. JCGM 101 allows two, but two can agree by chance.
BATCHES = 8
_LEAST_BATCH = 16_384
_PILOT_KEY = (0, 0)

# For each batch: its mean, its u, and the two ends of its interval.
Figures = list[list[float]]


class Run(NamedTuple):
    tally: Tally
    # The standard errors of those four figures, where they were found.
    errors: list[float] | None = None
    is_settled: bool = True


def run(trials: Trials, settings: MonteCarlo, probability: float, most: int, progress: Progress | None) -> Run:
    # JCGM 101 7.9.4: a batch has at least 100/(1 − p) trials.
    batch = max(_LEAST_BATCH, 2 ** math.ceil(math.log2(100 / (1 - probability))))
    count = min(BATCHES * batch, most) if settings.trials == "adaptive" else settings.trials
    pilot = trials.at_random(Stream(settings.seed, *_PILOT_KEY), PILOT_TRIALS)
    sieve = Sieve.from_pilot(pilot, probability, count)
    if settings.sampling == "sobol":
        return _at_sobol_points(trials, settings, sieve, count, most, progress)
    if settings.trials == "adaptive":
        return _until_settled(trials, settings, sieve, batch, most, progress)
    return Run(Tally(sieve, count, _random_blocks(trials, settings.seed, sieve, count, trials.block, progress)))


def _random_blocks(
    trials: Trials, seed: int, sieve: Sieve, count: int, size: int, progress: Progress | None
) -> Iterator[Block]:
    def run_block(first: int) -> Block:
        values = trials.at_random(Stream(seed, first // size), min(size, count - first))
        return sieve.sift(values, with_histogram=first < HISTOGRAM_TRIALS)

    return trials.each(run_block, range(0, count, size), progress)


def _until_settled(
    trials: Trials, settings: MonteCarlo, sieve: Sieve, batch: int, most: int, progress: Progress | None
) -> Run:
    whole = Tally(sieve, most)
    blocks = []
    share_done = 0.0
    figures: Figures = []
    size = min(trials.block, batch)
    next_check = BATCHES
    for block in _random_blocks(trials, settings.seed, sieve, most, size, None):
        whole.add(block)
        blocks.append(block)
        if len(blocks) * size == batch:
            figures += _figures_of(Tally(sieve, batch, blocks))
            blocks.clear()
        if len(figures) >= next_check:
            shortfall = _shortfall(figures, settings.digits, trials.plan.has_variance)
            if shortfall <= 1:
                return Run(whole, _standard_errors(figures))
            # The error falls as the root of the count, so this says how far along we are.
            share_done = max(share_done, 1 / (shortfall * shortfall))
            next_check += 1 + next_check // 50
        if progress:
            progress(max(share_done, whole.trials / most))
    return Run(whole, _standard_errors(figures), is_settled=False)


def _at_sobol_points(
    trials: Trials, settings: MonteCarlo, sieve: Sieve, count: int, most: int, progress: Progress | None
) -> Run:
    """An adaptive run begins again with twice the points, since a scramble is even only as a whole."""
    is_adaptive = settings.trials == "adaptive"
    while True:
        report = _held_at(progress, count / most) if progress and is_adaptive else progress
        scrambles = _scramble_tallies(trials, settings.seed, sieve, count, report)
        figures = [row for tally in scrambles for row in _figures_of(tally)]
        is_settled = not is_adaptive or _shortfall(figures, settings.digits, trials.plan.has_variance) <= 1
        if is_settled or count == most:
            # Each is let go as soon as it is copied.
            whole = Tally(sieve, count, (scrambles.pop().as_block() for _number in range(BATCHES)))
            return Run(whole, _standard_errors(figures), is_settled)
        count = min(2 * count, most)


def _scramble_tallies(trials: Trials, seed: int, sieve: Sieve, count: int, progress: Progress | None) -> list[Tally]:
    counts = [(count + number) // BATCHES for number in range(BATCHES)]
    points = SobolPoints(trials, seed, BATCHES, counts[-1])
    tallies = [Tally(sieve, size) for size in counts]

    def run_block(start: int) -> list[Block]:
        rows = zip(points.block(start), counts, strict=True)
        return [sieve.sift(row[: size - start], start < HISTOGRAM_TRIALS / BATCHES) for row, size in rows]

    for blocks in trials.each(run_block, points.starts, progress):
        for tally, block in zip(tallies, blocks, strict=True):
            tally.add(block)
    return tallies


def _held_at(progress: Progress, share: float) -> Progress:
    return lambda _done: progress(share)


def _figures_of(tally: Tally) -> Figures:
    return [[*tally.moments(), *tally.symmetric_interval()]] if tally.finite > 1 else []


def _standard_errors(figures: Figures) -> list[float] | None:
    if len(figures) < 2:
        return None
    deviations = np.subtract(figures, figures[0])
    deviations -= deviations.mean(axis=0)
    return (np.hypot.reduce(deviations, axis=0) / math.sqrt(len(figures) * (len(figures) - 1))).tolist()


def _shortfall(figures: Figures, digits: int, has_variance: bool) -> float:
    """Twice the worst standard error over δ, half a unit of u's second digit: the figures are settled at 1 or less."""
    if not (errors := _standard_errors(figures)):
        return math.inf
    _mean, u, low, high = np.transpose(figures)
    # With no variance, the mean and u never settle, and the interval's size size sets δ.
    scale = float(np.hypot.reduce(u) / math.sqrt(len(u)) if has_variance else np.mean(high - low) / 4)
    worst = max(errors if has_variance else errors[2:])
    if not math.isfinite(scale + worst):
        return math.inf
    return 2 * worst / numerical_tolerance(scale, max(digits, 2)) if worst and scale else 0.0
