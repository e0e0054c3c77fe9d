from typing import Any, ClassVar

from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.request import Request

from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.catalog import services
from budgets.catalog.models import PROCEDURE_FIELDS, Certificate, Item, Procedure
from budgets.catalog.records.api import COMMON_FIELDS, RecordSerializer
from budgets.engine.document import evidence as documents
from budgets.engine.json_data import Json
from budgets.web.api.bodies import ReasonBody, StrictSerializer, body_of
from budgets.web.api.filters import filter_set
from budgets.web.api.operations import Answer, Page, operation
from budgets.web.api.views import ApiView


class ProcedureSerializer(StrictSerializer, serializers.ModelSerializer[Procedure]):
    cmc = serializers.JSONField(read_only=True)

    class Meta:
        model = Procedure
        fields = ("id", *PROCEDURE_FIELDS, "cmc")


class ProcedureList(ApiView):
    queryset = Procedure.objects.order_by("pk")
    filterset_class = filter_set(Procedure, ["code", "name"], code=filters.CharFilter(), area=filters.CharFilter())

    @operation("Procedures")
    def get(self, request: Request) -> Page[ProcedureSerializer]:
        return self.serialized(ProcedureSerializer)

    @operation(
        "Add a procedure",
        body=ProcedureSerializer,
        example={"code": "M-12", "name": "Volume of a flask"},
        statuses=(201,),
    )
    def post(self, request: Request) -> Answer[ProcedureSerializer]:
        procedure = services.create_procedure(body_of(request, ProcedureSerializer), actor=actor_of(request))
        return Answer(ProcedureSerializer(procedure), 201)


class _ProcedureView(ApiView):
    queryset = Procedure.objects.all()

    def state(self) -> str:
        return repr(ProcedureSerializer(self.get_object()).data)


class ProcedureDetail(_ProcedureView):
    @operation("A procedure")
    def get(self, request: Request, pk: int) -> Answer[ProcedureSerializer]:
        return Answer(ProcedureSerializer(self.get_object()))

    @operation("Change a procedure", body=ProcedureSerializer, example={"review_months": 24})
    def patch(self, request: Request, pk: int) -> Answer[ProcedureSerializer]:
        return self._change(pk, partial=True)

    @operation("Change a procedure", body=ProcedureSerializer)
    def put(self, request: Request, pk: int) -> Answer[ProcedureSerializer]:
        return self._change(pk, partial=False)

    def _change(self, pk: int, partial: bool) -> Answer[ProcedureSerializer]:
        changes = body_of(self.request, ProcedureSerializer, instance=self.get_object(), partial=partial)
        return Answer(ProcedureSerializer(services.change_procedure(pk, changes, actor=actor_of(self.request))))


class CapabilityBody(ReasonBody):
    sent_as: ClassVar = {"cmc": documents.Capability | Any}
    cmc = serializers.JSONField(allow_null=True)


class Capability(_ProcedureView):
    ability = Ability.DECIDE

    @operation("Set its CMC", body=CapabilityBody, example={"cmc": {"expanded": 0.05}, "reason": "New scope"})
    def post(self, request: Request, pk: int) -> Answer[ProcedureSerializer]:
        changed = services.set_capability(
            self.get_object(), **body_of(request, CapabilityBody), actor=actor_of(request)
        )
        return Answer(ProcedureSerializer(changed))


class ItemSerializer(RecordSerializer):
    matched = ("kind", "identifier")
    ordered = ("name",)
    example: ClassVar[Json] = {"name": "Balance", "identifier": "B-1"}

    class Meta:
        model = Item
        fields = (*COMMON_FIELDS, *Item.FIELDS)


class CertificateSerializer(RecordSerializer):
    owner = "item"
    dated = "issued_on"
    matched = ("number",)
    ordered = ("valid_until",)
    example: ClassVar[Json] = {
        "item": 1,
        "number": "17",
        "issuer": "A laboratory",
        "issued_on": "2026-01-15",
        "entries": [{"expanded": 0.2, "k": 2}],
    }

    sent_as: ClassVar = {"entries": list[documents.CertifiedUncertainty | Any]}
    entries = serializers.ListField()

    class Meta:
        model = Certificate
        fields = (*COMMON_FIELDS, "item", *Certificate.FIELDS)
