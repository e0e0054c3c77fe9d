"""A budget's biases at a routine result."""

from budgets.engine.claim.profile import Profile
from budgets.engine.errors import DocumentError
from budgets.engine.result_parts import Result


def biases_at(profile: Profile, x: float, level: float) -> list[Result]:
    """Those of the nearest point. `effect` is taken to this result where that can be done; `at` says where it holds."""
    anchor = profile.nearest(level)
    found = []
    for bias in anchor.result.get("biases", ()):
        value, growth = anchor.result["value"], None
        if bias.get("is_of_result", True):
            growth = abs(x / value) if bias["relative"] and value else 1.0
        elif profile.varies and (sensitivity := anchor.result["inputs"][bias["symbol"]]["sensitivity"]):
            try:
                values = anchor.variant.values_at(level)
                growth = abs(anchor.variant.sensitivities(values).get(bias["symbol"], 0.0) / sensitivity)
                is_relative_to_it = bias["relative"] and (own := anchor.variant.estimates[bias["symbol"]])
                growth *= abs(values[bias["symbol"]] / own) if is_relative_to_it else 1
            except DocumentError:
                growth = None
        found.append(bias if growth is None else bias | {"effect": bias["effect"] * growth, "at": x})
    return found
