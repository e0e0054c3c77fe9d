"""The scope of accreditation: each procedure with what it claims, today or on a date."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import Max, QuerySet

from budgets.catalog.models import Procedure
from budgets.display import biases, stating
from budgets.display.capability import never_below
from budgets.display.claim import absolute, no_longer_stated, scope_statements
from budgets.display.topics.topic import Calculated
from budgets.engine.document.validation import parse_budget
from budgets.register.models import Cause, Flag, Revision, Status
from budgets.register.review.revision_checks import months_after


@dataclass(frozen=True)
class Claimed:
    revision: Revision
    matrix: str
    # Which results, and their U.
    statements: list[tuple[str, str]]
    next_review: datetime.date


def in_force_on(day: datetime.date | None) -> QuerySet[Revision]:
    return Revision.objects.in_force_on(day) if day else Revision.objects.filter(status=Status.APPROVED)


def claims_of(procedures: Iterable[Procedure], day: datetime.date | None) -> list[tuple[Procedure, list[Claimed]]]:
    by_id = {own.pk: own for own in procedures}
    revisions = in_force_on(day).filter(budget__procedure__in=by_id)
    reviews = Flag.objects.filter(revision__in=revisions, cause=Cause.REVIEW_DUE).order_by().values_list("revision")
    reviewed, claims = dict(reviews.annotate(Max("acceptance__at"))), defaultdict(list)
    for revision in revisions.select_related("budget", "decision", "simulation").prefetch_related("flags__acceptance"):
        procedure = by_id[revision.budget.procedure_id]
        due = months_after(reviewed.get(revision.pk) or revision.decision.at, procedure.review_months)
        claims[procedure.pk].append(_claim(revision, due, None if day else procedure.cmc))
    return [(own, claims[own.pk]) for own in by_id.values()]


def _own_and_points(result: dict[str, Any]) -> list[dict[str, Any]]:
    """Its own value is left out only where a point says the same."""
    points = result.get("points", [])
    return [result] * all(point["statement"] != result["statement"] for point in points) + points


def _claim(revision: Revision, due: datetime.date, cmc_now: dict[str, Any] | None) -> Claimed:
    budget, result = parse_budget(revision.document), revision.claimed_result
    of = Calculated(result, budget.measurand.symbol, budget.measurand.unit, budget)
    alone = [
        (
            own.get("label") or f"{of.short_symbol} = {stating.statement(own, of.unit)}",
            f"U = {absolute(stating.expanded(own, ''), of.unit)}; {stating.coverage(own)}",
        )
        for own in _own_and_points(result)
    ]
    statements = scope_statements(of) or alone
    if cmc_now and cmc_now != revision.document.get("cmc"):
        statements = [(covered, f"{size}; {never_below(cmc_now, of.unit)}") for covered, size in statements]
    if told := biases.in_brief(biases.of_budget(result)):
        statements = [(covered, "; ".join([size, *told])) for covered, size in statements]
    if revision.refusal:
        statements = [(covered, no_longer_stated()) for covered, _size in statements]
    return Claimed(revision, budget.scope.matrix if budget.scope else "", statements, due)
