"""Which one budget covers a result."""

from collections import defaultdict
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.engine import DocumentError
from budgets.engine.statements.routine import Applied, Level
from budgets.engine.warning_texts import caution
from budgets.register.overlap import matrix_key
from budgets.register.statements.asking import Asked
from budgets.register.statements.in_force import InForce


class NotCoveredError(Exception):
    def __init__(self, code: str, path: str, message: str) -> None:
        super().__init__(message)
        self.code, self.path = code, path


class Fit(NamedTuple):
    applied: Applied
    trace: dict[str, Any]
    level: Level

    @property
    def is_below_limit(self) -> bool:
        return (limit := self.applied.scope.reporting_limit) is not None and self.level.x < limit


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
    fits, tried, faults = list[Fit](), list[Fit](), list[DocumentError]()
    for group in (groups := _for_matrix(in_force, asked.matrix)):
        placed = []
        for own in group:
            try:
                if own.applied:
                    placed.append(
                        Fit(own.applied, own.trace, own.applied.level_of(asked.value, asked.unit.strip(), asked.inputs))
                    )
            except DocumentError as error:
                faults.append(error)
        covering = [fit for fit in placed if fit.applied.covers(fit.level.x)]
        # A reporting limit speaks for what lies under all the ranges, and not for a gap between two.
        lowest = sorted(placed, key=lambda fit: min(fit.applied.ranges))[:1] if not covering else ()
        fits += covering or [fit for fit in lowest if fit.is_below_limit]
        tried += placed
    if len(fits) == 1:
        applied, trace, level = fits[0]
        if len(groups) > 1 and applied.scope.matrix:
            level = level._replace(warnings=(*level.warnings, caution("matrix_assumed", matrix=applied.scope.matrix)))
        return Fit(applied, trace, level)
    if fits:
        message = _("Several budgets cover this result: %(numbers)s. Give its matrix or its unit.")
        named = ", ".join(fit.trace["report_number"] for fit in fits)
        raise NotCoveredError("ambiguous", "matrix", message % {"numbers": named})
    if not tried:
        raise faults[0]
    ranges = [
        numbers.with_unit("…".join(map(numbers.exact, ends)), fit.applied.budget.measurand.unit)
        for fit in tried
        for ends in fit.applied.ranges
    ]
    message = _("The result is outside the range that the budget covers: %(ranges)s.")
    raise NotCoveredError("out_of_range", "value", message % {"ranges": "; ".join(ranges[:10])})
