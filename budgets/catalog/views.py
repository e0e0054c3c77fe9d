from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from budgets.access.forms import carry_out
from budgets.access.middleware import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.access.views import form_page
from budgets.catalog import services
from budgets.catalog.forms import ProcedureForm
from budgets.catalog.models import Procedure


@needs(Ability.WRITE)
def new_procedure(request: SignedInRequest) -> HttpResponse:
    form = ProcedureForm(request.POST or None)
    if procedure := carry_out(form, lambda data: services.create_procedure(data, actor=request.user)):
        return redirect("procedure", procedure.pk)
    return form_page(request, _("New procedure"), form)


@needs(Ability.WRITE)
def edit_procedure(request: SignedInRequest, pk: int) -> HttpResponse:
    form = ProcedureForm(request.POST or None, instance=get_object_or_404(Procedure, pk=pk))
    if carry_out(form, lambda data: services.change_procedure(pk, data, actor=request.user)):
        return redirect("procedure", pk)
    return form_page(request, _("Change the procedure"), form)
