"""Checks of what a revision rests on."""

import datetime
from collections.abc import Iterator
from typing import Any

from django.db.models import CharField, Max
from django.db.models.functions import Cast
from django.utils import timezone

from budgets.access.models import AuditEntry
from budgets.catalog.models import Certificate
from budgets.evidence.models import Result, Series
from budgets.register.models import Cause, EvidenceLink, Revision, Status
from budgets.register.review.finding import Finding, day

NOTICE = datetime.timedelta(days=30)


def of_links(revision: Revision) -> Iterator[Finding]:
    for link in revision.evidence.select_related("study", "series", "round", "certificate__item", "source"):
        record = link.record
        if link.source:
            yield from _of_budget(link.source)
            yield from _of_withdrawn_behind(link.source)
            continue
        key, url, named = f"{record.ROUTE}-{record.pk}", record.get_absolute_url(), {"name": str(record)}
        if record.retired_at or (link.certificate and link.certificate.item.retired_at):
            yield Finding(Cause.EVIDENCE_RETIRED, f"{key}:", url, named)
        elif change := _last_change(revision, link):
            yield Finding(Cause.EVIDENCE_CORRECTED, f"{key}:{change}", url, named)
        if link.certificate and not record.retired_at:
            yield from _of_certificate(link.certificate, key)


def _last_change(revision: Revision, link: EvidenceLink) -> str:
    """Empty where the record is as it was. New results do not change the period that was used."""
    version = link.record.version if link.record.version != link.version else ""
    entry = link.series and _last_corrected_result(revision, link.series)
    return f"{version}-{entry or ''}" if version or entry else ""


def _last_corrected_result(revision: Revision, series: Series) -> int | None:
    used = Result.objects.none()
    for link in _links_in(revision.document):
        if (link["kind"], str(link.get("id"))) == ("qc", str(series.pk)):
            used |= series.between(
                *(link.get(key) and datetime.date.fromisoformat(link[key]) for key in ("since", "until"))
            )
    changed = used.filter(version__gt=1, created_at__lte=revision.submitted_at).annotate(text=Cast("pk", CharField()))
    entries = AuditEntry.objects.filter(subject_type=Result._meta.label_lower, subject_id__in=changed.values("text"))
    return entries.filter(action__in=("corrected", "retired"), at__gt=revision.submitted_at).aggregate(last=Max("pk"))[
        "last"
    ]


def _links_in(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    replaced = [own for point in document.get("points") or () for own in (point.get("inputs") or {}).values()]
    for item in (*document["inputs"], *replaced):
        yield from (own["evidence"] for own in item.get("components") or () if own.get("evidence"))


def _of_certificate(certificate: Certificate, key: str) -> Iterator[Finding]:
    named, until = {"name": str(certificate)}, certificate.valid_until
    if newer := certificate.successor:
        yield Finding(
            Cause.CERTIFICATE_REPLACED, f"{key}:{newer.pk}", newer.get_absolute_url(), named | {"number": newer.number}
        )
    elif until and until <= timezone.localdate() + NOTICE:
        cause = Cause.CERTIFICATE_EXPIRED if certificate.has_expired else Cause.CERTIFICATE_EXPIRING
        yield Finding(cause, f"{key}:{until}", certificate.get_absolute_url(), named | {"date": day(until)})


def _of_budget(source: Revision) -> Iterator[Finding]:
    if source.status != Status.APPROVED:
        newer = source.budget.in_force
        cause, key = (
            Cause.BUDGET_REVISED if newer else Cause.BUDGET_WITHDRAWN,
            f"budget-{source.budget_id}:{newer or ''}",
        )
        yield Finding(cause, key, (newer or source).get_absolute_url(), {"name": source.title})


def _of_withdrawn_behind(source: Revision) -> Iterator[Finding]:
    """A new revision further back is for the budgets between to judge. A withdrawal reaches all that rest on it."""
    behind = [source.pk]
    while behind:
        earlier = list(Revision.objects.filter(uses__revision__in=behind).distinct().defer("result"))
        yield from (found for own in earlier for found in _of_budget(own) if found.cause == Cause.BUDGET_WITHDRAWN)
        behind = [own.pk for own in earlier]
