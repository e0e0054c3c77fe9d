from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api_view import ApiView
from budgets.access.middleware import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.display.formulas import typeset_equation
from budgets.register import services
from budgets.register.starters.calibrating import CALIBRATING
from budgets.register.starters.testing import TESTING

STARTERS = TESTING | CALIBRATING


@needs(Ability.WRITE)
def choose(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    if key := request.POST.get("template"):
        if key not in STARTERS:
            raise Http404
        return redirect(
            "edit-budget", services.create_budget(procedure, STARTERS[key].document(), actor=request.user).pk
        )
    cards = [(key, own, typeset_equation(own.keys()["model"][0])) for key, own in STARTERS.items()]
    return render(request, "register/starters.html", {"procedure": procedure, "cards": cards})


class Templates(ApiView):
    def get(self, request: Request) -> Response:
        return Response(
            [{"key": key, "source": own.source, "document": own.document()} for key, own in STARTERS.items()]
        )
