from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.authoring.drafting.available_evidence import AvailableEvidence
from budgets.authoring.drafting.document import drafted
from budgets.authoring.drafting.form import DraftingForm
from budgets.catalog.models import Procedure
from budgets.display.budget import BudgetDisplay
from budgets.register import services
from budgets.register.linking import filled
from budgets.register.models import Budget
from budgets.web.forms import carry_out


@needs(Ability.WRITE)
def draft(request: SignedInRequest, pk: int) -> HttpResponse:
    stock = AvailableEvidence(get_object_or_404(Procedure, pk=pk))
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
    return render(request, "authoring/drafting.html", context)
