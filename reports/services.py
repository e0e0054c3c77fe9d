"""Issuing a report, and finding one."""

import hashlib
from collections.abc import Callable

from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.roles import WrongStateError
from budgets.register import jobs
from budgets.register.models import Job, Revision
from reports.content import LANGUAGE, report_html
from reports.models import IssuedReport
from reports.pdf import render_pdf


def issue(revision: Revision, progress: Callable[[float], None]) -> Callable[[], None]:
    """The job that an approval queues."""
    html = report_html(revision)
    progress(0.3)
    pdf = render_pdf(html)

    def store() -> None:
        digest = hashlib.sha256(pdf).hexdigest()
        report = IssuedReport.objects.create(revision=revision, language=LANGUAGE, pdf=pdf, sha256=digest)
        audit.record(None, audit.Action.REPORT_ISSUED, revision, after={"sha256": digest}, also=[report])

    return store


def issued_pdf(revision: Revision) -> bytes | None:
    """The stored report of an approved revision; None while it is being made."""
    if report := IssuedReport.objects.filter(revision=revision, language=LANGUAGE).first():
        return bytes(report.pdf)
    job = revision.jobs.get(kind=Job.Kind.REPORT)
    if job.state == Job.State.FAILED:
        raise WrongStateError(_("The report could not be made. %(reason)s") % {"reason": job.reason}, "job_failed")
    jobs.revive([job])
    return None


def draft_pdf(revision: Revision) -> bytes:
    """Made anew each time, marked as a draft on every page, and never stored."""
    if not revision.result:
        raise WrongStateError(_("The draft is not finished, so it has no report yet."))
    return render_pdf(report_html(revision))
