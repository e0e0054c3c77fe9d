from typing import Any

from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.catalog import services
from budgets.catalog.models import PROCEDURE_FIELDS, Certificate, Item, Procedure
from budgets.catalog.records.api import COMMON_FIELDS, RecordSerializer
from budgets.web.api.bodies import ReasonBody, StrictSerializer, body_of
from budgets.web.api.filters import filter_set
from budgets.web.api.views import ApiView


class ProcedureSerializer(StrictSerializer, serializers.ModelSerializer[Procedure]):
    cmc = serializers.JSONField(read_only=True)

    class Meta:
        model = Procedure
        fields = ("id", *PROCEDURE_FIELDS, "cmc")


class ProcedureList(ApiView):
    queryset = Procedure.objects.order_by("pk")
    filterset_class = filter_set(Procedure, ["code", "name"], code=filters.CharFilter(), area=filters.CharFilter())

    def get(self, request: Request) -> Response:
        return self.listed(ProcedureSerializer().to_representation)

    def post(self, request: Request) -> Response:
        made = services.create_procedure(body_of(request, ProcedureSerializer), actor=actor_of(request))
        return Response(ProcedureSerializer(made).data, 201)


class _OfProcedure(ApiView):
    queryset = Procedure.objects.all()

    def state(self) -> Any:
        return ProcedureSerializer(self.get_object()).data


class ProcedureDetail(_OfProcedure):
    def get(self, request: Request, pk: int) -> Response:
        return Response(self.state())

    def patch(self, request: Request, pk: int) -> Response:
        changes = body_of(request, ProcedureSerializer, instance=self.get_object(), partial=request.method == "PATCH")
        return Response(ProcedureSerializer(services.change_procedure(pk, changes, actor=actor_of(request))).data)

    put = patch


class CapabilityBody(ReasonBody):
    cmc = serializers.JSONField(allow_null=True)


class Capability(_OfProcedure):
    ability = Ability.DECIDE

    def post(self, request: Request, pk: int) -> Response:
        changed = services.set_capability(
            self.get_object(), **body_of(request, CapabilityBody), actor=actor_of(request)
        )
        return Response(ProcedureSerializer(changed).data)


class ItemSerializer(RecordSerializer):
    matched, ordered = ("kind", "identifier"), ("name",)

    class Meta:
        model = Item
        fields = (*COMMON_FIELDS, *Item.FIELDS)


class CertificateSerializer(RecordSerializer):
    owner, dated = "item", "issued_on"
    matched, ordered = ("number",), ("valid_until",)
    entries = serializers.ListField()

    class Meta:
        model = Certificate
        fields = (*COMMON_FIELDS, "item", *Certificate.FIELDS)
