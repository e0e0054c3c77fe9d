"""Two budgets in force may not cover the same results."""

import math
from contextlib import suppress

from budgets.engine import DocumentError
from budgets.engine.claim.profile import is_ranged_by_input, level_unit
from budgets.engine.document.budget import Budget
from budgets.engine.document.validation import parse_budget
from budgets.engine.units.between import Conversion
from budgets.register.models import Revision, Status


def matrix_key(name: str) -> str:
    """«Вода питьевая» and «питьевая вода» are one matrix."""
    return " ".join(sorted(name.casefold().replace("ё", "е").split()))


def same_matrix(first: str, second: str) -> bool:
    return matrix_key(first) == matrix_key(second)


def _ranges(budget: Budget) -> list[list[float]]:
    scope = budget.scope
    if not scope:
        return []
    if scope.range:
        return [scope.range]
    return [part.range for part in scope.ranges] or [[-math.inf, math.inf]]


def _overlap(one: Budget, other: Budget) -> bool:
    """Ranges that only meet at an end do not."""
    if not (one.scope and other.scope and same_matrix(one.scope.matrix, other.scope.matrix)):
        return False
    # Where the units do not convert, the two measure different things.
    with suppress(DocumentError):
        Conversion.between(one.measurand.unit, other.measurand.unit)
        if is_ranged_by_input(one) != is_ranged_by_input(other):
            # A range of an input says nothing of where the results lie.
            return True
        back = Conversion.between(level_unit(one), level_unit(other)).back
        theirs = [[float(f"{back(end):.12g}") for end in ends] for ends in _ranges(other)]
        return any((a < d and c < b) or (a, b) == (c, d) for a, b in _ranges(one) for c, d in theirs)
    return False


def overlapping(revision: Revision) -> Revision | None:
    """One in force, of another budget of the same procedure."""
    others = Revision.objects.filter(status=Status.APPROVED, budget__procedure=revision.budget.procedure_id)
    budget = parse_budget(revision.document)
    for other in others.exclude(budget=revision.budget_id):
        if _overlap(budget, parse_budget(other.document)):
            return other
    return None
