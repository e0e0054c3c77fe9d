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
from budgets.engine.errors import ProblemData
from budgets.engine.statements.censored import Bound, BoundSign
from budgets.engine.statements.routine import Applied, Routine
from budgets.engine.warning_texts import reword, warning_of
from budgets.register.overlap import matrix_key
from budgets.statements.answers import NotStatedCode
from budgets.statements.in_force import InForce
from budgets.statements.routine_result import Asked

# Warnings which say that the result is not the value that was sent.
_VALUE_CHANGED = ("corrected_for_bias", "taken_as_reading")
_MOST_RANGES_NAMED = 10


class NotCoveredError(Exception):
    def __init__(self, code: NotStatedCode, path: str, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.path = path

    def as_data(self) -> ProblemData:
        return {"code": self.code, "path": self.path, "message": str(self)}


class Fit(NamedTuple):
    """A result as one budget takes it."""

    applied: Applied
    in_force: InForce
    routine: Routine
    # For a bound: its sign, as it holds for the result.
    sign: BoundSign | None = None
    # The budgets for its matrix, which speak for the other results beyond a bound.
    beside: tuple[Applied, ...] = ()

    @property
    def is_covered(self) -> bool:
        return self.applied.claim.covers(self.routine.placed.level)

    @property
    def is_below_limit(self) -> bool:
        limit = self.applied.scope.reporting_limit
        if limit is None or self.sign in (">", "≥"):
            return False
        return self.routine.placed.x <= limit if self.sign == "<" else self.routine.placed.x < limit


def _named(in_force: list[InForce], name: str) -> list[InForce]:
    if named := [candidate for candidate in in_force if matrix_key(name) in candidate.names]:
        return named
    message = _("No budget in force for this procedure has that name. There are: %(numbers)s.")
    raise NotCoveredError("no_budget", "budget", message % {"numbers": _report_numbers(in_force)})


def _report_numbers(in_force: list[InForce]) -> str:
    return ", ".join(candidate.source["report_number"] for candidate in in_force)


def _fit(applied: Applied, in_force: InForce, result: Asked) -> Fit:
    if in_force.fault:
        raise DocumentError(in_force.fault.problems)
    take = partial(applied.take, unit=result.unit.strip(), inputs=result.inputs, corrected=result.corrected)
    if not isinstance(bound := result.value, Bound):
        return Fit(applied, in_force, take(bound))
    routine = take(bound.number)
    # A reading that is under a bound may give a result that is over one.
    beyond = take(bound.number + bound.direction * 1e-6 * (abs(bound.number) or 1))
    is_reversed = (beyond.placed.x - routine.placed.x) * bound.direction < 0
    if is_reversed:
        bound = bound.reversed()
    return Fit(applied, in_force, routine, bound.sign)


def _in_one_matrix(fits: list[Fit], is_bound: bool) -> list[Fit]:
    """Those of one matrix's budgets that can answer."""
    if is_bound:
        return sorted(fits, key=_distance_from_bound)[:1]
    if covering := [fit for fit in fits if fit.is_covered]:
        return covering
    # A reporting limit speaks for what lies under all the ranges, and not for a gap between two.
    lowest = sorted(fits, key=_lowest_level)
    return [fit for fit in lowest[:1] if fit.is_below_limit]


def _lowest_level(fit: Fit) -> float:
    return min((low for low, _high in fit.applied.claim.spans), default=math.inf)


def _distance_from_bound(fit: Fit) -> float:
    """Of its range from the results just beyond the bound, as a share of their size."""
    level = fit.routine.placed.level
    direction = 1 if fit.sign in (">", "≥") else -1
    level += (abs(level) or 1) * 1e-9 * direction
    distances = (max(low - level, level - high, 0) for low, high in fit.applied.claim.spans)
    return min(distances, default=math.inf) / abs(level)


def _for_matrix(in_force: list[InForce], matrix: str) -> list[list[InForce]]:
    """A group for each matrix that could be meant. A scope that names the matrix comes before one that names none."""
    groups = defaultdict(list)
    for candidate in in_force:
        if candidate.applied:
            groups[matrix_key(candidate.applied.scope.matrix)].append(candidate)
    if not groups:
        raise NotCoveredError("no_scope", "procedure", _("Its budget does not say which results it covers."))
    if not matrix.strip():
        return list(groups.values())
    if group := groups.get(matrix_key(matrix)) or groups.get(""):
        return [group]
    message = _("No budget in force covers this matrix. There are budgets for: %(matrices)s.")
    matrices = ", ".join(first.applied.scope.matrix for first, *_others in groups.values() if first.applied)
    raise NotCoveredError("no_matrix", "matrix", message % {"matrices": matrices})


def choose(in_force: list[InForce], result: Asked) -> Fit:
    if not in_force:
        raise NotCoveredError(
            "no_budget", "procedure", _("The procedure has no approved budget in force on that date.")
        )
    if result.budget.strip():
        in_force = _named(in_force, result.budget)
    groups = _for_matrix(in_force, result.matrix)
    fits: list[Fit] = []
    tried: list[Fit] = []
    faults: list[DocumentError] = []
    for group in groups:
        group_fits = []
        for candidate in group:
            try:
                if candidate.applied:
                    group_fits.append(_fit(candidate.applied, candidate, result))
            except DocumentError as error:
                faults.append(error)
        beside = tuple(fit.applied for fit in group_fits)
        fits += [fit._replace(beside=beside) for fit in _in_one_matrix(group_fits, isinstance(result.value, Bound))]
        tried += group_fits
    if len(fits) == 1:
        return _with_matrix_assumed(fits[0]) if len(groups) > 1 else fits[0]
    if fits:
        message = _("Several budgets cover this result: %(numbers)s. Give its matrix, or name the budget.")
        report_numbers = _report_numbers([fit.in_force for fit in fits])
        raise NotCoveredError("ambiguous", "matrix", message % {"numbers": report_numbers})
    if refused := [candidate.fault for group in groups for candidate in group if candidate.fault]:
        raise DocumentError(refused[0].problems)
    if not tried:
        raise faults[0]
    raise _out_of_range(tried)


def _with_matrix_assumed(fit: Fit) -> Fit:
    if not (matrix := fit.applied.scope.matrix):
        return fit
    warnings = (*fit.routine.warnings, warning_of("matrix_assumed", matrix=matrix))
    return fit._replace(routine=fit.routine._replace(warnings=warnings))


def _out_of_range(tried: list[Fit]) -> NotCoveredError:
    ranges = [
        numbers.with_unit("…".join(map(numbers.exact, ends)), level_unit(fit.applied.budget))
        for fit in tried
        for ends in fit.applied.claim.spans
    ]
    message = _("The result is outside the range that the budget covers: %(ranges)s.")
    sentences = [
        reword(warning, current_wording())["message"]
        for warning in tried[0].routine.warnings
        if warning["code"] in _VALUE_CHANGED
    ]
    sentences.append(message % {"ranges": "; ".join(ranges[:_MOST_RANGES_NAMED])})
    return NotCoveredError("out_of_range", "value", " ".join(sentences))
