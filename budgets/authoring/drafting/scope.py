"""The points and the scope of a drafted budget, whose input x is the result as measured."""

from collections.abc import Callable

import numpy as np

from budgets.display import numbers
from budgets.engine.json_data import JsonDict

# Enough for a fit of s₀ and s₁ (QUAM E.5).
_LEVELS = 10


def across_range(
    way: str, low: float | None, high: float, split: float | None, measured: Callable[[float], float]
) -> JsonDict:
    """`measured` gives the x of a result. They differ where results are corrected for a bias."""
    follows_level = way in ("level", "recalculate")
    if low is None:
        return {} if follows_level else {"scope": {"apply": way, "varies": "x"}}
    scope: JsonDict = {"range": [low, high], "apply": way, "varies": "x"}
    if split is not None:
        # u does not fall with the level and u/x does not rise, so the point at the split is safe for both parts.
        levels = [low, split, high]
        parts = (([low, split], "constant"), ([split, high], "relative"))
        ranges: list[JsonDict] = [{"range": ends, "apply": part, "point": numbers.exact(split)} for ends, part in parts]
        scope |= {"apply": "ranges", "ranges": ranges}
    elif follows_level:
        spread = np.geomspace(low, high, _LEVELS) if low > 0 else np.linspace(low, high, _LEVELS)
        rounded = (float(f"{level:.3g}") for level in spread[1:-1])
        levels = [low, *dict.fromkeys(level for level in rounded if low < level < high), high]
    else:
        return {"scope": scope}
    points: list[JsonDict] = [
        {"label": numbers.exact(level), "inputs": {"x": {"value": measured(level)}}} for level in levels
    ]
    return {"points": points, "scope": scope}
