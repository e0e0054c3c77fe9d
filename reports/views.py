from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header

from budgets.access.middleware import SignedInRequest
from budgets.register.views.revisions import find_revision
from reports import services
from reports.content import is_approved


def pdf_response(pdf: bytes, name: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, f"{name}.pdf")}
    return HttpResponse(pdf, content_type="application/pdf", headers=headers)


def report(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    revision = find_revision(pk, number)
    if not is_approved(revision):
        return pdf_response(services.draft_pdf(revision), f"draft-{revision}")
    pdf = services.issued_pdf(revision)
    # Until it is issued, the revision's page shows the job's progress.
    return pdf_response(pdf, f"report-{revision}") if pdf else redirect(revision)
