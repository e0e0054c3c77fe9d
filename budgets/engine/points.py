"""A budget at each of its points."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from budgets.engine.document.budget import Budget, Input
from budgets.engine.document.range import Point
from budgets.engine.errors import DocumentError, Problem, join_path, within
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.model.parser import unknown_symbol
from budgets.engine.results.budget import BudgetResult, PointResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.warning_texts import figure_of, warning_of

# QUAM E.5.4.3
MOST_VARIATION = 0.15


def points_of(result: BudgetResult) -> list[PointResult]:
    if "points" in result:
        return result["points"]
    return []


def with_points(result: BudgetResult) -> list[BudgetResult]:
    """The budget's own result, and then those at its points."""
    return [result, *points_of(result)]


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

    def at_its_path(problem: Problem) -> Problem:
        inside = re.fullmatch(r"inputs\.(\d+)\.(.*)", problem.path)
        replacement = point.inputs.get(symbols[int(inside[1])]) if inside else None
        if inside and replacement and (replacement.components is not None or not inside[2].startswith("components")):
            return replace(problem, path=join_path("points", index, "inputs", symbols[int(inside[1])], inside[2]))
        return problem if problem.code == "limit" else replace(problem, path=join_path("points", index))

    try:
        inputs = [_replaced(item, point, place) for place, item in enumerate(budget.inputs)]
        yield budget.model_copy(update={"inputs": inputs, "points": [], "scope": None, "replicates": None})
    except DocumentError as error:
        raise DocumentError([at_its_path(problem) for problem in error.problems]) from None


def _replaced(item: Input, point: Point, place: int) -> Input:
    if not (replacement := point.inputs.get(item.symbol)):
        return item
    item = item.model_copy(update={key: getattr(replacement, key) for key in replacement.model_fields_set})
    if message := item.lacks_value():
        raise DocumentError.of("invalid", message, f"inputs.{place}.value")
    return item


def lift(warnings: list[ResultWarning], additions: Iterable[ResultWarning]) -> None:
    """Adds what is not said yet: one warning for each subject. Of several short intervals, the worst is told."""

    def subject(warning: ResultWarning) -> tuple[str | float | None, ...]:
        return warning["code"], *(warning["params"].get(key) for key in ("symbol", "study", "case", "label"))

    places = {subject(warning): place for place, warning in enumerate(warnings)}
    for warning in additions:
        place = places.setdefault(subject(warning), len(warnings))
        if place == len(warnings):
            warnings.append(warning)
        elif warning["code"] == "coverage_short" and _needed(warning) > _needed(warnings[place]):
            warnings[place] = warning


def _needed(warning: ResultWarning) -> float:
    return figure_of(warning, "needed")


def warn_across_points(budget: Budget, points: list[PointResult], warnings: list[ResultWarning]) -> None:
    """Adds to `warnings` what only a point warns of, and that U varies too much for one figure."""
    for point in points:
        lift(warnings, (_at_label(point["label"], warning) for warning in point["warnings"]))
    way = budget.scope.apply if budget.scope else "constant"
    if way not in ("constant", "relative"):
        return
    figures = [point["expanded_relative"] if way == "relative" else point["expanded"] for point in points]
    sizes = [size for size in figures if size is not None]
    if len(sizes) < len(points):
        return
    if average := sum(sizes) / len(sizes):
        variation = max(abs(size - average) for size in sizes) / average
        if variation > MOST_VARIATION * (1 + 1e-9):
            warnings.append(warning_of("u_varies", percent=round(100 * variation)))


def _at_label(label: str, warning: ResultWarning) -> ResultWarning:
    return warning_of(warning["code"], **warning["params"], point=label)
