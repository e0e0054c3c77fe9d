"""Flags, the scope of accreditation, withdrawal, comments and copies."""

from dataclasses import replace

from django.contrib import messages
from django.db.models import Count, Exists, OuterRef, Prefetch, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records.forms import ReasonForm
from budgets.display.capability import in_words
from budgets.engine.capability_of_budget import capability_of
from budgets.register import services
from budgets.register.accreditation import claims_of, in_force_on
from budgets.register.forms import CommentForm, CopyForm, ScopeForm
from budgets.register.models import Budget, Flag, Revision
from budgets.register.views.lists import REGISTER
from budgets.register.views.revisions import find_revision
from budgets.register.views.search import in_budget
from budgets.web.forms import carry_out, form_page
from budgets.web.listing import Listing

FLAGS: Listing[Flag] = Listing(
    "flags",
    (in_budget("revision"), "revision__budget__procedure__code", "revision__budget__procedure__name"),
    {"new": (gettext_lazy("Newest first"), "-pk"), "code": (gettext_lazy("Code"), "revision__budget__procedure__code")},
    (gettext_lazy("Revision"), gettext_lazy("Budget"), gettext_lazy("Reason"), gettext_lazy("Date")),
    lambda flag: [[str(flag.revision), flag.revision.title, flag.reason, timezone.localdate(flag.raised_at)]],
)
# Its export is the register's own XLSX, which has each U.
SCOPE = replace(REGISTER, headings=(), filters={"uncovered": (gettext_lazy("No approved budget"), Q(is_covered=False))})


def flags(request: SignedInRequest) -> HttpResponse:
    open_flags = Flag.objects.open().select_related("revision__budget__procedure", "revision__simulation")
    current = Revision.objects.current().prefetch_related(None)
    open_flags = open_flags.prefetch_related(Prefetch("revision__budget__revisions", current, "_current"))
    return FLAGS.answer(request, open_flags, "register/flags.html")


@needs(Ability.DECIDE)
def accept_flag(request: SignedInRequest, pk: int) -> HttpResponse:
    flag = get_object_or_404(Flag, pk=pk)
    form = ReasonForm(request.POST or None)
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
    form = ScopeForm(request.GET)
    form.is_valid()
    day = form.cleaned_data.get("on")
    in_force = in_force_on(day)
    procedures = Procedure.objects.annotate(is_covered=Exists(in_force.filter(budget__procedure=OuterRef("pk"))))
    counts = procedures.aggregate(all=Count("pk"), covered=Count("pk", filter=Q(is_covered=True)))
    listed = SCOPE.context(request, procedures)
    context = {"form": form, "counts": counts, "day": day, "rows": claims_of(listed["page"], day)}
    return render(request, "register/scope.html", listed | context)


@needs(Ability.DECIDE)
def withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)
    form = ReasonForm(request.POST or None)
    if revision := carry_out(form, lambda data: services.withdraw(budget, **data, actor=request.user)):
        return redirect(revision)
    lead = _("The budget will have no revision in force. Its revisions and reports stay readable.")
    return form_page(
        request, _("Withdraw: %(name)s") % {"name": budget.latest.title}, form, lead=lead, button=_("Withdraw")
    )


@needs(Ability.DECIDE)
def take_capability(request: SignedInRequest, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)
    form = ReasonForm(request.POST or None)
    if carry_out(form, lambda data: services.take_capability(budget, **data, actor=request.user)):
        return redirect("procedure", budget.procedure_id)
    cmc = capability_of(budget.in_force.document) if budget.in_force else None
    lead = _("Without the components that are marked as the calibrated item's, the budget gives: %(cmc)s")
    cmc_text = in_words(cmc) if cmc else "—"
    return form_page(request, _("Take the CMC from this budget"), form, lead=lead % {"cmc": cmc_text})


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
