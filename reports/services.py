"""Issuing a report, and finding one."""

import hashlib
import secrets
from collections.abc import Callable

from django.http import Http404
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.models import REPORT_LANGUAGES, Laboratory
from budgets.register.jobs import lifecycle
from budgets.register.models import Job, Revision, Status
from budgets.web.refusals import WrongStateError
from reports.content import is_approved, report_pdf
from reports.models import IssuedReport


def languages_of(revision: Revision) -> list[str]:
    """Those chosen at approval come first. A revision in force also gets a language that was chosen later."""
    chosen = Laboratory.current().report_languages.split()
    if not is_approved(revision):
        return chosen
    at_approval = revision.decision.particulars["laboratory"]["report_languages"].split()
    issued = revision.reports.order_by("pk").values_list("language", flat=True)
    chosen_later = chosen if revision.status == Status.APPROVED else []
    return list(dict.fromkeys([*at_approval, *issued, *chosen_later]))


def issue(job: Job, progress: Callable[[float], None]) -> Callable[[], None]:
    """The job that an approval queues."""
    revision = job.of_revision
    reports: list[IssuedReport] = []
    missing = [
        language for language in languages_of(revision) if not revision.reports.filter(language=language).exists()
    ]
    for language in missing:
        progress((len(reports) + 0.3) / len(missing))
        key = secrets.token_urlsafe(16)
        pdf = report_pdf(revision, language, key)
        digest = hashlib.sha256(pdf).hexdigest()
        reports.append(IssuedReport(revision=revision, language=language, key=key, pdf=pdf, sha256=digest))

    def store() -> None:
        for report in reports:
            report.save()
            details = {"language": report.language, "sha256": report.sha256}
            audit.record(None, audit.Action.REPORT_ISSUED, revision, after=details, also=[report])

    return store


def issued_pdf(revision: Revision, language: str = "") -> bytes | None:
    """The stored report of an approved revision; None while it is being made."""
    languages = languages_of(revision)
    if language and language not in languages:
        message = _("This report is issued only in: %(languages)s.") % {"languages": ", ".join(languages)}
        raise WrongStateError(message, "not_issued")
    reports = revision.reports.filter(language=language or languages[0])
    if report := reports.first():
        return bytes(report.pdf)
    with audit.change():
        job = revision.jobs.get(kind=Job.Kind.REPORT)
        if job.state == Job.State.DONE and not reports.exists():
            lifecycle.enqueue(revision, Job.Kind.REPORT)
    if job.state == Job.State.FAILED:
        raise WrongStateError(_("The report could not be made. %(reason)s") % {"reason": job.reason}, "job_failed")
    return None


def draft_pdf(revision: Revision, language: str = "") -> bytes:
    """Made anew each time, marked as a draft on every page, and never stored."""
    if language and language not in REPORT_LANGUAGES:
        raise Http404
    if not revision.result:
        raise WrongStateError(_("The draft is not finished, so it has no report yet."))
    return report_pdf(revision, language or languages_of(revision)[0])
