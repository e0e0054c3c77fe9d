"""The page on which a budget is drafted from a procedure's data."""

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
    evidence = AvailableEvidence(get_object_or_404(Procedure, pk=pk))
    approaches = evidence.approaches()
    data = request.POST.copy()
    if not data:
        ready = (approach for approach in approaches.values() if not approach.missing)
        chosen = approaches.get(request.GET.get("approach", "")) or next(ready, approaches["recovery"])
        for name, value in chosen.choices.items():
            data.setlist(name, value if isinstance(value, list) else [value])
        if chosen is approaches["nordtest"]:
            # That approach includes the bias, whichever data are then chosen to show it.
            data["treatment"] = "include"
    trial = DraftingForm(evidence, data, is_final=False)
    form = DraftingForm(evidence, data, is_final=True) if "save" in data else trial

    def preview() -> BudgetDisplay:
        content = filled(drafted(trial), Budget(procedure=evidence.procedure))
        return BudgetDisplay(content.document, content.calculate())

    def save() -> Budget:
        return services.create_budget(evidence.procedure, drafted(form), actor=request.user)

    if form.is_final and (budget := carry_out(form, lambda _data: save())):
        return redirect(budget)
    context = {
        "procedure": evidence.procedure,
        "approaches": approaches,
        "chosen": None if request.POST else chosen,
        "form": form if evidence.precision else None,
        "display": carry_out(trial, lambda _data: preview()),
    }
    return render(request, "authoring/drafting.html", context)
