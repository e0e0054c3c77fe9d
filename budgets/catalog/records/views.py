"""The pages that every sort of record has."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from budgets.access.audit import Action
from budgets.access.models import User
from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog.records import services
from budgets.catalog.records.forms import AttachmentForm, ReasonForm, RecordForm
from budgets.catalog.records.models import Attachment, R, Record
from budgets.web.forms import carry_out, form_page

_MOST_TRAIL = 30


def record_page(
    request: SignedInRequest, template: str, record: Record, status: int = 200, **context: Any
) -> HttpResponse:
    trail = [(entry, Action[entry.action.upper()].value) for entry in record.trail[:_MOST_TRAIL]]
    may_change = request.user.may["write"] and not record.retired_at
    return render(
        request, template, {"record": record, "trail": trail, "may_change": may_change, **context}, status=status
    )


def store(form: RecordForm[R], actor: User, correct: services.Correct[R] = services.correct, **more: Any) -> R:
    """The new record, or the corrected one. `more` are fields that the form does not have."""
    fields = form.record_fields() | more
    if form.instance.pk:
        data = form.cleaned_data
        return correct(form.instance, fields, data["reason"], actor=actor, seen=data["seen"])
    return services.create(type(form.instance), fields, actor=actor)


def record_form(
    request: SignedInRequest,
    form: RecordForm[R],
    title: str = "",
    correct: services.Correct[R] = services.correct,
    **more: Any,
) -> HttpResponse:
    title = title or _("Correct: %(name)s") % {"name": form.instance}
    if record := carry_out(form, lambda _data: store(form, request.user, correct, **more)):
        return redirect(record)
    return form_page(request, title, form)


def correction_of(
    form: type[RecordForm[R]], correct: services.Correct[R] = services.correct
) -> Callable[..., HttpResponseBase]:
    @needs(Ability.WRITE)
    def view(request: SignedInRequest, pk: int) -> HttpResponse:
        record = get_object_or_404(form._meta.model, pk=pk)
        return record_form(request, form(request.POST or None, instance=record), correct=correct)

    return view


def record_pages(
    prefix: str,
    model: type[R],
    page: Callable[..., HttpResponseBase],
    correction: Callable[..., HttpResponseBase],
    retire: services.Retire[R] = services.retire,
) -> list[URLPattern]:
    @needs(Ability.WRITE)
    def retirement(request: SignedInRequest, pk: int) -> HttpResponse:
        record = get_object_or_404(model, pk=pk)
        form = ReasonForm(request.POST or None)
        if carry_out(form, lambda data: retire(record, data["reason"], actor=request.user)):
            return redirect(record)
        lead = _(
            "A retired record stays readable, but no draft can use it. Submitted and approved budgets do not change."
        )
        return form_page(request, _("Retire: %(name)s") % {"name": record}, form, button=_("Retire"), lead=lead)

    @needs(Ability.WRITE)
    def attachment(request: SignedInRequest, pk: int) -> HttpResponse:
        record = get_object_or_404(model, pk=pk)
        form = AttachmentForm(request.POST or None, request.FILES or None)
        if carry_out(
            form, lambda data: services.attach(record, data["file"].name, data["file"].read(), actor=request.user)
        ):
            messages.success(request, _("The file is attached."))
            return redirect(record)
        return form_page(request, _("Attach a file"), form, button=_("Upload"))

    views = {"correct": correction, "retire": retirement, "attach": attachment}
    return [
        path(f"{prefix}/<int:pk>/", page, name=model.ROUTE),
        *(path(f"{prefix}/<int:pk>/{verb}/", view, name=f"{verb}-{model.ROUTE}") for verb, view in views.items()),
    ]


def download(_request: HttpRequest, pk: int) -> HttpResponse:
    """Always as a file: an uploaded page or picture must never run in our origin."""
    attachment = get_object_or_404(Attachment, pk=pk)
    headers = {
        "Content-Disposition": content_disposition_header(True, attachment.name),
        "Content-Security-Policy": "sandbox",
    }
    return HttpResponse(bytes(attachment.content), content_type="application/octet-stream", headers=headers)
