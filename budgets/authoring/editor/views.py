"""The editor's page, and the answers that its script asks for as the analyst types."""

from collections import defaultdict
from dataclasses import asdict
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.authoring.editor import guidance
from budgets.authoring.editor.pickers import pickers_for
from budgets.authoring.editor.reading import PostedBudget
from budgets.authoring.editor.rendering import NEW, blank_groups, sections_of
from budgets.display import cause_and_effect, numbers, stating
from budgets.display.budget import BudgetDisplay
from budgets.display.wording import current_wording
from budgets.engine import DocumentError, limits
from budgets.register import services
from budgets.register.linking import filled
from budgets.register.models import Budget, Status
from budgets.register.views.revisions import comments_on, returned_with
from budgets.web.refusals import WrongStateError

_PARTS = ("equations", "sources", "prompts", "budget", "estimate", "combined", "expanded", "stated")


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
    posted, action = PostedBudget(request.POST), request.POST.get("action", "preview")
    answer = _calculated(posted, budget)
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
        return JsonResponse({**answer, "notice": str(error)})
    except WrongStateError as error:
        answer |= {"notice": str(error), "conflict": error.code, "document": posted.document}
        return JsonResponse(answer, status=409)
    except DocumentError as error:
        notice = " ".join(own["message"] for own in error.as_data(current_wording()))
        return JsonResponse({**answer, "notice": notice}, status=400)
    return JsonResponse(answer)


def _calculated(posted: PostedBudget, budget: Budget) -> dict[str, Any]:
    display, problems = None, []
    try:
        content = filled(posted.document, budget)
        display = BudgetDisplay(content.document, content.calculate())
    except DocumentError as error:
        problems = error.problems
    faults = posted.place(problems + posted.equation_problems(problems))
    document = posted.document
    context = {
        "display": display,
        "equations": guidance.equations((document["model"] or [])[: limits.EQUATIONS]),
        "checklist": guidance.checklist(document),
        "diagram": cause_and_effect.draw(
            cause_and_effect.causes_of(document, True), document["measurand"]["symbol"] or "y"
        ),
        "shared": guidance.shared_equipment(document),
    }
    return {
        "panel": render_to_string("authoring/editor/panel.html", context),
        "parts": {name: render_to_string(f"authoring/editor/{name}.html", context) for name in _PARTS},
        "is_calculated": bool(display),
        "faults": [asdict(fault) for fault in faults],
        "notes": _notes(posted, display) if display else {},
        "symbols": posted.symbols[: limits.INPUTS],
    }


def _notes(posted: PostedBudget, display: BudgetDisplay) -> dict[str, str]:
    """For each group, what its figures come to. A shortcut also shows the components that it stands for."""
    lines: dict[str, list[str]] = defaultdict(list)
    for i, row in enumerate(display.rows):
        lines[posted.names[f"inputs.{i}"]].append(f"x = {row.value}; u = {row.u}")
        for j, part in enumerate(row.components):
            # What an input inherits comes after its own components, and has no fields.
            if not (name := posted.names.get(f"inputs.{i}.components.{j}")):
                break
            series = f"n = {len(part.observations)}; x̄ = {part.mean}; " if part.observations else ""
            kind = f"{part.name}: " if name in posted.shortcuts else ""
            lines[name].append(kind + series + part.arithmetic)
            figures = display.result["inputs"][row.symbol]["components"][j]
            if reason := guidance.REASONS.get(figures["kind"]):
                why = _("Distribution: %(name)s, since %(reason)s (RI appendix Г). Divisor: %(divisor)s.")
                divisor = numbers.significant(figures["divisor"], 3)
                lines[name].append(why % {"name": part.distribution, "reason": reason, "divisor": divisor})
    for i, point in enumerate(display.result.get("points", ())):
        lines[posted.names[f"points.{i}"]].append(stating.statement(point, display.unit))
    for i, accepted in enumerate(display.budget.accepted):
        standing = [notice.message for notice in display.warnings if notice.code == accepted.code]
        lines[posted.names[f"accepted.{i}"]] += standing or [_("This budget no longer has that warning.")]
    return {name: "\n".join(dict.fromkeys(own)) for name, own in lines.items()}
