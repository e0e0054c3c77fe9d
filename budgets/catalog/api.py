from typing import Any

from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api import StrictSerializer, body_of
from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.catalog import services
from budgets.catalog.models import PROCEDURE_FIELDS, Certificate, Item, Procedure
from budgets.catalog.records.api import COMMON_FIELDS, ReasonBody, RecordSerializer


class ProcedureSerializer(StrictSerializer, serializers.ModelSerializer[Procedure]):
    cmc = serializers.JSONField(read_only=True)

    class Meta:
        model = Procedure
        fields = ("id", *PROCEDURE_FIELDS, "cmc")

    def create(self, validated_data: dict[str, Any]) -> Procedure:
        return services.create_procedure(validated_data, actor=actor_of(self.context["request"]))

    def update(self, instance: Procedure, validated_data: dict[str, Any]) -> Procedure:
        return services.change_procedure(instance.pk, validated_data, actor=actor_of(self.context["request"]))


class ProcedureList(generics.ListCreateAPIView[Procedure]):
    queryset = Procedure.objects.order_by("pk")
    serializer_class = ProcedureSerializer


class ProcedureDetail(generics.RetrieveUpdateAPIView[Procedure]):
    queryset = Procedure.objects.all()
    serializer_class = ProcedureSerializer


class CapabilityBody(ReasonBody):
    cmc = serializers.JSONField(allow_null=True)


class Capability(generics.GenericAPIView[Procedure]):
    ability = Ability.DECIDE
    queryset = Procedure.objects.all()

    def post(self, request: Request, pk: int) -> Response:
        changed = services.set_capability(
            self.get_object(), **body_of(request, CapabilityBody), actor=actor_of(request)
        )
        return Response(ProcedureSerializer(changed).data)


class ItemSerializer(RecordSerializer):
    class Meta:
        model = Item
        fields = (*COMMON_FIELDS, *Item.FIELDS)


class CertificateSerializer(RecordSerializer):
    owner = "item"
    entries = serializers.ListField()

    class Meta:
        model = Certificate
        fields = (*COMMON_FIELDS, "item", *Certificate.FIELDS)
