from typing import Any

from rest_framework import generics, serializers

from budgets.access.api import StrictSerializer
from budgets.access.api_policy import actor_of
from budgets.catalog import services
from budgets.catalog.models import PROCEDURE_FIELDS, Certificate, Item, Procedure
from budgets.catalog.records.api import COMMON_FIELDS, RecordSerializer


class ProcedureSerializer(StrictSerializer, serializers.ModelSerializer[Procedure]):
    class Meta:
        model = Procedure
        fields = ("id", *PROCEDURE_FIELDS)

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
