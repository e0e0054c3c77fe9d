"""Checks of a revision itself: its age and its CMC."""

import calendar
import datetime
from collections.abc import Iterator
from typing import Any

from django.db.models import Max
from django.utils import timezone

from budgets.access.models import AuditEntry
from budgets.engine import DocumentError
from budgets.engine.evaluation import evaluate_budget
from budgets.engine.points import with_points
from budgets.engine.results.budget import BudgetResult
from budgets.register.models import Acceptance, Cause, Revision
from budgets.register.review.finding import Finding, day
from budgets.register.review.relevant_evidence import RelevantEvidence


def next_review(revision: Revision) -> datetime.date:
    """From its approval, or from the last review at which it was accepted as it is."""
    reviews = Acceptance.objects.filter(flag__revision=revision, flag__cause=Cause.REVIEW_DUE)
    last = reviews.aggregate(last=Max("at"))["last"] or revision.decision.at
    return months_after(last, revision.budget.procedure.review_months)


def months_after(moment: datetime.datetime, months: int) -> datetime.date:
    start = timezone.localdate(moment)
    year, month = divmod(12 * start.year + start.month - 1 + months, 12)
    return datetime.date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1]))


def check_review_date(revision: Revision, _relevant: RelevantEvidence) -> Iterator[Finding]:
    due = next_review(revision)
    if due <= timezone.localdate():
        yield Finding(Cause.REVIEW_DUE, f"review:{due}", revision.get_absolute_url(), {"date": day(due)})


def check_cmc(revision: Revision, _relevant: RelevantEvidence) -> Iterator[Finding]:
    procedure = revision.budget.procedure
    if revision.document.get("cmc") != procedure.cmc:
        entries = AuditEntry.objects.filter(subject_type=procedure._meta.label_lower, subject_id=str(procedure.pk))
        last = next((entry.pk for entry in entries if any(path.startswith("cmc") for path in entry.changes)), "")
        yield Finding(Cause.CMC_CHANGED, f"cmc:{last}", f"/procedures/{procedure.pk}/", {})


def is_below_cmc(revision: Revision) -> bool:
    """Whether it states less than its procedure's CMC of today, at its value, at a point or in its scope."""
    try:
        now = analytical({**revision.document, "cmc": revision.budget.procedure.cmc})
    except DocumentError:
        return True
    if "scope" in now and "cmc_governs_at" in now["scope"] and now["scope"]["cmc_governs_at"] is not None:
        return True
    for old, new in zip(with_points(revision.require_full_result()), with_points(now), strict=True):
        if "cmc" in new and new["cmc"] is not None and old["expanded_stated"] < new["cmc"] * (1 - 1e-9):
            return True
    return False


def analytical(document: dict[str, Any]) -> BudgetResult:
    """Its result with no simulation: under the rule `monte_carlo`, k is then found as `auto` finds it."""
    coverage = {key: value for key, value in (document.get("coverage") or {}).items() if value != "monte_carlo"}
    return evaluate_budget({**document, "coverage": coverage, "monte_carlo": None})
