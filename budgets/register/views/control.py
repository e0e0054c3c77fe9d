"""Flags, the scope of accreditation, withdrawal, comments and copies."""

from django.contrib import messages
from django.db.models import Count, Exists, OuterRef, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from budgets.access.forms import carry_out
from budgets.access.middleware import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.access.views import form_page, page_of
from budgets.catalog.models import Procedure
from budgets.catalog.records.forms import ReasonForm
from budgets.display.capability import in_words
from budgets.engine.capability_of_budget import capability_of
from budgets.register import services
from budgets.register.accreditation import claims_of, in_force_on
from budgets.register.forms import CommentForm, CopyForm, ScopeForm
from budgets.register.models import Budget, Flag
from budgets.register.views.revisions import find_revision


def flags(request: SignedInRequest) -> HttpResponse:
    found = Flag.objects.open().select_related("revision__budget__procedure", "revision__simulation")
    return render(request, "register/flags.html", {"page": page_of(request, found)})


@needs(Ability.DECIDE)
def accept_flag(request: SignedInRequest, pk: int) -> HttpResponse:
    flag, form = get_object_or_404(Flag, pk=pk), ReasonForm(request.POST or None)
    if carry_out(form, lambda data: services.accept_flag(flag, **data, actor=request.user)):
        return redirect(flag.revision)
    return form_page(
        request,
        _("Accept the flag, with no new revision"),
        form,
        lead=f"{flag.revision}: {flag.reason}",
        button=_("Accept"),
    )


def scope(request: SignedInRequest) -> HttpResponse:
    (form := ScopeForm(request.GET)).is_valid()
    day = form.cleaned_data.get("on")
    in_force = in_force_on(day)
    procedures = Procedure.objects.annotate(is_covered=Exists(in_force.filter(budget__procedure=OuterRef("pk"))))
    counts = procedures.aggregate(all=Count("pk"), covered=Count("pk", filter=Q(is_covered=True)))
    page = page_of(request, procedures.filter(is_covered=False) if form.cleaned_data.get("uncovered") else procedures)
    rows = claims_of(page, day)
    return render(
        request, "register/scope.html", {"form": form, "page": page, "rows": rows, "counts": counts, "day": day}
    )


@needs(Ability.DECIDE)
def withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    budget, form = get_object_or_404(Budget, pk=pk), ReasonForm(request.POST or None)
    if revision := carry_out(form, lambda data: services.withdraw(budget, **data, actor=request.user)):
        return redirect(revision)
    lead = _("The budget will have no revision in force. Its revisions and reports stay readable.")
    return form_page(
        request, _("Withdraw: %(name)s") % {"name": budget.latest.title}, form, lead=lead, button=_("Withdraw")
    )


@needs(Ability.DECIDE)
def take_capability(request: SignedInRequest, pk: int) -> HttpResponse:
    budget, form = get_object_or_404(Budget, pk=pk), ReasonForm(request.POST or None)
    if carry_out(form, lambda data: services.take_capability(budget, **data, actor=request.user)):
        return redirect("procedure", budget.procedure_id)
    cmc = capability_of(budget.in_force.document) if budget.in_force else None
    lead = _("Without the components that are marked as the calibrated item's, the budget gives: %(cmc)s")
    shown = in_words(cmc) if cmc else "—"
    return form_page(request, _("Take the CMC from this budget"), form, lead=lead % {"cmc": shown})


@needs(Ability.WRITE)
def comment(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    revision = find_revision(pk, number)
    form = CommentForm(request.POST or None, initial={"symbol": request.GET.get("symbol")})
    if carry_out(form, lambda data: services.add_comment(revision, **data, actor=request.user)):
        return redirect(revision.get_absolute_url() + "#origins")
    return form_page(request, _("Comment on an input"), form, lead=f"{revision} · {revision.title}")


@needs(Ability.WRITE)
def copy(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    revision = find_revision(pk, number)
    form = CopyForm(request.POST or None, initial={"procedure": revision.budget.procedure_id})
    if budget := carry_out(form, lambda data: services.copy_budget(revision, **data, actor=request.user)):
        messages.success(request, _("This is the copy."))
        return redirect("edit-budget", budget.pk)
    return form_page(
        request, _("Copy it to start another budget"), form, lead=f"{revision} · {revision.title}", button=_("Copy")
    )
