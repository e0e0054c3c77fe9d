"""The CMC that a budget gives: its U without the calibrated item's own components (RI 4.1)."""

import numpy as np

from budgets.engine import points
from budgets.engine.budget_result import budget_result
from budgets.engine.document.budget import Budget, MonteCarlo
from budgets.engine.document.stating import Rounding
from budgets.engine.document.validation import parse_budget
from budgets.engine.json_data import Json
from budgets.engine.propagation.measurement import prepare
from budgets.engine.propagation.monte_carlo.simulation import Resources
from budgets.engine.results.capability import CapabilityEntryResult, CapabilityResult
from budgets.engine.statements.rounding import round_uncertainty


def _least_at(budget: Budget) -> CapabilityEntryResult:
    # The values are fixed first, since a series that is taken out may have given one.
    values = prepare(budget).estimates
    inputs = []
    without_series = set()
    for item in budget.inputs:
        kept = [component for component in item.components if not component.of_item]
        inputs.append(item.model_copy(update={"value": values[item.symbol], "components": kept}))
        if any(component.of_item and component.observations for component in item.components):
            without_series.add(item.symbol)
    correlations = [
        correlation
        for correlation in budget.correlations
        if correlation.r is not None or without_series.isdisjoint(correlation.between)
    ]
    ideal = budget.model_copy(update={"inputs": inputs, "correlations": correlations, "cmc": None})
    settings = MonteCarlo(trials=2**17, sampling="sobol") if budget.coverage.rule == "monte_carlo" else None
    result = budget_result(prepare(ideal), settings, Resources())
    expanded = float(round_uncertainty(result["expanded"], Rounding())) if result["expanded"] else 0.0
    return {"low": result["value"], "expanded": expanded, "k": result["k"]}


def capability_of(document: Json) -> CapabilityResult:
    """As a budget's `cmc`: one figure, or with points, a table."""
    budget = parse_budget(document)
    unit = budget.measurand.unit
    with np.errstate(all="ignore"):
        if not budget.points:
            return {"unit": unit, "expanded": _least_at(budget)["expanded"]}
        entries = []
        for index in range(len(budget.points)):
            with points.at_point(budget, index) as changed:
                entries.append(_least_at(changed))
    return {"unit": unit, "entries": entries}
