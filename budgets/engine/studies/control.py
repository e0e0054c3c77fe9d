"""Control charts (QUAM 7.13)."""

import math
from collections.abc import Sequence
from itertools import pairwise

from scipy import special

from budgets.engine.document.study import Control
from budgets.engine.studies.statistics import (
    SIGNIFICANCE,
    Figures,
    difference,
    mean,
    outcome,
    scale_of,
    standard_deviation,
)
from budgets.engine.warning_texts import ResultWarning, warning_of

SIGNALS = ("beyond_3s", "two_of_three", "trend", "shift")
_TREND, _SHIFT = 6, 9
# How many earlier points a signal can rest on.
MEMORY = _SHIFT - 1
# For the range of two results, in units of σ: its mean, and its warning and action limits (Nordtest TR 569).
MEAN_RANGE, RANGE_WARNING, RANGE_ACTION = 1.128, 2.833, 3.686
# The chance below which one far result is a gross error.
_GROSS = 0.001


def distance(value: float, centre: float, sigma: float) -> float:
    """In units of σ, without the binary noise that would decide a point which lies on a limit."""
    return round(difference(value, centre) / sigma, 9) if sigma else 0.0


def range_of(first: float, second: float, in_per_cent: bool) -> float:
    return abs(difference(first, second)) * (200 / abs(first + second) if in_per_cent else 1)


def limits_from(charted: Sequence[float], are_ranges: bool) -> tuple[float | None, float]:
    """The centre line, which a chart of ranges does not need, and σ of one result."""
    return (None, mean(charted) / MEAN_RANGE) if are_ranges else (mean(charted), standard_deviation(charted))


def state_of(z: float, fired: Sequence[str], is_a_range: bool) -> str:
    """A trend or a shift is worth a look, but does not stop the work (Nordtest TR 569)."""
    if "beyond_3s" in fired or "two_of_three" in fired:
        return "out_of_control"
    return "warning" if fired or abs(z) > (RANGE_WARNING if is_a_range else 2) else "in_control"


def signals(values: Sequence[float], distances: Sequence[float]) -> list[list[str]]:
    """Those that fire at each point. Each distance is from that point's own limits."""
    steps = [(after > before) - (after < before) for before, after in pairwise(values)]
    found = []
    for index, z in enumerate(distances):
        side, run = math.copysign(1, z), steps[max(index - _TREND + 1, 0) : index]
        fired = (
            abs(z) > 3,
            abs(z) > 2 and any(side * other > 2 for other in distances[max(index - 2, 0) : index]),
            abs(sum(run)) == _TREND - 1,
            index >= MEMORY and all(side * other > 0 for other in distances[index - MEMORY : index + 1]),
        )
        found.append([name for name, fires in zip(SIGNALS, fired, strict=True) if fires])
    return found


def range_signals(distances: Sequence[float]) -> list[list[str]]:
    """A range chart has upper limits alone."""
    warned = [z > RANGE_WARNING for z in distances]
    return [
        ["beyond_3s"] * (z > RANGE_ACTION)
        + ["two_of_three"] * (warned[index] and any(warned[max(index - 2, 0) : index]))
        for index, z in enumerate(distances)
    ]


def _is_more_than_chance(count: int, distances: Sequence[float]) -> bool:
    """A long series in control has a few results beyond 3σ, so their count is tested; but it has none far beyond."""
    n, furthest = len(distances), max(map(abs, distances))
    as_many = special.bdtrc(count - 1, n, 2 * special.ndtr(-3))
    as_far = n * 2 * special.ndtr(-furthest)
    return bool(as_many < SIGNIFICANCE or as_far < _GROSS)


def control(study: Control, warnings: list[ResultWarning]) -> Figures:
    values = study.values
    own_mean, s = mean(values), standard_deviation(values)
    centre, sigma = own_mean if study.centre is None else study.centre, study.sigma or s
    distances = [distance(value, centre, sigma) for value in values]
    fired = signals(values, distances)
    by_name = {name: [index for index, own in enumerate(fired) if name in own] for name in SIGNALS}
    if (beyond := by_name["beyond_3s"]) and _is_more_than_chance(len(beyond), distances):
        warnings.append(warning_of("beyond_action_limits", count=len(beyond)))
    stated = outcome(own_mean, s / scale_of(own_mean, study.relative), len(values) - 1, study.relative)
    return {**stated, "n": len(values), "mean": own_mean, "s": s, "centre": centre, "sigma": sigma, "signals": by_name}
