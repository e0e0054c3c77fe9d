"""Checks of a revision itself: its age, its CMC, and the engine that calculated it."""

import calendar
import datetime
import math
from collections.abc import Iterator
from typing import Any

from django.db.models import Max
from django.utils import timezone

from budgets.access.models import AuditEntry
from budgets.display.stating import is_lopsided
from budgets.engine import ENGINE_VERSION, DocumentError, evaluate
from budgets.engine.document.validation import parse_budget
from budgets.engine.propagation.coverage import is_short
from budgets.register.models import Acceptance, Cause, Revision
from budgets.register.models.claims import by_todays_engine
from budgets.register.review.finding import Finding, day

# Warnings that an earlier engine did not give, and that mean a figure of its was wrong.
_OF_A_WRONG_FIGURE = {"scope_understates", "converted_twice"}
# The shares by which two figures may differ, and be the same.
_EXACT, _SIMULATED = 1e-9, 0.01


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
    """Whether it has other figures today, at its value, at a point or for a routine result."""
    then = revision.full_result
    if isinstance(now := by_todays_engine(revision.document, then), DocumentError):
        return True
    for old, new in zip([then, *then.get("points", ())], [now, *now.get("points", ())], strict=True):
        if not _are_close(old, new, ("value", "u", "expanded"), _EXACT * old["u"]) or _covers_less(old, new):
            return True
    is_wrong = {warning["code"] for warning in now["warnings"]} - {warning["code"] for warning in then["warnings"]}
    return bool(is_wrong & _OF_A_WRONG_FIGURE) or ("scope" in then and _claims_otherwise(revision, then, now))


def _are_close(
    old: dict[str, Any], new: dict[str, Any], keys: tuple[str, ...], noise: float = 0.0, leeway: float = _EXACT
) -> bool:
    return all(math.isclose(old[key], new[key], rel_tol=leeway, abs_tol=noise) for key in keys if key in old)


def _covers_less(old: dict[str, Any], new: dict[str, Any]) -> bool:
    return is_short(new["probability"], old["probability"]) and old["probability"] < 1


def _claims_otherwise(revision: Revision, then: dict[str, Any], now: dict[str, Any]) -> bool:
    old, new = then["scope"], now["scope"]
    if "levels" in old:
        rows = zip(old["levels"], new["levels"], strict=False)
        return not all(_are_close(*pair, ("level", "expanded")) for pair in rows)
    # The first engine stated ±U by the scope's own figures, and under `model` by the budget's k and components.
    if any(is_lopsided(row) for row in (now, *new["levels"])):
        return True
    if old["apply"] == "model":
        changes = [change for point in parse_budget(revision.document).points for change in point.inputs.values()]
        is_simulated = now["coverage_rule"] == "monte_carlo"
        has_other_k = any(not math.isclose(row["k"], old["k"]) for row in new["levels"])
        return is_simulated or has_other_k or any(change.components is not None for change in changes)
    if old["apply"] == "level" and now["coverage_rule"] == "monte_carlo":
        return True
    keys = ("expanded", "expanded_relative", "s0", "s1", *(("k",) if old["apply"] == "level" else ()))
    parts = zip(old.get("ranges") or [old], new.get("ranges") or [new], strict=True)
    leeway = _SIMULATED if now["coverage_rule"] == "monte_carlo" else _EXACT
    # A term of a fit that is all but 0 is mere rounding.
    noise = 1e-6 * then["u"] * (old["apply"] == "level")
    return not all(_are_close(*pair, keys, noise, leeway) for pair in parts)
