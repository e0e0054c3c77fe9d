"""The uncertainty of one result: all that is needed to state it, and to hold it against a limit."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from budgets.engine.document.stating import Rounding
from budgets.engine.propagation.shapes import cumulative, quantile
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements.rounding import rounding_over

# The normal scores at which a simulation's quantiles are kept.
SCORES = np.linspace(-4, 4, 65)


class Trials(NamedTuple):
    """The shape of a simulated result. It is stretched on each side to fit the interval that it goes with."""

    # From the value, at each of SCORES; and those of the ends of its own interval.
    deviations: Sequence[float]
    below: float
    above: float

    def mirrored(self) -> "Trials":
        return Trials([-deviation for deviation in reversed(self.deviations)], self.above, self.below)


class Uncertainty(NamedTuple):
    u: float
    dof: float
    # Under the rule `monte_carlo` it is U/u, so that it gives U.
    k: float
    probability: float
    printed_probability: float
    # From the value to the ends of its interval.
    below: float
    above: float
    trials: Trials | None = None
    # The CMC at this level, and whether the interval was widened to it.
    cmc: float = 0.0
    is_raised: bool = False
    warnings: tuple[ResultWarning, ...] = ()

    @property
    def expanded(self) -> float:
        return max(self.below, self.above)

    def times(self, factor: float) -> Self:
        """That of a result which is this many times as large. A negative one has the sides changed over."""
        size = abs(factor)
        is_mirrored = factor < 0
        below, above = (self.above, self.below) if is_mirrored else (self.below, self.above)
        trials = self.trials.mirrored() if self.trials and is_mirrored else self.trials
        return self._replace(
            u=size * self.u, below=size * below, above=size * above, trials=trials, cmc=size * self.cmc
        )

    def never_below(self, cmc: float) -> Self:
        is_raised = min(self.below, self.above) < cmc * (1 - 1e-11)
        return self._replace(below=max(self.below, cmc), above=max(self.above, cmc), cmc=cmc, is_raised=is_raised)

    def warned(self, *warnings: ResultWarning) -> Self:
        return self._replace(warnings=(*self.warnings, *warnings))

    def rounded_by(self, rounding: Rounding) -> Rounding:
        return rounding_over(self.cmc, self.expanded, rounding) if self.expanded else rounding

    def share_between(self, low: float, high: float) -> float:
        """The probability that the true value lies between these deviations from the result."""
        dof = math.inf if self.trials else self.dof
        low, high = self._score_of(low), self._score_of(high)
        # Taken in the nearer tail, where a small share keeps its digits.
        return (
            cumulative(-low, dof) - cumulative(-high, dof) if low > 0 else cumulative(high, dof) - cumulative(low, dof)
        )

    def deviation_at(self, share: float) -> float:
        """The deviation from a simulated result that has this share of the trials below it."""
        return float(np.interp(quantile(share), SCORES, self._deviations()))

    def _score_of(self, deviation: float) -> float:
        if not self.trials:
            # Where the CMC is stated, nothing may claim less than it does.
            return deviation / (self.expanded / self.k if self.is_raised else self.u)
        return float(np.interp(deviation, self._deviations(), SCORES, left=-math.inf, right=math.inf))

    def _deviations(self) -> list[float]:
        deviations, below, above = self.trials or Trials([], 0, 0)
        # Where the value is outside its own interval, there is only one side to go by.
        if min(below, above, self.below, self.above) <= 0:
            down = up = self.expanded / (max(below, above) or 1)
        else:
            down, up = self.below / below, self.above / above
        return [deviation * (down if deviation < 0 else up) for deviation in deviations]
