"""A budget's biases at a routine result."""

from budgets.engine.claim.profile import Anchor, Profile
from budgets.engine.errors import DocumentError
from budgets.engine.results.biases import BiasResult
from budgets.engine.results.budget import BudgetResult


def biases_of(result: BudgetResult) -> list[BiasResult]:
    if "biases" in result:
        return result["biases"]
    return []


def is_of_result(bias: BiasResult) -> bool:
    """Engine 1.0 took every bias as the result's."""
    return "is_of_result" not in bias or bias["is_of_result"]


def biases_at(profile: Profile, x: float, level: float) -> list[BiasResult]:
    """Those of the nearest point. `effect` is taken to this result where that can be done; `at` says where it holds."""
    anchor = profile.nearest(level)
    biases = []
    for bias in biases_of(anchor.result):
        growth = None
        if is_of_result(bias):
            value = anchor.result["value"]
            growth = abs(x / value) if bias["relative"] and value else 1.0
        elif profile.varies:
            growth = _growth_through_model(bias, anchor, level)
        biases.append(bias if growth is None else {**bias, "effect": bias["effect"] * growth, "at": x})
    return biases


def _growth_through_model(bias: BiasResult, anchor: Anchor, level: float) -> float | None:
    """How many times larger the effect of an input's bias is at the level than at the anchor, where that is known."""
    symbol, variant = bias["symbol"], anchor.variant
    sensitivity = anchor.result["inputs"][symbol]["sensitivity"]
    if not sensitivity:
        return None
    try:
        values = variant.values_at(level)
        growth = abs(variant.sensitivities(values).get(symbol, 0.0) / sensitivity)
    except DocumentError:
        return None
    if bias["relative"] and variant.estimates[symbol]:
        growth *= abs(values[symbol] / variant.estimates[symbol])
    return growth
