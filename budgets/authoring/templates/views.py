"""The page on which an analyst chooses a template for a new budget."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.authoring.templates.catalogue import TEMPLATES
from budgets.catalog.models import Procedure
from budgets.display.formulas import typeset_equation
from budgets.engine.document.validation import parse_budget
from budgets.register import services


@needs(Ability.WRITE)
def choose(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    if key := request.POST.get("template"):
        if key not in TEMPLATES:
            raise Http404
        budget = services.create_budget(procedure, TEMPLATES[key].document(), actor=request.user)
        return redirect("edit-budget", budget.pk)
    cards = []
    for key, template in TEMPLATES.items():
        first_equation = parse_budget(template.document()).model[0]
        cards.append((key, template, typeset_equation(first_equation)))
    return render(request, "authoring/choose_template.html", {"procedure": procedure, "cards": cards})
