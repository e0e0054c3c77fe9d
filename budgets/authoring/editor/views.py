"""The editor's page, and the answers that its script asks for as the analyst types."""

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.authoring.editor import guidance
from budgets.authoring.editor.pickers import pickers_for
from budgets.authoring.editor.preview import preview_of
from budgets.authoring.editor.reading import PostedBudget
from budgets.authoring.editor.rendering import NEW, blank_groups, sections_of
from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.register import services
from budgets.register.models import Budget, Status
from budgets.register.views.revisions import comments_on, returned_with
from budgets.web.refusals import WrongStateError


@needs(Ability.WRITE)
def edit(request: SignedInRequest, pk: int) -> HttpResponse:
    budget = get_object_or_404(Budget.objects.with_current(), pk=pk)
    if request.method == "POST":
        return _answer(request, budget)
    draft = budget.latest
    if draft.status != Status.DRAFT:
        return redirect(budget)
    context = {
        "budget": budget,
        "revision": draft,
        "seen": services.stamp(draft),
        "returned": returned_with(draft),
        "sections": sections_of(draft.document),
        "blanks": blank_groups(),
        "new": NEW,
        "steps": guidance.STEPS,
        "comments": comments_on(draft),
        "pickers": pickers_for(draft),
    }
    return render(request, "authoring/editor/page.html", context)


def _answer(request: SignedInRequest, budget: Budget) -> JsonResponse:
    """`action` is `preview`, `save`, `overwrite` (save over someone else's change) or `submit`."""
    action = request.POST.get("action", "preview")
    posted = PostedBudget(request.POST)
    answer = preview_of(posted, budget)
    if action == "preview":
        return JsonResponse(answer)
    seen = None if action == "overwrite" else request.POST.get("seen", "")
    try:
        draft = services.save_draft(budget, posted.document, actor=request.user, seen=seen, unfinished=True)
        answer["seen"] = services.stamp(draft)
        if action == "submit" and not answer["faults"]:
            services.submit(budget, actor=request.user, seen=answer["seen"], is_on_page=True)
            answer["redirect"] = budget.get_absolute_url()
        elif action == "submit":
            answer["notice"] = _("The draft is saved, but not submitted: first correct the marked fields.")
    except services.UndecidedError as error:
        answer["notice"] = str(error)
    except WrongStateError as error:
        answer["notice"] = str(error)
        answer["conflict"] = error.code
        answer["document"] = posted.document
        return JsonResponse(answer, status=409)
    except DocumentError as error:
        answer["notice"] = " ".join(problem["message"] for problem in error.as_data(current_wording()))
        return JsonResponse(answer, status=400)
    return JsonResponse(answer)
