"""The REST routes that every sort of record has."""

from collections.abc import Callable
from typing import Any, ClassVar

from django.db import models
from django.urls import URLPattern, path
from django.utils import timezone
from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api_policy import actor_of
from budgets.catalog.records import services
from budgets.catalog.records.models import Attachment, Record
from budgets.catalog.records.paging import RecordPages
from budgets.catalog.records.views import download
from budgets.web.api.bodies import IdField, ReasonBody, StrictSerializer, body_of
from budgets.web.api.filters import Id, days, filter_set
from budgets.web.api.views import ApiView, FileView
from budgets.web.forms import number_of

COMMON_FIELDS = ("id", "version", "created_at", "retired_at", "retired_because")


class NumberField(serializers.FloatField):
    """A finite number, which may be text with a decimal comma."""

    def to_internal_value(self, data: Any) -> float:
        return number_of(str(data))


class Use(serializers.Serializer[Any]):
    budget = serializers.IntegerField(source="revision.budget_id")
    revision = serializers.IntegerField(source="revision.number")


class RecordSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    serializer_field_mapping: ClassVar[Any] = serializers.ModelSerializer.serializer_field_mapping | {
        models.FloatField: NumberField
    }
    serializer_related_field = IdField
    # Its owner: given when it is made, never corrected, and the filter of its list.
    owner = ""
    # For its list: the date that `since` and `until` are of, the fields to match and to order by, and what to prefetch.
    dated = ""
    matched: tuple[str, ...] = ()
    ordered: tuple[str, ...] = ()
    fetched: tuple[str, ...] = ()

    def get_fields(self) -> dict[str, Any]:
        is_evidence = hasattr(self.Meta.model, "uses")
        return super().get_fields() | (
            {"used_by": Use(source="uses", many=True, read_only=True)} if is_evidence else {}
        )

    @classmethod
    def filters(cls) -> Any:
        return filter_set(
            cls.Meta.model,
            ["created_at", *filter(None, [cls.dated]), *cls.ordered],
            retired=filters.BooleanFilter("retired_at", "isnull", exclude=True),
            **({cls.owner: Id(cls.owner)} if cls.owner else {}),
            **(days(cls.dated) if cls.dated else {}),
            **{name: filters.CharFilter() for name in cls.matched},
        )

    def record_fields(self) -> dict[str, Any]:
        return dict(self.validated_data)


class AttachmentSerializer(serializers.ModelSerializer[Attachment]):
    class Meta:
        model = Attachment
        fields = ("id", "name", "size", "sha256", "at")
        read_only_fields = fields


class RecordView(ApiView):
    serializer_class: Any = None
    service: Any = None

    def get_queryset(self) -> Any:
        model, fetched = self.serializer_class.Meta.model, list(self.serializer_class.fetched)
        if uses := getattr(model, "uses", None):
            links = uses.rel.related_model.objects.select_related("revision")
            fetched.append(models.Prefetch("uses", links.defer("revision__document", "revision__result")))
        return model.objects.order_by("pk").prefetch_related(*fetched)

    def state(self) -> Any:
        if "pk" not in self.kwargs:
            return None
        record = self.get_object()
        return record.uid, record.version, [getattr(record, name).count() for name in self.serializer_class.fetched]

    def answer(self, record: Record, status: int = 200) -> Response:
        return Response(self.get_serializer(self.get_queryset().get(pk=record.pk)).data, status)


class RecordList(RecordView):
    filterset_class: Any = None
    pagination_class = RecordPages

    def get(self, request: Request) -> Response:
        return self.listed(self.serializer_class().to_representation)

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


class AttachmentFile(ApiView):
    def get(self, request: Request, pk: int) -> Any:
        return download(request, pk)


def record_routes(prefix: str, serializer: Any, **own: Callable[..., Any]) -> list[URLPattern]:
    """`own` replaces the services `create`, `correct` and `retire`."""
    name, one = serializer.Meta.model.ROUTE, f"{prefix}/<int:pk>/"

    def view(kind: type[RecordView], verb: str) -> Any:
        listing = {"filterset_class": serializer.filters()} if kind is RecordList else {}
        return kind.as_view(serializer_class=serializer, service=own.get(verb) or getattr(services, verb), **listing)

    return [
        path(f"{prefix}/", view(RecordList, "create"), name=f"{name}-list"),
        path(one, view(RecordDetail, "correct"), name=name),
        path(one + "retire/", view(RecordAction, "retire"), name=f"retire-{name}"),
        path(one + "attachments/", view(Attachments, "attach"), name=f"attach-{name}"),
    ]
