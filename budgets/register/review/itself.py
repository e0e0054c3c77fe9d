"""Checks of a revision itself: its age, its CMC, and the engine that calculated it."""

import calendar
import datetime
import math
from collections.abc import Iterator
from typing import Any

from django.db.models import Max
from django.utils import timezone

from budgets.access.models import AuditEntry
from budgets.engine import ENGINE_VERSION, DocumentError, evaluate
from budgets.register.models import Acceptance, Cause, Revision
from budgets.register.review.finding import Finding, day


def next_review(revision: Revision) -> datetime.date:
    """From its approval, or from the last review at which it was accepted as it is."""
    reviews = Acceptance.objects.filter(flag__revision=revision, flag__cause=Cause.REVIEW_DUE)
    return months_after(
        reviews.aggregate(last=Max("at"))["last"] or revision.decision.at, revision.budget.procedure.review_months
    )


def months_after(moment: datetime.datetime, months: int) -> datetime.date:
    start = timezone.localdate(moment)
    year, month = divmod(12 * start.year + start.month - 1 + months, 12)
    return datetime.date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1]))


def of_itself(revision: Revision) -> Iterator[Finding]:
    url, procedure = revision.get_absolute_url(), revision.budget.procedure
    if (due := next_review(revision)) <= timezone.localdate():
        yield Finding(Cause.REVIEW_DUE, f"review:{due}", url, {"date": day(due)})
    if revision.engine_version != ENGINE_VERSION and _calculates_otherwise(revision):
        yield Finding(Cause.ENGINE_CHANGED, f"engine:{ENGINE_VERSION}", url, {"version": ENGINE_VERSION})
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
    then = revision.full_result
    pairs = zip([then, *then.get("points", ())], [now, *now.get("points", ())], strict=True)
    is_in_scope = now.get("scope", {}).get("cmc_governs_at") is not None
    return is_in_scope or any(old["expanded_stated"] < (new.get("cmc") or 0) * (1 - 1e-9) for old, new in pairs)


def analytical(document: dict[str, Any]) -> dict[str, Any]:
    """Its result with no simulation: under the rule `monte_carlo`, k is then found as `auto` finds it."""
    coverage = {key: own for key, own in (document.get("coverage") or {}).items() if own != "monte_carlo"}
    return evaluate({**document, "coverage": coverage, "monte_carlo": None})


def _calculates_otherwise(revision: Revision) -> bool:
    """Monte Carlo is left out: other draws give other last digits, and that is no other result."""
    then = revision.result
    try:
        now = analytical(revision.document)
    except DocumentError:
        return True
    keys = ("value", "u") if then["coverage_rule"] == "monte_carlo" else ("value", "u", "expanded")
    pairs = zip([then, *then.get("points", ())], [now, *now.get("points", ())], strict=True)
    return not all(
        math.isclose(old[key], new[key], rel_tol=1e-9, abs_tol=1e-9 * old["u"]) for old, new in pairs for key in keys
    )
