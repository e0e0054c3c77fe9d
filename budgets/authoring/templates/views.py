from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.authoring.templates.catalogue import TEMPLATES
from budgets.catalog.models import Procedure
from budgets.display.formulas import typeset_equation
from budgets.register import services


@needs(Ability.WRITE)
def choose(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    if key := request.POST.get("template"):
        if key not in TEMPLATES:
            raise Http404
        return redirect(
            "edit-budget", services.create_budget(procedure, TEMPLATES[key].document(), actor=request.user).pk
        )
    cards = [(key, own, typeset_equation(own.keys()["model"][0])) for key, own in TEMPLATES.items()]
    return render(request, "authoring/templates.html", {"procedure": procedure, "cards": cards})
