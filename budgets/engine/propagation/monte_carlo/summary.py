"""The figures of a simulation (JCGM 101 7.6, 7.7), and whether they confirm the first order (JCGM 101 8)."""

import math
from typing import Any

import numpy as np

from budgets.engine.propagation.shapes import Array
from budgets.engine.statements.rounding import last_place, round_to_digits

_BINS = 60
_CHUNK = 65_536


def sorted_finite(values: Array) -> Array:
    """Sorts in place, and leaves off the trials that had no value."""
    values.sort()
    return values[: np.searchsorted(values, np.inf)]


def moments(ordered: Array) -> tuple[float, float]:
    """The mean and the standard deviation, about the median and in chunks, to keep digits and memory."""
    centre = float(ordered[len(ordered) // 2])
    scale = float(ordered[-1] - ordered[0]) or 1.0
    total = squares = 0.0
    for start in range(0, len(ordered), _CHUNK):
        deviations = (ordered[start : start + _CHUNK] - centre) / scale
        total += float(deviations.sum())
        squares += float(np.square(deviations, out=deviations).sum())
    shift = total / len(ordered)
    return centre + shift * scale, scale * math.sqrt(max(squares - total * shift, 0) / (len(ordered) - 1))


def _span(count: int, probability: float) -> int:
    return min(int(probability * count + 0.5), count - 1)


def symmetric_interval(ordered: Array, probability: float) -> list[float]:
    span = _span(len(ordered), probability)
    low = (len(ordered) - span + 1) // 2 - 1
    return [float(ordered[low]), float(ordered[low + span])]


def shortest_interval(ordered: Array, probability: float) -> list[float]:
    span = _span(len(ordered), probability)
    lows, highs = ordered[: len(ordered) - span], ordered[span:]
    candidates = (
        start + int(np.argmin(highs[start : start + _CHUNK] - lows[start : start + _CHUNK]))
        for start in range(0, len(lows), _CHUNK)
    )
    best = min(candidates, key=lambda index: highs[index] - lows[index])
    return [float(lows[best]), float(highs[best])]


def histogram(ordered: Array, interval: list[float]) -> dict[str, Any]:
    """Equal bins over the bulk of the trials; long tails would squeeze it to a line."""
    low, high = symmetric_interval(ordered, 0.999)
    reach = (interval[1] - interval[0]) / 2
    low, high = min(max(low, interval[0] - reach), interval[0]), max(min(high, interval[1] + reach), interval[1])
    places = np.searchsorted(ordered, np.linspace(low, high, _BINS + 1))
    places[-1] = np.searchsorted(ordered, high, side="right")
    return {"range": [low, high], "counts": np.diff(places).tolist()}


def numerical_tolerance(u: float, digits: int) -> float:
    """δ: half a unit of the last of these digits of u (JCGM 101 7.9.2)."""
    return float(f"5e{last_place(round_to_digits(u, digits)) - 1}") if u else 0.0


def validation(value: float, u: float, k: float, interval: list[float], digits: int) -> dict[str, Any]:
    gum = [value - k * u, value + k * u]
    distances = [abs(ours - simulated) for ours, simulated in zip(gum, interval, strict=True)]
    tolerance = numerical_tolerance(u, digits)
    return {
        "gum_interval": gum,
        "gum_k": k,
        "distances": distances,
        "tolerance": tolerance,
        "confirms_gum": max(distances) <= tolerance + 8 * math.ulp(value),
    }
