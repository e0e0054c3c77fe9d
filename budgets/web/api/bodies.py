"""Checking the body of a request."""

from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

from django.db.models import Model
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from typing_extensions import TypeForm

from budgets.engine.json_data import Json

Row = TypeVar("Row", bound=Model)


class StrictSerializer(serializers.Serializer[Any]):
    """A misspelt key is an error, as in a document."""

    # For the schema: the types that a field of free JSON is sent as.
    sent_as: ClassVar[Mapping[str, TypeForm[Any]]] = {}

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in self.fields]):
            raise exceptions.ValidationError({ascii(key)[1:-1]: _("This key is not known.") for key in unknown})
        return super().to_internal_value(data)


def body_of(request: Request, serializer: type[StrictSerializer], **options: Any) -> dict[str, Any]:
    checked = serializer(data=request.data, **options)
    checked.is_valid(raise_exception=True)
    return dict(checked.validated_data)


class IdField(serializers.PrimaryKeyRelatedField[Row]):
    def to_internal_value(self, data: Any) -> Row:
        return super().to_internal_value(
            serializers.IntegerField(min_value=1, max_value=2**63 - 1).run_validation(data)
        )


class ReasonBody(StrictSerializer):
    reason = serializers.CharField(max_length=2000)


class UncheckedField(serializers.Field[Json, Json, Json, Any]):
    """Passed on as it is, for the engine to check."""

    def to_internal_value(self, data: Json) -> Json:
        return data
