"""The REST routes that every sort of record has."""

from collections.abc import Callable
from typing import IO, Any, ClassVar

from django.db import models
from django.urls import URLPattern, path
from django.utils import timezone
from rest_framework import generics, parsers, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api import StrictSerializer, body_of
from budgets.access.api_policy import actor_of, read_body
from budgets.catalog.records import services
from budgets.catalog.records.forms import number_of
from budgets.catalog.records.models import FILE_BYTES, Attachment, Record
from budgets.catalog.records.views import download

COMMON_FIELDS = ("id", "version", "created_at", "retired_at", "retired_because")


class NumberField(serializers.FloatField):
    """A finite number, which may be text with a decimal comma."""

    def to_internal_value(self, data: Any) -> float:
        return number_of(str(data))


class IdField(serializers.PrimaryKeyRelatedField[Any]):
    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(
            serializers.IntegerField(min_value=1, max_value=2**63 - 1).run_validation(data)
        )


class RecordSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    serializer_field_mapping: ClassVar[Any] = serializers.ModelSerializer.serializer_field_mapping | {
        models.FloatField: NumberField
    }
    serializer_related_field = IdField
    # Its owner: given when it is made, never corrected, and the filter of its list.
    owner = ""

    def to_representation(self, instance: Any) -> Any:
        uses = instance.uses.values_list("revision__budget", "revision__number") if hasattr(instance, "uses") else None
        used_by = (
            {} if uses is None else {"used_by": [{"budget": budget, "revision": number} for budget, number in uses]}
        )
        return super().to_representation(instance) | used_by

    def record_fields(self) -> dict[str, Any]:
        return dict(self.validated_data)


class ReasonBody(StrictSerializer):
    reason = serializers.CharField(max_length=2000)


class AttachmentSerializer(serializers.ModelSerializer[Attachment]):
    class Meta:
        model = Attachment
        fields = ("id", "name", "size", "sha256", "at")


class FileParser(parsers.BaseParser):
    """The body is the file itself."""

    media_type = "*/*"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        return {"content": read_body(stream, FILE_BYTES)}


class FileView(views.APIView):
    parser_classes = (parsers.MultiPartParser, FileParser)

    def file(self) -> tuple[str, bytes]:
        """From the form field `file`, or else the body with `?name=`."""
        if upload := self.request.FILES.get("file"):
            return upload.name or "", upload.read(FILE_BYTES + 1)
        data: Any = self.request.data
        content = data.get("content")
        return self.request.query_params.get("name", ""), content if isinstance(content, bytes) else b""


class RecordView(generics.GenericAPIView[Any]):
    serializer_class: Any = None
    service: Any = None

    def get_queryset(self) -> Any:
        return self.serializer_class.Meta.model.objects.order_by("pk")

    def answer(self, record: Record, status: int = 200) -> Response:
        return Response(self.get_serializer(self.get_queryset().get(pk=record.pk)).data, status)


class RecordList(RecordView):
    def get(self, request: Request) -> Response:
        records, owner = self.get_queryset(), self.serializer_class.owner
        if wanted := request.query_params.get(owner):
            records = records.filter(
                **{owner: serializers.IntegerField(min_value=0, max_value=2**63 - 1).run_validation(wanted)}
            )
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(records), many=True).data)

    def post(self, request: Request) -> Response:
        (body := self.serializer_class(data=request.data)).is_valid(raise_exception=True)
        asked_at = timezone.now()
        record = self.service(self.serializer_class.Meta.model, body.record_fields(), actor=actor_of(request))
        return self.answer(record, 201 if record.created_at >= asked_at else 200)


class RecordDetail(RecordView):
    def get(self, request: Request, pk: int) -> Response:
        return Response(self.get_serializer(self.get_object()).data)

    def patch(self, request: Request, pk: int) -> Response:
        data: Any = dict(request.data) if isinstance(request.data, dict) else {}
        (why := ReasonBody(data={"reason": data.pop("reason", None)})).is_valid(raise_exception=True)
        body = self.serializer_class(record := self.get_object(), data=data, partial=True)
        body.fields.pop(body.owner, None)
        body.is_valid(raise_exception=True)
        return self.answer(self.service(record, body.record_fields(), **why.validated_data, actor=actor_of(request)))


class RecordAction(RecordView):
    """Calls one service with the body's keys, and answers with the record."""

    body: type[StrictSerializer] = ReasonBody

    def post(self, request: Request, pk: int) -> Response:
        self.service(record := self.get_object(), **body_of(request, self.body), actor=actor_of(request))
        return self.answer(record)


class Attachments(FileView, RecordView):
    def get(self, request: Request, pk: int) -> Response:
        return Response(AttachmentSerializer(self.get_object().attachments, many=True).data)

    def post(self, request: Request, pk: int) -> Response:
        attachment = services.attach(self.get_object(), *self.file(), actor=actor_of(request))
        return Response(AttachmentSerializer(attachment).data, 201)


class AttachmentFile(views.APIView):
    def get(self, request: Request, pk: int) -> Any:
        return download(request, pk)


def record_routes(prefix: str, serializer: Any, **own: Callable[..., Any]) -> list[URLPattern]:
    """`own` replaces the services `create`, `correct` and `retire`."""
    name, one = serializer.Meta.model.ROUTE, f"{prefix}/<int:pk>/"

    def view(kind: type[RecordView], verb: str) -> Any:
        return kind.as_view(serializer_class=serializer, service=own.get(verb) or getattr(services, verb))

    return [
        path(f"{prefix}/", view(RecordList, "create"), name=f"{name}-list"),
        path(one, view(RecordDetail, "correct"), name=name),
        path(one + "retire/", view(RecordAction, "retire"), name=f"retire-{name}"),
        path(one + "attachments/", view(Attachments, "attach"), name=f"attach-{name}"),
    ]
