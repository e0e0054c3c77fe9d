"""The REST route that drafts a budget from evidence."""

from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework.request import Request
from typing_extensions import TypedDict

from budgets.access.api_policy import actor_of
from budgets.authoring.drafting.available_evidence import Approach, AvailableEvidence, Source
from budgets.authoring.drafting.document import drafted
from budgets.authoring.drafting.form import DraftingForm
from budgets.catalog.models import Procedure
from budgets.register import services
from budgets.register.api.answers import BudgetData, describe_budget
from budgets.web.api.operations import Answer, operation
from budgets.web.api.views import ApiView


class ApproachData(TypedDict):
    """A way to draft a budget: what data it still lacks, and a body that follows it."""

    name: str
    missing: list[str]
    choices: dict[str, Any]


class EvidenceChoiceData(TypedDict):
    """Data that a draft can rest on. A body names them by the key."""

    key: str
    label: str


class DraftingChoicesData(TypedDict):
    """What a procedure's evidence allows."""

    approaches: dict[str, ApproachData]
    precision: list[EvidenceChoiceData]
    bias: list[EvidenceChoiceData]
    further: list[EvidenceChoiceData]


def _approach(approach: Approach) -> ApproachData:
    return {"name": approach.name, "missing": approach.missing, "choices": dict(approach.choices)}


def _choices(sources: list[Source]) -> list[EvidenceChoiceData]:
    return [{"key": source.key, "label": source.label} for source in sources]


class Drafting(ApiView):
    @operation("What a budget could be drafted from")
    def get(self, request: Request, pk: int) -> Answer[DraftingChoicesData]:
        evidence = AvailableEvidence(get_object_or_404(Procedure, pk=pk))
        return Answer(
            {
                "approaches": {key: _approach(approach) for key, approach in evidence.approaches().items()},
                "precision": _choices(evidence.precision),
                "bias": _choices(evidence.bias),
                "further": _choices(evidence.further),
            }
        )

    @operation("Draft a budget from evidence", body=DraftingForm, statuses=(201,))
    def post(self, request: Request, pk: int) -> Answer[BudgetData]:
        evidence = AvailableEvidence(get_object_or_404(Procedure, pk=pk))
        body = request.data if isinstance(request.data, dict) else {}
        as_typed = {key: value if key == "further" or value is None else str(value) for key, value in body.items()}
        form = DraftingForm(evidence, as_typed, is_final=True)
        if unknown := [key for key in body if key not in form.fields]:
            raise ValidationError({ascii(key)[1:-1]: _("This key is not known.") for key in unknown})
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        budget = services.create_budget(evidence.procedure, drafted(form), actor=actor_of(request))
        return Answer(describe_budget(budget), 201)
