from django import forms
from django.http import HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_htmx.http import HttpResponseClientRefresh
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api_policy import actor_of
from budgets.access.permissions import SignedInRequest
from budgets.access.roles import Ability
from budgets.catalog.forms import ProceduresField
from budgets.catalog.models import Procedure
from budgets.register.api.budgets import describe_job
from budgets.web.api.bodies import IdField, StrictSerializer, body_of
from budgets.web.api.views import ApiView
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


class PackBody(StrictSerializer):
    procedures = serializers.ListField(child=IdField(queryset=Procedure.objects.all()), allow_empty=False)


def _find(pk: int) -> Pack:
    return get_object_or_404(Pack.objects.select_related("job"), pk=pk)


def new(request: SignedInRequest) -> HttpResponse:
    form = PackForm(request.POST if request.method == "POST" else None)
    if made := carry_out(
        form, lambda data: services.request_pack(data["procedures"] or Procedure.objects.all(), actor=request.user)
    ):
        return redirect("pack", made.pk)
    earlier = Pack.objects.select_related("by").order_by("-pk")[:10]
    return render(request, "reports/pages/packs.html", {"form": form, "earlier": earlier})


def pack(request: SignedInRequest, pk: int) -> HttpResponse:
    found = _find(pk)
    context = {"pack": found, "job": found.job, "progress_url": request.path}
    if not request.headers.get("HX-Request"):
        return render(request, "reports/pages/pack.html", context)
    return render(request, "register/progress.html", context) if found.job.is_pending else HttpResponseClientRefresh()


def download(_request: object, pk: int) -> HttpResponseBase:
    if not (found := _find(pk)).sha256:
        raise WrongStateError(found.job.reason or _("The pack is not ready yet."))
    headers = {
        "Content-Disposition": content_disposition_header(True, f"audit-pack-{pk}.zip"),
        "Content-Length": str(found.size),
    }
    return StreamingHttpResponse(services.parts_of(found), content_type="application/zip", headers=headers)


def _described(found: Pack, status: int) -> Response:
    procedures = list(found.procedures.values_list("pk", flat=True))
    own = {"id": found.pk, "procedures": procedures, "size": found.size, "sha256": found.sha256 or None}
    return Response({**own, "job": describe_job(found.job)}, status)


class Packs(ApiView):
    ability = Ability.READ

    def post(self, request: Request) -> Response:
        return _described(services.request_pack(**body_of(request, PackBody), actor=actor_of(request)), 202)


class PackDetail(ApiView):
    def get(self, request: Request, pk: int) -> Response:
        return _described(_find(pk), 200)
