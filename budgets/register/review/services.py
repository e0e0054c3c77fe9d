"""Raising flags: when evidence arrives, and once a day."""

import logging
from dataclasses import asdict
from typing import Any

from django.db.models import Model, Q, QuerySet
from django.utils import timezone

from budgets.access import audit
from budgets.access.models import User
from budgets.catalog.models import Certificate, Item, Procedure
from budgets.engine import ENGINE_VERSION, DocumentError
from budgets.evidence.models import Round, Series, Study
from budgets.register.linking import filled, with_newest_certificates
from budgets.register.linking.budgets import resting_on
from budgets.register.models import Cause, DailyStep, Flag, Revision, Status
from budgets.register.review import digest
from budgets.register.review.checks import findings_of
from budgets.register.review.finding import Finding
from budgets.register.services.drafts import follow

logger = logging.getLogger(__name__)


def _follow(flag: Flag, finding: Finding | None) -> None:
    """Closes a flag whose cause has gone, opens it when that is back, and keeps its figures those of today."""
    params = finding.params if finding else flag.params
    is_overtaken = finding is None
    if flag.is_overtaken == is_overtaken and flag.params == params:
        return
    audit.note_if_altered(flag)
    flag.is_overtaken = is_overtaken
    flag.params = params
    flag.expanded_today = finding.expanded_today if finding else flag.expanded_today
    flag.save(update_fields=["is_overtaken", "params", "expanded_today"])
    action = audit.Action.FLAGGED if finding else audit.Action.FLAG_CLOSED
    audit.record(None, action, flag.revision, reason=flag.reason, also=[flag])


def review(revision: Revision) -> list[Flag]:
    """Gives the flags that are new, and closes those whose cause has gone. The revision itself never changes."""
    flagged = set(revision.flags.filter(is_overtaken=False).values_list("cause", "key"))
    is_known = all((finding.cause, finding.key) in flagged for finding in findings_of(revision))
    if is_known and not Flag.objects.open().filter(revision=revision).exists():
        return []
    expanded = _expanded_today(revision)
    raised = []
    with audit.change():
        # Again, now that nothing can change: most reviews end above, and keep nobody waiting.
        findings = {(str(finding.cause), finding.key): finding for finding in findings_of(revision)}
        for flag in revision.flags.select_related("acceptance"):
            finding = findings.pop((flag.cause, flag.key), None)
            if not hasattr(flag, "acceptance"):
                _follow(flag, finding)
        for finding in findings.values():
            flag = revision.flags.create(**asdict(finding))
            raised.append(flag)
            audit.record(None, audit.Action.FLAGGED, revision, reason=flag.reason, also=[flag])
        Flag.objects.open().filter(revision=revision).exclude(cause=Cause.QC_SCATTER).update(expanded_today=expanded)
    return raised


def _expanded_today(revision: Revision) -> float | None:
    try:
        return filled(with_newest_certificates(revision.document), revision.budget).calculate()["expanded_stated"]
    except DocumentError:
        return None


def _affected_by(record: Model) -> Q | None:
    """The revisions to review as soon as this record changes. The rest wait for the daily review."""
    match record:
        case Procedure():
            return Q(budget__procedure=record)
        case Revision():
            return Q(budget__in=resting_on(record.budget_id))
        case Item():
            return Q(evidence__certificate__item=record)
        case Certificate():
            return Q(evidence__certificate__item=record.item)
        case Study():
            return Q(evidence__study=record)
        case Series() | Round():
            return Q(budget__procedure=record.procedure_id) | Q(**{f"evidence__{record._meta.model_name}": record})
    return None


def _in_force() -> QuerySet[Revision]:
    return Revision.objects.filter(status=Status.APPROVED).select_related("budget__procedure", "decision", "simulation")


def on_change(record: Model, actor: User, **_signal: Any) -> None:
    """Drafts follow what has changed, and the revisions in force are checked against it."""
    follow(record, actor)
    if (affected := _affected_by(record)) is not None:
        for revision in _in_force().filter(pk__in=Revision.objects.filter(affected).values("pk")):
            review(revision)


def review_all() -> int:
    """Gives the count of new flags. One revision that cannot be checked does not keep the others from it."""
    count, faults = 0, 0
    for pk in list(_in_force().values_list("pk", flat=True)):
        try:
            count += sum(len(review(revision)) for revision in _in_force().filter(pk=pk))
        except Exception:
            logger.exception("Revision %s could not be reviewed", pk)
            faults += 1
    if faults:
        raise RuntimeError(f"{faults} revisions could not be reviewed")
    return count


def daily() -> None:
    """Harmless to run at any time: what is done for the day is not done again, unless the engine has changed."""
    today = timezone.localdate()
    name = f"review by {ENGINE_VERSION}"
    try:
        if not DailyStep.objects.filter(day=today, name=name).exists():
            review_all()
            DailyStep.objects.get_or_create(day=today, name=name)
    finally:
        digest.send_all()
