"""The limits and the signals of control charts (QUAM 7.13)."""

import math
from collections.abc import Sequence
from itertools import pairwise

from budgets.engine.studies.statistics import difference, mean, standard_deviation

SIGNALS = ("beyond_3s", "two_of_three", "trend", "shift")
_TREND, _SHIFT = 6, 9
# How many earlier points a signal can rest on.
MEMORY = _SHIFT - 1
# For the range of two results, in units of σ: its mean, and its warning and action limits (Nordtest TR 569).
MEAN_RANGE, RANGE_WARNING, RANGE_ACTION = 1.128, 2.833, 3.686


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
    warning_limit = RANGE_WARNING if is_a_range else 2
    return "warning" if fired or abs(z) > warning_limit else "in_control"


def signals(values: Sequence[float], distances: Sequence[float]) -> list[list[str]]:
    """Those that fire at each point. Each distance is from that point's own limits."""
    steps = [(after > before) - (after < before) for before, after in pairwise(values)]
    by_point = []
    for index, z in enumerate(distances):
        side = math.copysign(1, z)
        run = steps[max(index - _TREND + 1, 0) : index]
        fired = (
            abs(z) > 3,
            abs(z) > 2 and any(side * other > 2 for other in distances[max(index - 2, 0) : index]),
            abs(sum(run)) == _TREND - 1,
            index >= MEMORY and all(side * other > 0 for other in distances[index - MEMORY : index + 1]),
        )
        by_point.append([name for name, fires in zip(SIGNALS, fired, strict=True) if fires])
    return by_point


def range_signals(distances: Sequence[float]) -> list[list[str]]:
    """A range chart has upper limits alone."""
    warned = [z > RANGE_WARNING for z in distances]
    by_point = []
    for index, z in enumerate(distances):
        fired = []
        if z > RANGE_ACTION:
            fired.append("beyond_3s")
        if warned[index] and any(warned[max(index - 2, 0) : index]):
            fired.append("two_of_three")
        by_point.append(fired)
    return by_point
