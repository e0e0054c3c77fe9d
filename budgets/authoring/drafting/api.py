"""The REST route that drafts a budget from evidence."""

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api_policy import actor_of
from budgets.authoring.drafting.available_evidence import AvailableEvidence
from budgets.authoring.drafting.document import drafted
from budgets.authoring.drafting.form import DraftingForm
from budgets.catalog.models import Procedure
from budgets.register import services
from budgets.register.api.budgets import describe
from budgets.web.api.views import ApiView


class Drafting(ApiView):
    def get(self, request: Request, pk: int) -> Response:
        stock = AvailableEvidence(get_object_or_404(Procedure, pk=pk))
        sources = {
            name: [{"key": own.key, "label": own.label} for own in getattr(stock, name)]
            for name in ("precision", "bias", "further")
        }
        return Response({"approaches": {key: vars(own) for key, own in stock.approaches().items()}, **sources})

    def post(self, request: Request, pk: int) -> Response:
        stock = AvailableEvidence(get_object_or_404(Procedure, pk=pk))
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
