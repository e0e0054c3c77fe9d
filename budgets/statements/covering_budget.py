"""Which one budget covers a result."""

import math
from collections import defaultdict
from functools import partial
from typing import NamedTuple

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.engine.claim.profile import level_unit
from budgets.engine.statements.censored import Bound
from budgets.engine.statements.routine import Applied, Routine
from budgets.engine.warning_texts import reword, warning_of
from budgets.register.overlap import matrix_key
from budgets.statements.in_force import InForce
from budgets.statements.routine_result import Asked

# Warnings which say that the result is not the value that was sent.
_MOVES_IT = ("corrected_for_bias", "taken_as_reading")


class NotCoveredError(Exception):
    def __init__(self, code: str, path: str, message: str) -> None:
        super().__init__(message)
        self.code, self.path = code, path


class Fit(NamedTuple):
    applied: Applied
    in_force: InForce
    routine: Routine
    # For a bound: its sign, as it holds for the result.
    sign: str = ""
    # The budgets for its matrix, which speak for the other results beyond a bound.
    beside: tuple[Applied, ...] = ()

    @property
    def is_covered(self) -> bool:
        return self.applied.claim.covers(self.routine.placed.level)

    @property
    def is_below_limit(self) -> bool:
        if (limit := self.applied.scope.reporting_limit) is None or self.sign in (">", "≥"):
            return False
        return self.routine.placed.x <= limit if self.sign == "<" else self.routine.placed.x < limit


def _named(in_force: list[InForce], name: str) -> list[InForce]:
    if named := [each for each in in_force if matrix_key(name) in each.names]:
        return named
    message = _("No budget in force for this procedure has that name. There are: %(numbers)s.")
    raise NotCoveredError("no_budget", "budget", message % {"numbers": _numbers(in_force)})


def _numbers(in_force: list[InForce]) -> str:
    return ", ".join(each.trace["report_number"] for each in in_force)


def _fit(applied: Applied, in_force: InForce, asked: Asked) -> Fit:
    if in_force.fault:
        raise DocumentError(in_force.fault.problems)
    take = partial(applied.take, unit=asked.unit.strip(), inputs=asked.inputs, corrected=asked.corrected)
    if not isinstance(bound := asked.value, Bound):
        return Fit(applied, in_force, take(bound))
    routine = take(bound.number)
    # A reading that is under a bound may give a result that is over one.
    beyond = take(bound.number + bound.direction * 1e-6 * (abs(bound.number) or 1))
    is_reversed = (beyond.placed.x - routine.placed.x) * bound.direction < 0
    return Fit(applied, in_force, routine, (bound.reversed() if is_reversed else bound).sign)


def _in_one_matrix(placed: list[Fit], is_bound: bool) -> list[Fit]:
    if is_bound:
        return sorted(placed, key=_distance_from_bound)[:1]
    if covering := [fit for fit in placed if fit.is_covered]:
        return covering
    # A reporting limit speaks for what lies under all the ranges, and not for a gap between two.
    lowest = sorted(placed, key=lambda fit: min(low for low, _high in fit.applied.claim.spans or [(math.inf, 0)]))
    return [fit for fit in lowest[:1] if fit.is_below_limit]


def _distance_from_bound(fit: Fit) -> float:
    """Of its range from the results just beyond the bound, as a share of their size."""
    level = fit.routine.placed.level
    level += (abs(level) or 1) * 1e-9 * (-1 if fit.sign in "<≤" else 1)
    distances = (max(low - level, level - high, 0) for low, high in fit.applied.claim.spans)
    return min(distances, default=math.inf) / abs(level)


def _for_matrix(in_force: list[InForce], matrix: str) -> list[list[InForce]]:
    """A group for each matrix that could be meant. A scope that names the matrix comes before one that names none."""
    groups = defaultdict(list)
    for own in in_force:
        if own.applied:
            groups[matrix_key(own.applied.scope.matrix)].append(own)
    if not groups:
        raise NotCoveredError("no_scope", "procedure", _("Its budget does not say which results it covers."))
    if not matrix.strip():
        return list(groups.values())
    if group := groups.get(matrix_key(matrix)) or groups.get(""):
        return [group]
    message = _("No budget in force covers this matrix. There are budgets for: %(matrices)s.")
    named = ", ".join(own[0].applied.scope.matrix for own in groups.values() if own[0].applied)
    raise NotCoveredError("no_matrix", "matrix", message % {"matrices": named})


def choose(in_force: list[InForce], asked: Asked) -> Fit:
    if not in_force:
        raise NotCoveredError(
            "no_budget", "procedure", _("The procedure has no approved budget in force on that date.")
        )
    if asked.budget.strip():
        in_force = _named(in_force, asked.budget)
    fits, tried, faults = list[Fit](), list[Fit](), list[DocumentError]()
    for group in (groups := _for_matrix(in_force, asked.matrix)):
        placed = []
        for candidate in group:
            try:
                if candidate.applied:
                    placed.append(_fit(candidate.applied, candidate, asked))
            except DocumentError as error:
                faults.append(error)
        beside = tuple(fit.applied for fit in placed)
        fits += [fit._replace(beside=beside) for fit in _in_one_matrix(placed, isinstance(asked.value, Bound))]
        tried += placed
    if len(fits) == 1:
        [fit] = fits
        if len(groups) > 1 and (matrix := fit.applied.scope.matrix):
            warnings = (*fit.routine.warnings, warning_of("matrix_assumed", matrix=matrix))
            return fit._replace(routine=fit.routine._replace(warnings=warnings))
        return fit
    if fits:
        message = _("Several budgets cover this result: %(numbers)s. Give its matrix, or name the budget.")
        raise NotCoveredError("ambiguous", "matrix", message % {"numbers": _numbers([fit.in_force for fit in fits])})
    if refused := [candidate.fault for group in groups for candidate in group if candidate.fault]:
        raise DocumentError(refused[0].problems)
    if not tried:
        raise faults[0]
    ranges = [
        numbers.with_unit("…".join(map(numbers.exact, ends)), level_unit(fit.applied.budget))
        for fit in tried
        for ends in fit.applied.claim.spans
    ]
    message = _("The result is outside the range that the budget covers: %(ranges)s.")
    taken = [
        reword(each, current_wording())["message"] for each in tried[0].routine.warnings if each["code"] in _MOVES_IT
    ]
    raise NotCoveredError("out_of_range", "value", " ".join([*taken, message % {"ranges": "; ".join(ranges[:10])}]))
