import datetime

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework.request import Request
from typing_extensions import TypedDict

from budgets.access.models import REPORT_LANGUAGES
from budgets.access.roles import Ability
from budgets.register.models import Budget, Revision, Status
from budgets.register.views.revisions import find_revision
from budgets.web.api.operations import Answer, Query, Upload, operation
from budgets.web.api.views import ApiView, FileView
from budgets.web.downloads import PDF
from budgets.web.refusals import WrongStateError
from reports import checking, services
from reports.content import is_approved
from reports.validation import output, validate
from reports.validation.output import ValidationData
from reports.views import pdf_response

LANGUAGE_QUERY: Query = {"language": REPORT_LANGUAGES}


class PendingData(TypedDict):
    """A file that a worker is still making."""

    status: str


class ReportInForce(ApiView):
    @operation("The report in force", query=LANGUAGE_QUERY, files=(PDF,))
    def get(self, request: Request, pk: int) -> HttpResponse | Answer[PendingData]:
        revision = get_object_or_404(Budget, pk=pk).in_force
        if not revision:
            raise WrongStateError(_("No revision of this budget is in force."))
        return _report(request, revision)


class RevisionReport(ApiView):
    @operation("The report of an approved revision", query=LANGUAGE_QUERY, files=(PDF,))
    def get(self, request: Request, pk: int, number: int) -> HttpResponse | Answer[PendingData]:
        revision = find_revision(pk, number)
        if not is_approved(revision):
            raise WrongStateError(_("This revision was not approved, so it has no report."))
        return _report(request, revision)


def _report(request: Request, revision: Revision) -> HttpResponse | Answer[PendingData]:
    language = request.query_params.get("language", "")
    if pdf := services.issued_pdf(revision, language):
        return pdf_response(pdf, f"report-{revision}", language)
    return Answer(PendingData(status="pending"), 202, headers={"Retry-After": "2"})


class ReportStatusData(TypedDict):
    """The revision that a report is of, and since when it has had its status."""

    number: str
    budget: int
    revision: int
    status: Status
    since: datetime.datetime


class CheckedData(TypedDict):
    """Whether a PDF is a report as it was issued."""

    verdict: checking.CheckVerdict
    report: ReportStatusData | None


class Check(FileView):
    ability = Ability.READ
    stores = False

    @operation("Check a PDF", body=Upload)
    def post(self, request: Request) -> Answer[CheckedData]:
        check = checking.check(self.file()[1])
        if not check.status:
            return Answer({"verdict": check.verdict, "report": None})
        revision = check.status.revision
        report: ReportStatusData = {
            "number": str(revision),
            "budget": revision.budget_id,
            "revision": revision.number,
            "status": Status(revision.status),
            "since": check.status.since,
        }
        return Answer({"verdict": check.verdict, "report": report})


class Validation(ApiView):
    @operation("Validate this installation")
    def get(self, request: Request) -> Answer[ValidationData]:
        return Answer(output.as_data(validate()))
