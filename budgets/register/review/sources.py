"""Checks of what a revision rests on."""

import datetime
from collections.abc import Iterator

from django.utils import timezone

from budgets.catalog.models import Certificate
from budgets.evidence.models import Series
from budgets.evidence.models.corrections import changed_results, corrections_of, date_before, net_changes
from budgets.register.models import Cause, EvidenceLink, Revision, Status
from budgets.register.models.flags import FlagParams
from budgets.register.periods import Periods
from budgets.register.review.finding import Finding, day
from budgets.register.review.relevant_evidence import RelevantEvidence

NOTICE = datetime.timedelta(days=30)


def check_sources(revision: Revision, _relevant: RelevantEvidence) -> Iterator[Finding]:
    for link in revision.evidence.select_related("study", "series", "round", "certificate__item", "source"):
        if link.source:
            yield from _check_budget(link.source)
            yield from _check_withdrawals_behind(link.source)
            continue
        record = link.evidence_record
        key = f"{record.ROUTE}-{record.pk}"
        url = record.get_absolute_url()
        params: FlagParams = {"name": str(record)}
        if record.retired_at or (link.certificate and link.certificate.item.retired_at):
            yield Finding(Cause.EVIDENCE_RETIRED, f"{key}:", url, params)
        elif change := _last_change(revision, link):
            yield Finding(Cause.EVIDENCE_CORRECTED, f"{key}:{change}", url, params)
        if link.certificate and not record.retired_at:
            yield from _check_certificate(link.certificate, key)


def _last_change(revision: Revision, link: EvidenceLink) -> str:
    """Empty where the record is as it was, or is so again. New results do not change the period that was used."""
    changes = net_changes(corrections_of(link.evidence_record)[link.version - 1 :])
    if link.series and changes.get("matrix", ("",))[0] is None:
        # Naming its matrix for the first time corrects nothing.
        del changes["matrix"]
    version = link.evidence_record.version if changes else ""
    entry = link.series and _last_corrected_result(revision, link.series)
    return f"{version}-{entry or ''}" if version or entry else ""


def _last_corrected_result(revision: Revision, series: Series) -> int | None:
    """The id of the last entry that changed a result of the period, or moved one into it or out of it."""
    periods = Periods(revision, series.pk)
    submitted = revision.submitted_at or timezone.now()
    entry_ids = []
    for result, entries in changed_results(series):
        later = [entry for entry in entries if entry.at > submitted]
        if result.created_at > submitted or not later:
            continue
        was_used = date_before(result, later) in periods
        is_used = result.date in periods and not result.retired_at
        if was_used != is_used or (is_used and net_changes(later)):
            entry_ids.append(later[-1].pk)
    return max(entry_ids, default=None)


def _check_certificate(certificate: Certificate, key: str) -> Iterator[Finding]:
    params: FlagParams = {"name": str(certificate)}
    until = certificate.valid_until
    if newer := certificate.successor:
        yield Finding(
            Cause.CERTIFICATE_REPLACED, f"{key}:{newer.pk}", newer.get_absolute_url(), params | {"number": newer.number}
        )
    elif until and until <= timezone.localdate() + NOTICE:
        cause = Cause.CERTIFICATE_EXPIRED if certificate.has_expired else Cause.CERTIFICATE_EXPIRING
        yield Finding(cause, f"{key}:{until}", certificate.get_absolute_url(), params | {"date": day(until)})


def _check_budget(source: Revision) -> Iterator[Finding]:
    if source.status != Status.APPROVED:
        newer = source.budget.in_force
        cause = Cause.BUDGET_REVISED if newer else Cause.BUDGET_WITHDRAWN
        key = f"budget-{source.budget_id}:{newer or ''}"
        yield Finding(cause, key, (newer or source).get_absolute_url(), {"name": source.title})


def _check_withdrawals_behind(source: Revision) -> Iterator[Finding]:
    """A new revision further back is for the budgets between to judge. A withdrawal reaches all that rest on it."""
    behind = [source.pk]
    while behind:
        earlier = list(Revision.objects.filter(uses__revision__in=behind).distinct().defer("result"))
        for revision in earlier:
            yield from (finding for finding in _check_budget(revision) if finding.cause == Cause.BUDGET_WITHDRAWN)
        behind = [revision.pk for revision in earlier]
