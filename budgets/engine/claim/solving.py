"""Which input changes with the level, and the value of it at which the model gives a result."""

import math
from collections.abc import Mapping

import numpy as np

from budgets.engine.document.budget import Budget
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.model.system import Model
from budgets.engine.propagation.levels import at_level

_STEPS, _HALVINGS = 100, 60
_CLOSE_ENOUGH = 1e-9
# A step that gains less than this share is creeping towards the edge of the model's domain, or a turning point.
_LEAST_GAIN = 1e-6


def varying_input(budget: Budget) -> str | None:
    """As the scope names it. Points that differ in the value of one input, and in nothing else, name it too."""
    if not (scope := budget.scope):
        return None
    if named := scope.varies or scope.reading:
        return named
    changes = {
        (symbol, change.components is None) for point in budget.points for symbol, change in point.inputs.items()
    }
    if len(changes) != 1:
        return None
    [(symbol, is_value_alone)] = changes
    is_in_model = any(item.symbol == symbol and item.sensitivity is None for item in budget.inputs)
    return symbol if is_value_alone and is_in_model else None


def with_values(budget: Budget, values: Mapping[str, float]) -> Budget:
    inputs = [at_level(item, values[item.symbol]) if item.symbol in values else item for item in budget.inputs]
    return budget.model_copy(update={"inputs": inputs})


def result_of(model: Model, values: Mapping[str, float]) -> float:
    return float(model.value({symbol: np.float64(value) for symbol, value in values.items()}))


def solve(model: Model, estimates: Mapping[str, float], symbol: str, result: float) -> float:
    """By Newton's method from the input's own value, so that of several roots the budget's own branch is taken."""
    values = {name: np.float64(value) for name, value in estimates.items()}

    def miss_at(value: np.float64) -> np.float64:
        return model.value({**values, symbol: value}) - result

    value = values[symbol]
    miss = miss_at(value)
    allowed = _CLOSE_ENOUGH * (abs(result) or abs(miss))
    for _step in range(_STEPS):
        step = miss / model.gradient({**values, symbol: value}).get(symbol, np.float64(0))
        if not miss or not math.isfinite(step) or abs(step) <= 4 * math.ulp(value):
            break
        # A whole step may overshoot, or leave the model's domain.
        tries = (value - step / 2**halvings for halvings in range(_HALVINGS))
        nearer = next((tried for tried in tries if abs(miss_at(tried)) < abs(miss)), None)
        if nearer is None:
            break
        before = miss
        value = nearer
        miss = miss_at(value)
        if abs(miss) > (1 - _LEAST_GAIN) * abs(before):
            break
    if not abs(miss) <= max(allowed, 16 * math.ulp(result_of(model, estimates))):
        message = _("No value of {symbol} gives the result {result}.", symbol=symbol, result=result)
        raise DocumentError.of("not_finite", message)
    return float(value)
