from django import forms
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_htmx.http import HttpResponseClientRefresh

from budgets.access.permissions import SignedInRequest
from budgets.catalog.forms import ProceduresField
from budgets.catalog.models import Procedure
from budgets.web.forms import carry_out
from budgets.web.refusals import WrongStateError
from reports.models import Pack
from reports.pack import services


class PackForm(forms.Form):
    procedures = ProceduresField(
        Procedure.objects.all(),
        label=gettext_lazy("Procedures"),
        help_text=gettext_lazy("Choose none to pack them all."),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )


def find_pack(pk: int) -> Pack:
    return get_object_or_404(Pack.objects.select_related("job"), pk=pk)


def new(request: SignedInRequest) -> HttpResponse:
    form = PackForm(request.POST if request.method == "POST" else None)
    if pack := carry_out(
        form, lambda data: services.request_pack(data["procedures"] or Procedure.objects.all(), actor=request.user)
    ):
        return redirect("pack", pack.pk)
    earlier = Pack.objects.select_related("by").order_by("-pk")[:10]
    return render(request, "reports/pages/packs.html", {"form": form, "earlier": earlier})


def progress(request: SignedInRequest, pk: int) -> HttpResponse:
    pack = find_pack(pk)
    context = {"pack": pack, "job": pack.job, "progress_url": request.path}
    if not request.headers.get("HX-Request"):
        return render(request, "reports/pages/pack.html", context)
    return render(request, "register/progress.html", context) if pack.job.is_pending else HttpResponseClientRefresh()


def download(_request: HttpRequest, pk: int) -> HttpResponseBase:
    pack = find_pack(pk)
    if not pack.sha256:
        raise WrongStateError(pack.job.reason or _("The pack is not ready yet."))
    headers = {
        "Content-Disposition": content_disposition_header(True, f"audit-pack-{pk}.zip"),
        "Content-Length": str(pack.size),
    }
    return StreamingHttpResponse(services.parts_of(pack), content_type="application/zip", headers=headers)
