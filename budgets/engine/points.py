"""A budget across its range: at each of its points, and for the routine results in its scope."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from budgets.engine.document.budget import Budget, Input
from budgets.engine.document.range import Point, Scope
from budgets.engine.errors import DocumentError, Problem, Problems, join_path, within
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.model.parser import unknown_symbol
from budgets.engine.results import Result
from budgets.engine.statements.capability import capability_at
from budgets.engine.studies.level import fit_level
from budgets.engine.warning_texts import Caution, caution

# QUAM E.5.4.3
MOST_VARIATION = 0.15
_STEPS = 200
_NEAR = 0.5


def label_of(point: Point, index: int) -> str:
    return point.label or str(index + 1)


@contextmanager
def at_point(budget: Budget, index: int) -> Iterator[Budget]:
    """The budget with a point's keys replaced. A fault found inside gets the point's path."""
    point = budget.points[index]
    symbols = [item.symbol for item in budget.inputs]
    for symbol in point.inputs:
        if symbol not in symbols:
            with within("points", index, "inputs", excerpt(symbol)):
                raise unknown_symbol(
                    symbol, symbols, _("{symbol} is not an input of this budget.", symbol=excerpt(symbol))
                )

    def placed(problem: Problem) -> Problem:
        inside = re.fullmatch(r"inputs\.(\d+)\.(.*)", problem.path)
        own = point.inputs.get(symbols[int(inside[1])]) if inside else None
        if inside and own and (own.components is not None or not inside[2].startswith("components")):
            return replace(problem, path=join_path("points", index, "inputs", symbols[int(inside[1])], inside[2]))
        return problem if problem.code == "limit" else replace(problem, path=join_path("points", index))

    try:
        inputs = [_replaced(item, point, place) for place, item in enumerate(budget.inputs)]
        yield budget.model_copy(update={"inputs": inputs, "points": [], "scope": None, "replicates": None})
    except DocumentError as error:
        raise DocumentError([placed(problem) for problem in error.problems]) from None


def _replaced(item: Input, point: Point, place: int) -> Input:
    if not (replacement := point.inputs.get(item.symbol)):
        return item
    item = item.model_copy(update={key: getattr(replacement, key) for key in replacement.model_fields_set})
    if message := item.lacks_value():
        raise DocumentError.of("invalid", message, f"inputs.{place}.value")
    return item


def across_points(budget: Budget, points: list[Result], warnings: list[Caution]) -> Result:
    """Also lifts into `warnings` what only a point warns of."""

    def subject(warning: Caution) -> tuple[object, ...]:
        return warning["code"], warning["params"].get("symbol"), warning["params"].get("study")

    said = set(map(subject, warnings))
    for point in points:
        for warning in point["warnings"]:
            if (key := subject(warning)) not in said:
                said.add(key)
                warnings.append(caution(warning["code"], **warning["params"], point=point["label"]))
    way = budget.scope.apply if budget.scope else "constant"
    sizes = [point["expanded_relative" if way == "relative" else "expanded"] for point in points]
    if way in ("constant", "relative") and None not in sizes and (average := sum(sizes) / len(sizes)):
        variation = max(abs(size - average) for size in sizes) / average
        if variation > MOST_VARIATION * (1 + 1e-9):
            warnings.append(caution("u_varies", percent=round(100 * variation)))
    return {"points": points, "maximum_expanded": max(point["expanded_stated"] for point in points)}


def scope_of(budget: Budget, scope: Scope, result: Result, warnings: list[Caution]) -> Result:
    """The figures by which the budget applies to a routine result."""
    points = result.get("points") or [result]
    k = max(point["k"] for point in points)
    figures: Result = {"apply": scope.apply, "k": k}
    with within("scope"):
        if scope.reading and scope.reading not in result["inputs"]:
            with within("reading"):
                message = _("{symbol} is not an input of this budget.", symbol=scope.reading)
                raise unknown_symbol(scope.reading, result["inputs"], message)
        if scope.apply in ("constant", "relative"):
            figures |= _applied(scope.apply, points, k)
        elif scope.apply == "level":
            figures |= _by_level(points, warnings)
        elif scope.apply == "ranges":
            figures["ranges"] = _by_ranges(scope, result.get("points") or [], k)
    if budget.cmc and scope.apply != "model":
        figures["cmc_governs_at"] = _below_cmc(budget, {**result, "scope": figures}, scope)
        if figures["cmc_governs_at"] is not None:
            warnings.append(caution("scope_below_cmc"))
    return figures


def _cmc_at(budget: Budget, x: float) -> float:
    with suppress(DocumentError):
        return (budget.cmc and capability_at(budget.cmc, budget.measurand.unit, x)) or 0.0
    return 0.0


def _below_cmc(budget: Budget, result: Result, scope: Scope) -> float | None:
    """A level in the scope at which its figures give less than the CMC, if a search over the range finds one."""
    values = [own["value"] for own in result.get("points") or [result]]
    ranges = [part.range for part in scope.ranges] or [scope.range or [min(values), max(values)]]
    levels = [low + (high - low) * step / _STEPS for low, high in ranges for step in range(_STEPS + 1)]
    claims = ((x, by_scope(budget, result, x)) for x in levels)
    return next((x for x, claim in claims if claim and claim[1] < _cmc_at(budget, x) * (1 - 1e-9)), None)


def _applied(way: str, points: list[Result], k: float) -> Result:
    suffix = "_relative" if way == "relative" else ""
    if any(point["u" + suffix] is None for point in points):
        raise DocumentError.of("invalid", _("A result of zero has no relative uncertainty."), "apply")
    u = max(point["u" + suffix] for point in points)

    def stated(point: Result) -> float:
        return point["expanded_stated"] / (abs(point["value"]) if suffix else 1)

    # Under the rule `monte_carlo`, or with a CMC, U can exceed k·u.
    return {"u" + suffix: u, "expanded" + suffix: max(k * u, *(stated(point) for point in points))}


def _by_level(points: list[Result], warnings: list[Caution]) -> Result:
    if len({abs(point["value"]) for point in points}) < 2:
        raise DocumentError.of("invalid", _("To fit u against level, add points at two levels or more."), "apply")
    fit = fit_level([point["value"] for point in points], [point["u"] for point in points], "quadrature", warnings)
    return {"s0": fit.s0, "s1": fit.s1}


def _by_ranges(scope: Scope, points: list[Result], k: float) -> list[dict[str, Any]]:
    problems, ranges = Problems(), []
    for index, part in enumerate(scope.ranges):
        with problems.at("ranges", index):
            if len(named := [point for point in points if point["label"] == part.point]) != 1:
                message = _("Exactly one point must have the label “{label}”.", label=excerpt(part.point))
                raise DocumentError.of("invalid", message, "point")
            ranges.append({"range": part.range, "apply": part.apply, **_applied(part.apply, named, k)})
    problems.raise_any()
    return ranges


def claimed_at(budget: Budget, result: Result, x: float) -> tuple[float, float] | None:
    """The u and U that a budget claims for a result x; None where it claims nothing. U is never below the CMC."""
    claim = by_scope(budget, result, x)
    return claim and (claim[0], max(claim[1], _cmc_at(budget, x)))


def by_scope(budget: Budget, result: Result, x: float) -> tuple[float, float] | None:
    """With no scope, or one that needs the day's readings, a budget speaks only for results near its own value."""
    scope, figures = budget.scope, result.get("scope", {})
    if scope and scope.range and not scope.range[0] <= x <= scope.range[1]:
        return None
    if not scope or scope.apply == "model":
        is_near = abs(x - result["value"]) <= _NEAR * abs(result["value"])
        return (result["u"], result["expanded_stated"]) if is_near else None
    if scope.apply == "level":
        return (u := math.hypot(figures["s0"], figures["s1"] * x)), figures["k"] * u
    parts = (
        [own for own in figures["ranges"] if own["range"][0] <= x <= own["range"][1]]
        if "ranges" in figures
        else [figures]
    )
    sizes = [
        (own["u"], own["expanded"]) if "u" in own else (own["u_relative"] * abs(x), own["expanded_relative"] * abs(x))
        for own in parts
    ]
    return max(sizes, default=None)
