"""Raising flags: when evidence arrives, and once a day."""

import logging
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
from budgets.register.models import Cause, DailyStep, Flag, Revision, Status
from budgets.register.review import digest
from budgets.register.review.finding import Finding
from budgets.register.review.performance import of_performance
from budgets.register.review.sources import of_itself, of_links
from budgets.register.services.drafts import follow

logger = logging.getLogger(__name__)


def _findings(revision: Revision) -> list[Finding]:
    with translation.override(settings.LANGUAGE_CODE):
        return [*of_links(revision), *of_performance(revision), *of_itself(revision)]


def _subject(key: str) -> str:
    return key.partition(":")[0]


def review(revision: Revision) -> list[Flag]:
    """Gives the flags that are new. The revision itself never changes."""
    held = set(revision.flags.values_list("cause", "key"))
    new = [own for own in _findings(revision) if (own.cause, own.key) not in held]
    if not new and not Flag.objects.open().filter(revision=revision).exists():
        return []
    expanded, raised = _expanded_today(revision), []
    with audit.change():
        for finding in new:
            flag, is_new = revision.flags.get_or_create(
                cause=finding.cause, key=finding.key, defaults={"params": finding.params, "link": finding.link}
            )
            if is_new:
                raised.append(flag)
                audit.record(None, audit.Action.FLAGGED, revision, reason=flag.reason, also=[flag])
        still_open = Flag.objects.open().filter(revision=revision)
        # Later news of one record takes the place of the earlier. Its scatter is a matter of its own.
        for flag in (own for own in raised if own.cause != Cause.QC_SCATTER):
            earlier = still_open.filter(key__startswith=f"{_subject(flag.key)}:").exclude(cause=Cause.QC_SCATTER)
            family = Q(cause__startswith=flag.cause.partition("_")[0])
            earlier.filter(family, pk__lt=flag.pk).update(is_overtaken=True)
        still_open.update(expanded_today=expanded)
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
            return Q(evidence__source__budget=record.budget_id) | Q(pk=record.pk)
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
