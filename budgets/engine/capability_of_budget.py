"""The CMC that a budget gives: its U without the calibrated item's own components (RI 4.1)."""

from typing import Any

import numpy as np

from budgets.engine import points
from budgets.engine.budget_result import budget_result
from budgets.engine.document.budget import Budget, MonteCarlo
from budgets.engine.document.stating import Rounding
from budgets.engine.document.validation import parse_budget
from budgets.engine.propagation.measurement import prepare
from budgets.engine.propagation.monte_carlo.simulation import Resources
from budgets.engine.statements.rounding import round_uncertainty


def _least_at(budget: Budget) -> dict[str, float]:
    # The values are fixed first, since a series that is taken out may have given one.
    values = prepare(budget).estimates
    inputs = [
        item.model_copy(
            update={"value": values[item.symbol], "components": [own for own in item.components if not own.of_item]}
        )
        for item in budget.inputs
    ]
    changed = {
        item.symbol for item in budget.inputs if any(own.of_item and own.observations for own in item.components)
    }
    correlations = [own for own in budget.correlations if own.r is not None or changed.isdisjoint(own.between)]
    ideal = budget.model_copy(update={"inputs": inputs, "correlations": correlations, "cmc": None})
    settings = MonteCarlo(trials=2**17, sampling="sobol") if budget.coverage.rule == "monte_carlo" else None
    result = budget_result(prepare(ideal), settings, Resources())
    expanded = float(round_uncertainty(result["expanded"], Rounding())) if result["expanded"] else 0.0
    return {"low": result["value"], "expanded": expanded, "k": result["k"]}


def capability_of(document: Any) -> dict[str, Any]:
    """As a budget's `cmc`: one figure, or with points, a table."""
    budget, entries = parse_budget(document), []
    with np.errstate(all="ignore"):
        for index in range(len(budget.points)):
            with points.at_point(budget, index) as changed:
                entries.append(_least_at(changed))
        figures = {"entries": entries} if entries else {"expanded": _least_at(budget)["expanded"]}
    return {"unit": budget.measurand.unit, **figures}
