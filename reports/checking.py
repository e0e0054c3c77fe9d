"""Whether a PDF is the report that was issued, and whether that report is in force."""

import datetime
import hashlib
import re
from dataclasses import dataclass
from typing import Literal

from budgets.register.files import opened_pdf
from budgets.register.models import Revision, Status
from reports.models import IssuedReport

# A file is `altered` where it bears the QR code of a report, but is not the file that was issued.
CheckVerdict = Literal["issued", "altered", "unknown"]


@dataclass(frozen=True)
class ReportStatus:
    """The revision of a report, and since when it has had its present status."""

    revision: Revision
    since: datetime.datetime
    successor: Revision | None = None


@dataclass(frozen=True)
class Check:
    """What a PDF turned out to be."""

    verdict: CheckVerdict
    status: ReportStatus | None = None


def status_of(revision: Revision) -> ReportStatus:
    if revision.status == Status.WITHDRAWN:
        return ReportStatus(revision, revision.withdrawal.at)
    if revision.status == Status.SUPERSEDED:
        successor = revision.budget.revisions.filter(number__gt=revision.number, decision__approved=True)[0]
        return ReportStatus(revision, successor.decision.at, successor)
    return ReportStatus(revision, revision.decision.at)


def check(content: bytes) -> Check:
    reports = IssuedReport.objects.defer("pdf")
    if report := reports.filter(sha256=hashlib.sha256(content).hexdigest()).first():
        return Check("issued", status_of(report.revision))
    with opened_pdf(content) as pdf:
        annotations = pdf.pages[0].annotations or ()
        links = [str(annotation.get_object().get("/A", {}).get("/URI", "")) for annotation in annotations]
    keys = re.findall(r"/status/([\w-]+)/", " ".join(links[:100]))
    report = reports.filter(key__in=keys).first()
    return Check("altered", status_of(report.revision)) if report else Check("unknown")
