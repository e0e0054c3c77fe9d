from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api_policy import actor_of
from budgets.access.api_view import ApiView
from budgets.access.forms import carry_out
from budgets.access.middleware import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.display.budget import BudgetDisplay
from budgets.register import services
from budgets.register.api import describe
from budgets.register.drafting.document import drafted
from budgets.register.drafting.form import DraftingForm
from budgets.register.drafting.stock import Stock
from budgets.register.linking import filled
from budgets.register.models import Budget


@needs(Ability.WRITE)
def draft(request: SignedInRequest, pk: int) -> HttpResponse:
    stock = Stock(get_object_or_404(Procedure, pk=pk))
    approaches, data = stock.approaches(), request.POST.copy()
    if not data:
        ready = (own for own in approaches.values() if not own.missing)
        chosen = approaches.get(request.GET.get("approach", "")) or next(ready, approaches["recovery"])
        for name, value in chosen.choices.items():
            data.setlist(name, value if isinstance(value, list) else [value])
        if chosen is approaches["nordtest"]:
            # That approach includes the bias, whichever data are then chosen to show it.
            data["treatment"] = "include"
    trial = DraftingForm(stock, data, is_final=False)
    form = DraftingForm(stock, data, is_final=True) if "save" in data else trial

    def preview(_data: dict[str, Any]) -> BudgetDisplay:
        content = filled(drafted(trial), Budget(procedure=stock.procedure))
        return BudgetDisplay(content.document, content.calculate())

    def save(_data: dict[str, Any]) -> Budget:
        return services.create_budget(stock.procedure, drafted(form), actor=request.user)

    if form.is_final and (budget := carry_out(form, save)):
        return redirect(budget)
    context = {
        "procedure": stock.procedure,
        "approaches": approaches,
        "chosen": None if request.POST else chosen,
        "form": form if stock.precision else None,
        "display": carry_out(trial, preview),
    }
    return render(request, "register/drafting.html", context)


class Drafting(ApiView):
    def get(self, request: Request, pk: int) -> Response:
        stock = Stock(get_object_or_404(Procedure, pk=pk))
        sources = {
            name: [{"key": own.key, "label": own.label} for own in getattr(stock, name)]
            for name in ("precision", "bias", "further")
        }
        return Response({"approaches": {key: vars(own) for key, own in stock.approaches().items()}, **sources})

    def post(self, request: Request, pk: int) -> Response:
        stock = Stock(get_object_or_404(Procedure, pk=pk))
        data = request.data if isinstance(request.data, dict) else {}
        form = DraftingForm(
            stock,
            {key: own if key == "further" or own is None else str(own) for key, own in data.items()},
            is_final=True,
        )
        if unknown := [key for key in data if key not in form.fields]:
            raise ValidationError({ascii(key)[1:-1]: _("This key is not known.") for key in unknown})
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        return Response(describe(services.create_budget(stock.procedure, drafted(form), actor=actor_of(request))), 201)
