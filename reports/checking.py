"""Whether a PDF is the report that was issued, and whether that report is in force."""

import datetime
import hashlib
import re
from dataclasses import dataclass

from budgets.register.files import opened_pdf
from budgets.register.models import Revision, Status
from reports.models import IssuedReport


@dataclass(frozen=True)
class Standing:
    revision: Revision
    since: datetime.datetime
    successor: Revision | None = None


@dataclass(frozen=True)
class Check:
    # `issued`; `altered` where it bears the QR code of a report but is not that file; or `unknown`.
    verdict: str
    standing: Standing | None = None


def standing_of(revision: Revision) -> Standing:
    if revision.status == Status.WITHDRAWN:
        return Standing(revision, revision.withdrawal.at)
    if revision.status == Status.SUPERSEDED:
        successor = revision.budget.revisions.filter(number__gt=revision.number, decision__approved=True)[0]
        return Standing(revision, successor.decision.at, successor)
    return Standing(revision, revision.decision.at)


def check(content: bytes) -> Check:
    reports = IssuedReport.objects.defer("pdf")
    if report := reports.filter(sha256=hashlib.sha256(content).hexdigest()).first():
        return Check("issued", standing_of(report.revision))
    with opened_pdf(content) as pdf:
        links = [str(own.get_object().get("/A", {}).get("/URI", "")) for own in pdf.pages[0].annotations or ()]
    keys = re.findall(r"/status/([\w-]+)/", " ".join(links[:100]))
    report = reports.filter(key__in=keys).first()
    return Check("altered", standing_of(report.revision)) if report else Check("unknown")
