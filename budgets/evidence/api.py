from typing import Any, ClassVar

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records.api import COMMON_FIELDS, NumberField, RecordSerializer
from budgets.display.studies.documents import document_of_table
from budgets.display.wording import current_wording, reworded
from budgets.engine import evaluate
from budgets.evidence import layouts
from budgets.evidence.exports import layout_of
from budgets.evidence.models import Limits, Result, Round, Series, SignalNote, Study
from budgets.evidence.models.proficiency import document_of
from budgets.evidence.services import proficiency, qc, studies
from budgets.tables.grid import AmbiguousError
from budgets.tables.reading import OPTIONS, read_table
from budgets.web.api.bodies import ReasonBody, StrictSerializer, body_of
from budgets.web.api.errors import TooLargeError
from budgets.web.api.views import ApiView, FileView

MOST_IN_BULK = 10_000


class StudySerializer(RecordSerializer):
    owner, dated, matched = "procedure", "started_on", ("kind", "matrix")
    document = serializers.JSONField()
    kind = serializers.CharField(read_only=True)
    rows = serializers.JSONField(read_only=True)
    result = serializers.SerializerMethodField()

    class Meta:
        model = Study
        fields = (*COMMON_FIELDS, "procedure", "kind", *Study.ABOUT, "document", "rows", "result")

    def get_result(self, study: Study) -> dict[str, Any]:
        return reworded(evaluate(study.document))

    def record_fields(self) -> dict[str, Any]:
        fields = super().record_fields()
        return (studies.fields_of(fields.pop("document")) if "document" in fields else {}) | fields


class LeaveOutBody(ReasonBody):
    row = serializers.IntegerField()
    back = serializers.BooleanField(default=False)


class LimitsSerializer(serializers.ModelSerializer[Limits]):
    class Meta:
        model = Limits
        fields = ("id", "centre", "sigma", "since", "until", "count", "starts_on", "corrects", "reason", "at")
        read_only_fields = fields


class LimitsBody(StrictSerializer):
    since = serializers.DateField(required=False)
    until = serializers.DateField(required=False)
    centre = NumberField(required=False)
    sigma = NumberField(required=False)
    starts_on = serializers.DateField(required=False)
    corrects = serializers.IntegerField(required=False, min_value=1, max_value=2**63 - 1)
    reason = serializers.CharField(max_length=2000, default="", allow_blank=True)


class SeriesSerializer(RecordSerializer):
    owner, matched, fetched = "procedure", ("material", "matrix", "level", "chart"), ("limits",)
    limits = LimitsSerializer(many=True, read_only=True)

    class Meta:
        model = Series
        fields = (*COMMON_FIELDS, "procedure", *Series.FIELDS, "limits")


class NoteSerializer(StrictSerializer, serializers.ModelSerializer[SignalNote]):
    class Meta:
        model = SignalNote
        fields = ("comment", "action", "at")
        read_only_fields = ("at",)


class ResultSerializer(RecordSerializer):
    owner, dated, matched, fetched = "series", "date", ("state", "lot", "operator"), ("notes",)
    signals = serializers.SerializerMethodField()
    notes = NoteSerializer(many=True, read_only=True)

    class Meta:
        model = Result
        fields = (*COMMON_FIELDS, "series", *Result.FIELDS, "limits", "state", "signals", "notes")

    def get_signals(self, result: Result) -> list[str]:
        return result.signals.split()


class BulkResult(StrictSerializer):
    series = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    value = NumberField()
    second = NumberField(required=False, allow_null=True)
    date = serializers.DateField(required=False)
    lot = serializers.CharField(max_length=200, required=False, allow_blank=True)
    operator = serializers.CharField(max_length=200, required=False, allow_blank=True)


class BulkResults(StrictSerializer):
    results = BulkResult(many=True)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("results"), list) and len(data["results"]) > MOST_IN_BULK:
            raise TooLargeError({"results": _("At most {most} items are allowed here.").format(most=MOST_IN_BULK)})
        return super().to_internal_value(data)


class Bulk(ApiView):
    def post(self, request: Request) -> Response:
        added = qc.add_results(body_of(request, BulkResults)["results"], actor=actor_of(request))
        judged = [
            {"id": own.pk, "series": own.series_id, "state": own.state, "signals": own.signals.split()} for own in added
        ]
        return Response({"results": judged}, 201)


class RoundSerializer(RecordSerializer):
    owner, dated, matched = "procedure", "date", ("provider", "matrix")
    scores = serializers.JSONField(read_only=True)

    class Meta:
        model = Round
        fields = (*COMMON_FIELDS, "procedure", *Round.FIELDS, "scores")
        # As in a document. The column's own range differs between databases.
        extra_kwargs: ClassVar[Any] = {"participants": {"min_value": 1, "max_value": 10**9}}


class Proficiency(ApiView):
    def get(self, request: Request, pk: int) -> Response:
        rounds = list(get_object_or_404(Procedure, pk=pk).rounds.in_use())
        return Response(
            {
                "rounds": [own.pk for own in rounds],
                "result": reworded(evaluate(document_of(rounds))) if rounds else None,
            }
        )


class TableView(FileView):
    """Takes a table. The query holds the answers to the importer's questions."""

    @property
    def answers(self) -> dict[str, str]:
        return {name: own for name in OPTIONS if (own := self.request.query_params.get(name))}

    def handle_exception(self, exc: Exception) -> Response:
        if not isinstance(exc, AmbiguousError):
            return super().handle_exception(exc)
        question = {"option": exc.question.option, "choices": list(exc.question.choices)}
        return Response({"errors": exc.as_data(current_wording()), "question": question}, 400)


class StudyTable(TableView):
    ability, stores = Ability.READ, False

    def post(self, request: Request, kind: str) -> Response:
        return Response(document_of_table(self.file()[1], kind, {}, self.answers))


class ResultsImport(TableView):
    def post(self, request: Request, pk: int) -> Response:
        series = get_object_or_404(Series, pk=pk)
        table = read_table(self.file()[1], layout_of(series), self.answers)
        added = qc.import_results(series, table.rows, table.unit, actor=actor_of(request))
        return Response({"rows": len(table.rows), "added": len(added)})


class RoundsImport(TableView):
    def post(self, request: Request, pk: int) -> Response:
        procedure, table = (
            get_object_or_404(Procedure, pk=pk),
            read_table(self.file()[1], layouts.DATED_ROUNDS, self.answers),
        )
        added = proficiency.import_rounds(procedure, table.rows, table.unit, actor=actor_of(request))
        return Response({"rows": len(table.rows), "added": len(added)})


class Export(ApiView):
    """Gives what the page's own link does."""

    export: Any = None

    def get(self, request: Request, pk: int, extension: str) -> Any:
        return self.export(request, pk, extension)
