from django import forms
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from rest_framework.exceptions import ValidationError

from budgets.access.models import Laboratory
from budgets.access.permissions import SignedInRequest
from budgets.register.files import PDF_BYTES
from budgets.register.forms import ScopeForm
from budgets.register.views.revisions import find_revision
from budgets.web.downloads import as_download
from budgets.web.forms import carry_out
from budgets.web.refusals import WrongStateError
from reports import checking, register_list, services
from reports.content import is_approved
from reports.models import IssuedReport
from reports.validation import output, validate
from reports.workbook import workbook_of


class CheckForm(forms.Form):
    file = forms.FileField(label=_("Report (PDF)"), widget=forms.FileInput({"accept": ".pdf"}))


def pdf_response(pdf: bytes, name: str, language: str = "") -> HttpResponse:
    return as_download(pdf, "-".join(filter(None, (name, language))), "pdf")


def report(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    revision = find_revision(pk, number)
    language = request.GET.get("language", "")
    if not is_approved(revision):
        return draft_report(request, pk, number)
    pdf = services.issued_pdf(revision, language)
    # Until it is issued, the revision's page shows the job's progress.
    return pdf_response(pdf, f"report-{revision}", language) if pdf else redirect(revision)


def draft_report(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    revision = find_revision(pk, number)
    if is_approved(revision):
        raise WrongStateError(gettext("This revision was approved, so its report is no draft."))
    language = request.GET.get("language", "")
    return pdf_response(services.draft_pdf(revision, language), f"draft-{revision}", language)


def workbook(_request: HttpRequest, pk: int, number: int) -> HttpResponse:
    revision = find_revision(pk, number)
    title = f"{revision} · {revision.title} ({revision.get_status_display()})"
    return as_download(workbook_of(title, revision.document, revision.full_result), f"budget-{revision}", "xlsx")


def register(request: HttpRequest, extension: str) -> HttpResponse:
    makers = {"pdf": register_list.register_pdf, "xlsx": register_list.register_xlsx}
    if extension not in makers:
        raise Http404
    form = ScopeForm(request.GET)
    if not form.is_valid():
        if request.path.startswith("/api/"):
            raise ValidationError({name: list(map(str, errors)) for name, errors in form.errors.items()})
        return redirect("scope", query=request.GET)
    day = form.cleaned_data["on"]
    return as_download(makers[extension](day), f"register-{day or timezone.localdate()}", extension)


def overview(request: SignedInRequest) -> HttpResponse:
    return render(request, "reports/pages/overview.html", {"scope_form": ScopeForm(), "form": CheckForm()})


def check(request: SignedInRequest) -> HttpResponse:
    form = CheckForm(request.POST, request.FILES) if request.method == "POST" else CheckForm()
    outcome = carry_out(form, lambda data: checking.check(data["file"].read(PDF_BYTES + 1)))
    return render(request, "reports/pages/check.html", {"form": form, "check": outcome})


@login_not_required
@never_cache
def status(request: HttpRequest, key: str) -> HttpResponse:
    issued = get_object_or_404(IssuedReport.objects.defer("pdf"), key=key)
    response = render(request, "reports/pages/status.html", {"report_status": checking.status_of(issued.revision)})
    response["X-Robots-Tag"] = "noindex"
    return response


def validation(request: SignedInRequest) -> HttpResponse:
    return render(request, "reports/pages/validation.html", output.as_context(validate()))


def validation_pdf(_request: HttpRequest) -> HttpResponse:
    return pdf_response(output.as_pdf(validate(), Laboratory.current()), f"validation-{timezone.localdate()}")
