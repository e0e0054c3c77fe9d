"""What to improve: where the uncertainty comes from, and what would bring it to a target."""

import math
from collections.abc import Callable
from typing import get_args

import numpy as np

from budgets.engine.document.budget import Target
from budgets.engine.document.component import Category
from budgets.engine.propagation.components import Standard
from budgets.engine.propagation.first_order import FirstOrder, from_contributions
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.shares import part_of_u
from budgets.engine.propagation.variables import Variable, build_dependence
from budgets.engine.results.checks import ReplicateCheckResult, TargetInput, TargetResult
from budgets.engine.results.inputs import SubtotalResult, SubtotalsResult
from budgets.engine.statements.rounding import decimal_uncertainty
from budgets.engine.studies.statistics import f_limit, mean, standard_deviation

UNASSIGNED = "unassigned"
_REFINEMENTS = 5


def subtotals(measurement: Measurement, first: FirstOrder) -> SubtotalsResult:
    """By type of evaluation, and by the five sources of RI appendix А."""
    dependence = measurement.dependence

    def table(names: tuple[str, ...], groups: list[str]) -> dict[str, SubtotalResult]:
        members = {name: [index for index, group in enumerate(groups) if group == name] for name in names}
        u = {name: part_of_u(dependence, first.contributions, first.effects, members[name])[0] for name in names}
        return {name: {"u": u[name], "percent": 100 * (u[name] / first.u) ** 2 if first.u else 0.0} for name in names}

    standards = dependence.standards
    return {
        "type": table(("A", "B"), [standard.type for standard in standards]),
        "category": table(
            (*get_args(Category), UNASSIGNED), [standard.component.category or UNASSIGNED for standard in standards]
        ),
    }


def _scatters(variable: Variable, standard: Standard) -> bool:
    """A bias, and the standards of a line, are the same in every result, though their u may be type A."""
    study = standard.component.study
    is_bias = study is not None and (study.IS_BIAS or study.includes_bias)
    return standard.type == "A" and not is_bias and not (variable.line and math.isinf(variable.dof))


def replicate_check(measurement: Measurement, first: FirstOrder, values: list[float]) -> ReplicateCheckResult:
    """A one-sided F test: do results of the whole procedure scatter more than type A predicts (RI 6.3)?"""
    dependence = build_dependence(measurement.budget, measurement.standards, split_every_line=True)
    effects = from_contributions(dependence, first.contributions).effects
    scattering = [
        index
        for index, pair in enumerate(zip(dependence.variables, dependence.standards, strict=True))
        if _scatters(*pair)
    ]
    predicted, dof = part_of_u(dependence, first.contributions, effects, scattering)
    s = standard_deviation(values)
    n = len(values)
    critical = f_limit(n - 1, dof)
    f = (s / predicted) * (s / predicted) if predicted else math.inf
    return {
        "n": n,
        "mean": mean(values),
        "s": s,
        "predicted": predicted,
        "f": f if math.isfinite(f) else None,
        "f_critical": critical,
        "scatter_exceeds": bool(s > 0 and f > critical),
    }


def target_check(
    measurement: Measurement, first: FirstOrder, target: Target, expanded: float, k_of: Callable[[FirstOrder], float]
) -> TargetResult:
    """`k_of` gives the coverage factor of a changed budget: a smaller input can change the rule, and so k."""
    goal = target.expanded or (target.expanded_relative or 0) * abs(measurement.value)
    needed: dict[str, TargetInput] = {}
    for index, symbol in enumerate(measurement.estimates):
        if first.contributions[index]:
            factor = _largest_factor(measurement, first, index, goal, k_of)
            needed[symbol] = {"u": None if factor is None else factor * float(measurement.dependence.u[index])}
    return {"expanded": goal, "met": decimal_uncertainty(expanded) <= decimal_uncertainty(goal), "inputs": needed}


def _largest_factor(
    measurement: Measurement, first: FirstOrder, index: int, goal: float, k_of: Callable[[FirstOrder], float]
) -> float | None:
    """By how much this input's u may be multiplied for U to meet the goal, with all else as it is."""

    def changed(factor: float) -> FirstOrder:
        contributions = first.contributions.copy()
        contributions[index] *= factor
        return from_contributions(measurement.dependence, contributions)

    # In units of this input's contribution, u² = factor² + 2·factor·cross + rest.
    contribution = float(first.contributions[index])
    without = changed(0)
    cross = float(measurement.dependence.r[index] @ without.contributions) / contribution
    rest = float(np.square(without.u / contribution))
    meeting_goal = []
    factors_k = [k_of(without), k_of(first)]
    tried: set[float] = set()
    while factors_k and len(tried) < _REFINEMENTS:
        k = factors_k.pop()
        if k in tried:
            continue
        tried.add(k)
        factor = float(np.sqrt(cross * cross - rest + np.square(goal / k / contribution)) - cross)
        if 0 <= factor < math.inf:
            k_then = k_of(changed(factor))
            factors_k.append(k_then)
            if k_then <= k:
                meeting_goal.append(factor)
    return max(meeting_goal, default=None)
