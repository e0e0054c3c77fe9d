"""Whether a simulation confirms the first-order interval (JCGM 101 8)."""

import math

from budgets.engine.results.simulation import GumValidation
from budgets.engine.statements.rounding import last_place, round_to_digits


def numerical_tolerance(u: float, digits: int) -> float:
    """δ: half a unit of the last of these digits of u (JCGM 101 7.9.2)."""
    return float(f"5e{last_place(round_to_digits(u, digits)) - 1}") if u else 0.0


def validation(value: float, u: float, k: float, interval: list[float], digits: int) -> GumValidation:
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
