"""What is kept of the trials: their moments, and the tails in which a coverage interval can end (JCGM 101 7.7).

Sorting every trial would take longer than drawing it, and holding them all would take the memory. A short pilot
run says where the tails begin; only the trials beyond those cuts are kept and sorted, and the intervals are the
very ones that a full sort gives.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from budgets.engine.propagation.shapes import Array
from budgets.engine.results.simulation import TrialsHistogram

PILOT_TRIALS = 8192
# The cuts lie this many standard errors, and some ranks more, further in than the interval can reach.
_MARGIN, _SPARE_RANKS = 7, 30
_BINS = 60
# Enough for a smooth picture.
HISTOGRAM_TRIALS = 2**18
_CHUNK = 65_536


class Block(NamedTuple):
    """Some trials, sifted. The sums are of deviations from the sieve's start, in units of its width."""

    trials: int
    finite: int
    total: float
    squares: float
    lows: Array
    highs: Array
    # 0 where the block is left out of the histogram.
    bins: NDArray[np.int64] | int


@dataclass(frozen=True)
class Sieve:
    probability: float
    # With infinite cuts, every trial is kept among the lows.
    low_cut: float
    high_cut: float
    # The histogram's range: the bulk of the trials, since long tails would squeeze it to a line.
    start: float
    width: float

    @classmethod
    def from_pilot(cls, pilot: Array, probability: float, trials: int) -> "Sieve":
        ordered = np.sort(pilot[np.isfinite(pilot)])
        n = len(ordered)
        if n < 2:
            return cls(probability, math.inf, math.inf, 0.0, 0.0)
        tail = 1 - probability
        error = math.sqrt(tail * probability * (1 + len(pilot) / trials) / n)
        rank = math.ceil(n * (tail + _MARGIN * error) + _SPARE_RANKS * max(1, len(pilot) / trials))
        cuts = (float(ordered[rank]), float(ordered[-1 - rank])) if 2 * rank < n - 1 else (math.inf, math.inf)
        least, low, high, most = (float(ordered[int(share * (n - 1))]) for share in (0.0005, 0.025, 0.975, 0.9995))
        reach = (high - low) / 2
        start, end = max(least - reach / 10, low - reach), min(most + reach / 10, high + reach)
        return cls(probability, *cuts, start, end - start)

    def sift(self, values: Array, with_histogram: bool) -> Block:
        """Overwrites `values`."""
        trials = len(values)
        is_finite = np.isfinite(values)
        if not is_finite.all():
            values = values[is_finite]
        lows, highs = values.compress(values < self.low_cut), values.compress(values > self.high_cut)
        values -= self.start
        values /= self.width or 1
        bins: NDArray[np.int64] | int = 0
        if with_histogram:
            places = (np.clip(values * _BINS, -1, _BINS) + 1).astype(np.intp)
            bins = np.bincount(places, minlength=_BINS + 2)[1:-1]
        total = float(values.sum())
        return Block(trials, len(values), total, float(np.square(values, out=values).sum()), lows, highs, bins)


class Tally:
    """Blocks added up, in a fixed order."""

    def __init__(self, sieve: Sieve, most_trials: int, blocks: Iterable[Block] = ()) -> None:
        self.sieve = sieve
        self.trials = self.finite = 0
        self._total = self._squares = 0.0
        self._bins = np.zeros(_BINS, dtype=np.int64)
        # Lows fill it from the front and highs from the back. Memory is taken only as it is written.
        self._kept = np.empty(most_trials)
        self._lows, self._highs = 0, most_trials
        for block in blocks:
            self.add(block)

    def add(self, block: Block) -> None:
        self.trials += block.trials
        self.finite += block.finite
        self._total += block.total
        self._squares += block.squares
        self._bins += block.bins
        self._kept[self._lows : self._lows + len(block.lows)] = block.lows
        self._kept[self._highs - len(block.highs) : self._highs] = block.highs
        self._lows += len(block.lows)
        self._highs -= len(block.highs)

    def as_block(self) -> Block:
        return Block(self.trials, self.finite, self._total, self._squares, *self.tails, self._bins)

    @property
    def tails(self) -> tuple[Array, Array]:
        return self._kept[: self._lows], self._kept[self._highs :]

    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""
        scale = self.sieve.width or 1
        shift = self._total / self.finite
        variance = max(self._squares - self._total * shift, 0) / (self.finite - 1)
        return self.sieve.start + shift * scale, scale * math.sqrt(variance)

    @property
    def _choices(self) -> int:
        """How many intervals hold the probability: one begins at each of the lowest ranks."""
        return self.finite - min(int(self.sieve.probability * self.finite + 0.5), self.finite - 1)

    def symmetric_interval(self) -> list[float]:
        """Needs no sort."""
        lows, highs = self.tails
        highs = lows if math.isinf(self.sieve.high_cut) else highs
        below = (self._choices + 1) // 2 - 1
        ends = []
        for tail, rank, cut in (
            (lows, below, self.sieve.low_cut),
            (highs, len(highs) - self._choices + below, self.sieve.high_cut),
        ):
            if is_kept := 0 <= rank < len(tail):
                tail.partition(rank)
            # Where many trials give one value, the cut is that value, and so are the ranks that were not kept.
            ends.append(float(tail[rank]) if is_kept else cut)
        return ends

    def intervals_of_sorted_tails(self) -> tuple[list[float], list[float]]:
        """The probabilistically symmetric interval, and the shortest."""
        lows, highs = self.tails
        choices = self._choices
        highs = lows if math.isinf(self.sieve.high_cut) else highs

        def ends(first: int, last: int) -> tuple[Array, Array]:
            low = lows[first:last]
            high = highs[max(len(highs) - choices + first, 0) : max(len(highs) - choices + last, 0)]
            if len(low) < last - first or len(high) < last - first:
                low = np.append(low, np.full(last - first - len(low), self.sieve.low_cut))
                high = np.append(np.full(last - first - len(high), self.sieve.high_cut), high)
            return low, high

        candidates = []
        for first in range(0, choices, _CHUNK):
            low, high = ends(first, min(first + _CHUNK, choices))
            best = np.argmin(high - low)
            candidates.append([float(low[best]), float(high[best])])
        below = (choices + 1) // 2 - 1
        return [float(end[0]) for end in ends(below, below + 1)], min(candidates, key=lambda pair: pair[1] - pair[0])

    def histogram(self) -> TrialsHistogram:
        return {"range": [self.sieve.start, self.sieve.start + self.sieve.width], "counts": self._bins.tolist()}
