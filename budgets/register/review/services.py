"""Raising flags: when evidence arrives, and once a day."""

import logging
from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.db.models import Q
from django.utils import timezone, translation

from budgets.access import audit
from budgets.access.models import User
from budgets.catalog.models import Certificate, Item, Procedure
from budgets.engine import DocumentError
from budgets.evidence.models import Round, Series, Study
from budgets.register.linking import filled, with_newest_certificates
from budgets.register.linking.budgets import resting_on
from budgets.register.models import Cause, DailyStep, Flag, Revision, Status
from budgets.register.review import digest
from budgets.register.review.finding import Finding
from budgets.register.review.itself import of_itself
from budgets.register.review.performance import of_performance
from budgets.register.review.sources import of_links
from budgets.register.services.drafts import follow

logger = logging.getLogger(__name__)


def _findings(revision: Revision) -> list[Finding]:
    with translation.override(settings.LANGUAGE_CODE):
        return [*of_links(revision), *of_performance(revision), *of_itself(revision)]


def _outlasts_its_finding(flag: Flag) -> bool:
    """Scatter and a missed round are not put right by time alone. A round is, by its correction."""
    if flag.cause != Cause.ROUND_NOT_BORNE_OUT:
        return flag.cause == Cause.QC_SCATTER
    pk, _colon, version = flag.key.removeprefix("round-").partition(":")
    return bool(Round.objects.in_use().filter(pk=pk, version=version).exists())


def review(revision: Revision) -> list[Flag]:
    """Gives the flags that are new, and closes those whose cause has gone. The revision itself never changes."""
    held = set(revision.flags.filter(is_overtaken=False).values_list("cause", "key"))
    is_known = all((own.cause, own.key) in held for own in _findings(revision))
    if is_known and not Flag.objects.open().filter(revision=revision).exists():
        return []
    expanded, raised = _expanded_today(revision), []
    with audit.change():
        # Again, now that nothing can change: most reviews end above, and keep nobody waiting.
        found = {(str(own.cause), own.key): own for own in _findings(revision)}
        for flag in revision.flags.select_related("acceptance"):
            is_gone = not found.pop((flag.cause, flag.key), None) and not _outlasts_its_finding(flag)
            if flag.is_overtaken != is_gone and not hasattr(flag, "acceptance"):
                audit.note_if_altered(flag)
                flag.is_overtaken = is_gone
                flag.save(update_fields=["is_overtaken"])
                action = audit.Action.FLAG_CLOSED if is_gone else audit.Action.FLAGGED
                audit.record(None, action, revision, reason=flag.reason, also=[flag])
        for own in found.values():
            raised.append(flag := revision.flags.create(**asdict(own)))
            audit.record(None, audit.Action.FLAGGED, revision, reason=flag.reason, also=[flag])
        Flag.objects.open().filter(revision=revision).exclude(cause=Cause.QC_SCATTER).update(expanded_today=expanded)
    return raised


def _expanded_today(revision: Revision) -> float | None:
    try:
        return filled(with_newest_certificates(revision.document), revision.budget).calculate()["expanded_stated"]
    except DocumentError:
        return None


def _affected_by(record: Any) -> Q | None:
    match record:
        case Procedure():
            return Q(budget__procedure=record)
        case Revision():
            return Q(budget__in=resting_on(record.budget_id))
        case Item() | Certificate():
            return Q(evidence__certificate__item=getattr(record, "item", record))
        case Study():
            return Q(evidence__study=record)
        case Series() | Round():
            return Q(budget__procedure=record.procedure_id) | Q(**{f"evidence__{record._meta.model_name}": record})
    return None


def _in_force() -> Any:
    return Revision.objects.filter(status=Status.APPROVED).select_related("budget__procedure", "decision", "simulation")


def on_change(record: Any, actor: User, **_signal: Any) -> None:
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
    """Harmless to run at any time: what is done for the day is not done again."""
    step: dict[str, Any] = {"day": timezone.localdate(), "name": "review"}
    try:
        if not DailyStep.objects.filter(**step).exists():
            review_all()
            DailyStep.objects.get_or_create(**step)
    finally:
        digest.send_all()
