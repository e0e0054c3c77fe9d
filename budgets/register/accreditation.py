"""The scope of accreditation: each procedure with what it claims, today or on a date."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Max, QuerySet

from budgets.catalog.models import Procedure
from budgets.display import biases, stating
from budgets.display.capability import StoredCmc, never_below
from budgets.display.claim import absolute, no_longer_stated, scope_statements
from budgets.display.topics.topic import Calculated
from budgets.engine.document.validation import parse_budget
from budgets.engine.results.budget import BudgetResult
from budgets.register.models import Cause, Flag, Revision, Status
from budgets.register.review.revision_checks import months_after


@dataclass(frozen=True)
class Claimed:
    """One line of the scope: what a revision in force claims."""

    revision: Revision
    matrix: str
    # Which results, and their U.
    statements: list[tuple[str, str]]
    next_review: datetime.date


def in_force_on(day: datetime.date | None) -> QuerySet[Revision]:
    return Revision.objects.in_force_on(day) if day else Revision.objects.filter(status=Status.APPROVED)


def claims_of(procedures: Iterable[Procedure], day: datetime.date | None) -> list[tuple[Procedure, list[Claimed]]]:
    by_id = {procedure.pk: procedure for procedure in procedures}
    revisions = in_force_on(day).filter(budget__procedure__in=by_id)
    reviews = Flag.objects.filter(revision__in=revisions, cause=Cause.REVIEW_DUE).order_by().values_list("revision")
    reviewed = dict(reviews.annotate(Max("acceptance__at")))
    claims = defaultdict(list)
    for revision in revisions.select_related("budget", "decision", "simulation").prefetch_related("flags__acceptance"):
        procedure = by_id[revision.budget.procedure_id]
        due = months_after(reviewed.get(revision.pk) or revision.decision.at, procedure.review_months)
        claims[procedure.pk].append(_claim(revision, due, None if day else procedure.cmc))
    return [(procedure, claims[procedure.pk]) for procedure in by_id.values()]


def _at_value_and_points(result: BudgetResult) -> list[tuple[str, BudgetResult]]:
    """With their labels. The budget's own value has none, and is left out where a point says the same."""
    if "points" not in result:
        return [("", result)]
    points = result["points"]
    labelled: list[tuple[str, BudgetResult]] = [(point["label"], point) for point in points]
    if all(point["statement"] != result["statement"] for point in points):
        labelled.insert(0, ("", result))
    return labelled


def _statements_at_points(calculated: Calculated) -> list[tuple[str, str]]:
    """For a budget that claims no range."""
    unit = calculated.unit
    return [
        (
            label or f"{calculated.short_symbol} = {stating.statement(result, unit)}",
            f"U = {absolute(stating.expanded(result, ''), unit)}; {stating.coverage(result)}",
        )
        for label, result in _at_value_and_points(calculated.result)
    ]


def _claim(revision: Revision, due: datetime.date, cmc_now: StoredCmc | None) -> Claimed:
    budget = parse_budget(revision.document)
    result = revision.require_claimed_result()
    calculated = Calculated(result, budget.measurand.symbol, budget.measurand.unit, budget)
    statements = scope_statements(calculated) or _statements_at_points(calculated)
    if cmc_now and cmc_now != revision.document.get("cmc"):
        statements = [(covered, f"{size}; {never_below(cmc_now, calculated.unit)}") for covered, size in statements]
    if bias_notes := biases.in_brief(biases.of_budget(result)):
        statements = [(covered, "; ".join([size, *bias_notes])) for covered, size in statements]
    if revision.refusal:
        statements = [(covered, no_longer_stated()) for covered, _size in statements]
    return Claimed(revision, budget.scope.matrix if budget.scope else "", statements, due)
