"""The REST routes that every sort of record has."""

from collections.abc import Callable
from types import GenericAlias
from typing import Any, ClassVar

from django.db import models
from django.http.response import HttpResponseBase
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
from budgets.engine.json_data import Json
from budgets.web.api.bodies import IdField, ReasonBody, StrictSerializer, body_of
from budgets.web.api.filters import Id, days, filter_set
from budgets.web.api.operations import ANY_FILE, Answer, Operation, Page, Upload, operation
from budgets.web.api.views import ApiView, FileView
from budgets.web.forms import number_of

COMMON_FIELDS = ("id", "version", "created_at", "retired_at", "retired_because")


class NumberField(serializers.FloatField):
    """A finite number, which may be text with a decimal comma."""

    def to_internal_value(self, data: Json) -> float:
        return number_of(str(data))


class Use(serializers.Serializer[Any]):
    budget = serializers.IntegerField(source="revision.budget_id")
    revision = serializers.IntegerField(source="revision.number")


class RecordSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {models.FloatField: NumberField}
    serializer_related_field = IdField
    # Its owner: given when it is made, never corrected, and the filter of its list.
    owner = ""
    # For its list: the date that `since` and `until` are of, the fields to match and to order by, and what to prefetch.
    dated = ""
    matched: tuple[str, ...] = ()
    ordered: tuple[str, ...] = ()
    fetched: tuple[str, ...] = ()
    # A body that adds one to the demonstration.
    example: ClassVar[Json] = None

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        if hasattr(self.Meta.model, "uses"):
            fields["used_by"] = Use(source="uses", many=True, read_only=True)
        return fields

    @classmethod
    def record_model(cls) -> type[Record]:
        return vars(cls.Meta)["model"]

    @classmethod
    def filter_set(cls) -> type[filters.FilterSet]:
        return filter_set(
            cls.record_model(),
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
    """`as_view` is given the serializer of a sort of record, and the service that the route calls."""

    serializer_class: type[RecordSerializer] = RecordSerializer
    service: Any = None

    def get_queryset(self) -> models.QuerySet[Record]:
        model = self.serializer_class.record_model()
        fetched: list[str | models.Prefetch[str]] = [*self.serializer_class.fetched]
        if uses := getattr(model, "uses", None):
            links = uses.rel.related_model.objects.select_related("revision")
            fetched.append(models.Prefetch("uses", links.defer("revision__document", "revision__result")))
        return model._default_manager.order_by("pk").prefetch_related(*fetched)

    def state(self) -> str | None:
        if "pk" not in self.kwargs:
            return None
        record = self.get_object()
        counts = [getattr(record, name).count() for name in self.serializer_class.fetched]
        return repr((record.uid, record.version, counts))

    def answer(self, record: Record, status: int = 200) -> Response:
        return Response(self.get_serializer(self.get_queryset().get(pk=record.pk)).data, status)

    @property
    def one_record(self) -> GenericAlias:
        """The shape of `answer`."""
        return GenericAlias(Answer, self.serializer_class)


class RecordList(RecordView):
    filterset_class: type[filters.FilterSet] | None = None
    pagination_class = RecordPages

    def operation_of(self, method: str) -> Operation:
        serializer = self.serializer_class
        if method == "get":
            return Operation("List them", answer=GenericAlias(Page, serializer))
        return Operation("Add one", serializer, serializer.example, statuses=(200, 201), answer=self.one_record)

    def get(self, request: Request) -> Response:
        return self.serialized(self.serializer_class)

    def post(self, request: Request) -> Response:
        body = self.serializer_class(data=request.data)
        body.is_valid(raise_exception=True)
        asked_at = timezone.now()
        record = self.service(self.serializer_class.record_model(), body.record_fields(), actor=actor_of(request))
        return self.answer(record, 201 if record.created_at >= asked_at else 200)


class RecordDetail(RecordView):
    def operation_of(self, method: str) -> Operation:
        if method == "get":
            return Operation("Read one", answer=self.one_record)
        return Operation("Correct one, with a reason", (self.serializer_class, ReasonBody), answer=self.one_record)

    def get(self, request: Request, pk: int) -> Response:
        return Response(self.get_serializer(self.get_object()).data)

    def patch(self, request: Request, pk: int) -> Response:
        changes = dict(request.data) if isinstance(request.data, dict) else {}
        reason = ReasonBody(data={"reason": changes.pop("reason", None)})
        reason.is_valid(raise_exception=True)
        record = self.get_object()
        body = self.serializer_class(record, data=changes, partial=True)
        body.fields.pop(body.owner, None)
        body.is_valid(raise_exception=True)
        return self.answer(self.service(record, body.record_fields(), **reason.validated_data, actor=actor_of(request)))


class RecordAction(RecordView):
    """Calls one service with the body's keys, and answers with the record."""

    summary = ""
    body: type[StrictSerializer] = ReasonBody
    example: Json = None

    def operation_of(self, method: str) -> Operation:
        return Operation(self.summary, self.body, self.example, answer=self.one_record)

    def post(self, request: Request, pk: int) -> Response:
        record = self.get_object()
        self.service(record, **body_of(request, self.body), actor=actor_of(request))
        return self.answer(record)


class Attachments(FileView, RecordView):
    @operation("Its attachments")
    def get(self, request: Request, pk: int) -> Answer[list[AttachmentSerializer]]:
        return Answer([AttachmentSerializer(attachment) for attachment in self.get_object().attachments])

    @operation("Attach a file", body=Upload, statuses=(201,), query={"name": str})
    def post(self, request: Request, pk: int) -> Answer[AttachmentSerializer]:
        attachment = services.attach(self.get_object(), *self.file(), actor=actor_of(request))
        return Answer(AttachmentSerializer(attachment), 201)


class AttachmentFile(ApiView):
    @operation("An attached file", files=(ANY_FILE,))
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        return download(request, pk)


def record_routes(
    prefix: str,
    serializer: type[RecordSerializer],
    create: Callable[..., Record] = services.create,
    correct: Callable[..., Record] = services.correct,
    retire: Callable[..., Record] = services.retire,
) -> list[URLPattern]:
    name = serializer.record_model().ROUTE
    listing = RecordList.as_view(serializer_class=serializer, service=create, filterset_class=serializer.filter_set())
    retiring = RecordAction.as_view(
        serializer_class=serializer, service=retire, summary="Retire one", example={"reason": "Entered by mistake"}
    )
    one = f"{prefix}/<int:pk>/"
    return [
        path(f"{prefix}/", listing, name=f"{name}-list"),
        path(one, RecordDetail.as_view(serializer_class=serializer, service=correct), name=name),
        path(one + "retire/", retiring, name=f"retire-{name}"),
        path(one + "attachments/", Attachments.as_view(serializer_class=serializer), name=f"attach-{name}"),
    ]
