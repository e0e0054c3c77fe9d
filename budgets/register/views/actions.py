"""The buttons that change a budget's state."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.display.notices import notices_of
from budgets.engine import DocumentError
from budgets.engine.document.validation import parse_budget
from budgets.register import services
from budgets.register.forms import AcceptanceForm, ApprovalForm, DecisionForm, ReturnForm, UploadForm
from budgets.register.models import Budget, Revision
from budgets.register.views.revisions import revision_page
from budgets.web.forms import carry_out, form_page
from budgets.web.refusals import ForbiddenError, WrongStateError


@require_POST
def new_budget(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    budget = services.create_budget(procedure, services.BLANK_DOCUMENT, actor=request.user, unfinished=True)
    return redirect("edit-budget", budget.pk)


@needs(Ability.WRITE)
def upload_budget(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    form = UploadForm(request.POST or None, request.FILES or None)
    if budget := carry_out(form, lambda data: services.create_budget(procedure, **data, actor=request.user)):
        return redirect(budget)
    return form_page(request, _("New budget from a file"), form, button=_("Upload"))


@needs(Ability.WRITE)
def upload_draft(request: SignedInRequest, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)
    form = UploadForm(request.POST or None, request.FILES or None)
    if carry_out(form, lambda data: services.save_draft(budget, **data, actor=request.user)):
        return redirect(budget)
    return form_page(request, _("Replace the draft with a file"), form, button=_("Upload"))


@require_POST
def submit(request: SignedInRequest, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)
    try:
        services.submit(budget, actor=request.user, seen=request.POST.get("seen"), is_on_page=True)
    except services.UndecidedError as error:
        messages.error(request, str(error))
    except DocumentError:
        messages.error(request, _("The draft is saved, but not submitted: first correct the marked fields."))
        return redirect("edit-budget", budget.pk)
    return redirect(budget)


@require_POST
def revise(request: SignedInRequest, pk: int) -> HttpResponse:
    services.revise(get_object_or_404(Budget, pk=pk), actor=request.user)
    return redirect("edit-budget", pk)


@require_POST
def recall(request: SignedInRequest, pk: int) -> HttpResponse:
    services.recall(get_object_or_404(Budget, pk=pk), actor=request.user, seen=request.POST.get("seen"))
    return redirect("edit-budget", pk)


@require_POST
def use_monte_carlo(request: SignedInRequest, pk: int) -> HttpResponse:
    services.use_monte_carlo(get_object_or_404(Budget, pk=pk), actor=request.user, seen=request.POST.get("seen"))
    messages.success(request, _("The draft now takes its interval from Monte Carlo. Submit it when it is ready."))
    return redirect("budget", pk)


@require_POST
def cure_warning(request: SignedInRequest, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)
    code = request.POST.get("code", "")
    services.cure_warning(budget, code, actor=request.user, seen=request.POST.get("seen"))
    messages.success(request, _("The draft is changed. Submit it when it is ready."))
    return redirect("budget", pk)


@needs(Ability.WRITE)
def accept_warning(request: SignedInRequest, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)
    code = request.GET.get("code", "")
    draft = budget.latest
    notices = notices_of(parse_budget(draft.document), draft.require_claimed_result()) if draft.result else []
    warnings = [notice.message for notice in notices if notice.code == code and notice.can_be_accepted]
    if not warnings:
        return redirect(budget)
    form = AcceptanceForm(request.POST or None, initial={"seen": services.stamp(draft)})
    if carry_out(form, lambda data: services.accept_warning(budget, code, **data, actor=request.user)):
        return redirect(budget)
    return form_page(request, _("Accept a warning"), form, lead=" ".join(warnings), button=_("Accept"))


@require_POST
def cancel(request: SignedInRequest, pk: int) -> HttpResponse:
    try:
        services.cancel_simulation(get_object_or_404(Budget, pk=pk), actor=request.user)
    except WrongStateError as error:
        messages.info(request, str(error))
    return redirect("budget", pk)


@require_POST
def retry(request: SignedInRequest, pk: int) -> HttpResponse:
    services.retry_jobs(get_object_or_404(Budget, pk=pk), actor=request.user)
    return redirect("budget", pk)


@require_POST
@needs(Ability.DECIDE)
def approve(request: SignedInRequest, pk: int) -> HttpResponse:
    return _decide(request, pk, services.approve, "approval_form", ApprovalForm(request.POST, auto_id="approval_%s"))


@require_POST
@needs(Ability.DECIDE)
def return_for_rework(request: SignedInRequest, pk: int) -> HttpResponse:
    form = ReturnForm(request.POST, auto_id="return_%s")
    return _decide(request, pk, services.return_for_rework, "return_form", form)


def _decide(
    request: SignedInRequest, pk: int, service: Callable[..., Revision], name: str, form: DecisionForm
) -> HttpResponse:
    budget = get_object_or_404(Budget, pk=pk)
    status = 400
    try:
        if carry_out(form, lambda data: service(budget, **data, actor=request.user)):
            return redirect(budget)
    except ForbiddenError as error:
        if error.code not in ("wrong_password", "locked_out"):
            raise
        form.add_error("password", str(error))
        status = 403
    except WrongStateError as error:
        messages.error(request, str(error))
        if comment := form.cleaned_data["comment"]:
            messages.info(request, _("Your comment was not stored: %(comment)s") % {"comment": comment})
        return revision_page(request, budget.latest, 409)
    return revision_page(request, budget.latest, status, **{name: form})
