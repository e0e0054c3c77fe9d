"""What to improve: where the uncertainty comes from, and what would bring it to a target."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any, get_args

import numpy as np

from budgets.engine.document.budget import Target
from budgets.engine.document.component import Category
from budgets.engine.propagation.first_order import FirstOrder, Term, from_contributions, welch_satterthwaite
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.statements.rounding import decimal_uncertainty
from budgets.engine.studies.statistics import f_limit, mean, standard_deviation

UNASSIGNED = "unassigned"
_REFINEMENTS = 5


def _group_uncertainties(measurement: Measurement, first: FirstOrder, groups: list[str]) -> dict[str, float]:
    """The u that each group of variables causes, with the correlations inside it."""
    dependence, scale = measurement.dependence, max(map(abs, first.effects), default=0) or 1.0
    effects = [effect / scale for effect in first.effects]
    variances: dict[str, float] = defaultdict(float)
    for group, effect in zip(groups, effects, strict=True):
        variances[group] += effect * effect
    for (a, b), r in dependence.paired.items():
        if groups[a] == groups[b]:
            variances[groups[a]] += 2 * r * effects[a] * effects[b]

    def parts(index: int) -> dict[str, float]:
        """A stated r ties whole inputs; each group takes its share of an input's variance."""
        shares: dict[str, float] = defaultdict(float)
        for owner in set(dependence.owners[index]) if dependence.u[index] else ():
            share = (dependence.variables[owner].loads[index] / dependence.u[index]) ** 2
            shares[groups[owner]] += float(share * first.contributions[index] / scale)
        return shares

    for (a, b), r in dependence.stated.items():
        others = parts(b)
        for group, part in parts(a).items():
            variances[group] += 2 * r * part * others[group]
    return {group: scale * math.sqrt(max(variance, 0)) for group, variance in variances.items()}


def subtotals(measurement: Measurement, first: FirstOrder) -> dict[str, Any]:
    """By type of evaluation, and by the five sources of RI appendix А."""

    def table(names: tuple[str, ...], groups: list[str]) -> dict[str, Any]:
        u = dict.fromkeys(names, 0.0) | _group_uncertainties(measurement, first, groups)
        return {name: {"u": u[name], "percent": 100 * (u[name] / first.u) ** 2 if first.u else 0.0} for name in names}

    standards = measurement.variable_standards
    return {
        "type": table(("A", "B"), [standard.type for standard in standards]),
        "category": table(
            (*get_args(Category), UNASSIGNED), [own.component.category or UNASSIGNED for own in standards]
        ),
    }


def replicate_check(measurement: Measurement, first: FirstOrder, values: list[float]) -> dict[str, Any]:
    """A one-sided F test: do results of the whole procedure scatter more than type A predicts (RI 6.3)?"""
    standards = measurement.variable_standards
    predicted = _group_uncertainties(measurement, first, [standard.type for standard in standards]).get("A", 0.0)
    type_a = [term for term in first.terms if any(standards[member].type == "A" for member in term.members)]
    dof = welch_satterthwaite(Term(min(term.u, predicted), term.dof) for term in type_a)
    s, n = standard_deviation(values), len(values)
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
) -> dict[str, Any]:
    """`k_of` gives the coverage factor of a changed budget: a smaller input can change the rule, and so k."""
    goal = target.expanded or (target.expanded_relative or 0) * abs(measurement.value)
    needed = {}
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
    own, without = float(first.contributions[index]), changed(0)
    cross = float(measurement.dependence.r[index] @ without.contributions) / own
    rest = float(np.square(without.u / own))
    found, factors_k = [], [k_of(without), k_of(first)]
    tried: set[float] = set()
    while factors_k and len(tried) < _REFINEMENTS:
        if (k := factors_k.pop()) in tried:
            continue
        tried.add(k)
        factor = float(np.sqrt(cross * cross - rest + np.square(goal / k / own)) - cross)
        if 0 <= factor < math.inf:
            factors_k.append(k_then := k_of(changed(factor)))
            if k_then <= k:
                found.append(factor)
    return max(found, default=None)
