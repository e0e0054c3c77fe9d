"""Correcting a routine result for the biases that its budget corrects for (QUAM 7.16)."""

import math

from budgets.engine.claim.biases import biases_of
from budgets.engine.claim.profile import Variant
from budgets.engine.claim.solving import result_of, solve
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.evidence import uncorrected_value

# The other inputs are moved by this share of themselves, to see whether the correction depends on them.
_NUDGE = 0.013


def uncorrected_values(variant: Variant) -> dict[str, float]:
    """Each input that holds a correction, with the value at which it would correct nothing."""
    correcting = {bias["symbol"] for bias in biases_of(variant.result) if bias["treatment"] == "correct"}
    neutral = {}
    for item in (item for item in variant.budget.inputs if item.symbol in correcting):
        for component in item.components:
            if component.study and component.study.IS_BIAS:
                value = uncorrected_value(component, component.study, item.unit)
                if value is not None and value != variant.estimates[item.symbol]:
                    neutral[item.symbol] = value
    return neutral


def corrected(variant: Variant, neutral: dict[str, float], varies: str | None, x: float) -> float:
    model, estimates = variant.model, variant.estimates
    if varies and varies not in neutral:
        return result_of(model, estimates | {varies: solve(model, estimates | neutral, varies, x)})
    nudged = {
        symbol: value if symbol in neutral else _nudged(value, _NUDGE / place)
        for place, (symbol, value) in enumerate(estimates.items(), 1)
    }
    after, before = result_of(model, estimates), result_of(model, estimates | neutral)
    other_after, other_before = result_of(model, nudged), result_of(model, nudged | neutral)
    is_a_factor = before and other_before and math.isclose(after / before, other_after / other_before, rel_tol=1e-9)
    is_a_term = math.isclose(after - before, other_after - other_before, rel_tol=1e-7)
    if is_a_factor and not (is_a_term and not any(neutral.values())):
        return x * after / before
    if is_a_term:
        return x + after - before
    message = _(
        "The correction depends on the level, and the budget does not name the input that changes with it. "
        "Send the corrected value."
    )
    raise DocumentError.of("invalid", message, "corrected")


def _nudged(value: float, share: float) -> float:
    return value * (1 + share) if value else share
