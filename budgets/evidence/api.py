from functools import reduce
from operator import or_
from typing import Annotated, Any, ClassVar

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from typing_extensions import TypedDict

from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records.api import COMMON_FIELDS, NumberField, RecordSerializer
from budgets.display.studies.documents import document_of_table
from budgets.display.wording import reworded
from budgets.engine.evaluation import evaluate_study_document
from budgets.engine.json_data import Json
from budgets.engine.studies.registry import STUDIES
from budgets.engine.studies.result import StudyResult
from budgets.evidence import layouts
from budgets.evidence.exports import layout_of
from budgets.evidence.models import Limits, Result, Round, Series, SignalNote, Study
from budgets.evidence.models.proficiency import document_of
from budgets.evidence.services import proficiency, qc, studies
from budgets.tables.reading import read_table
from budgets.web.api.bodies import ReasonBody, StrictSerializer, body_of
from budgets.web.api.errors import TooLargeError
from budgets.web.api.operations import Answer, Upload, described_as, operation
from budgets.web.api.results import CalculatedData, ResultOfItsKind
from budgets.web.api.views import ApiView, TableView

MOST_IN_BULK = 10_000


class StudySerializer(RecordSerializer):
    owner = "procedure"
    dated = "started_on"
    matched = ("kind", "matrix")
    example: ClassVar[Json] = {
        "procedure": 1,
        "document": {"format": "labuncert/1", "kind": "recovery", "mean": 0.9, "s": 0.28, "n": 42},
    }

    sent_as: ClassVar = {"document": reduce(or_, [*STUDIES.values(), Any])}
    document = serializers.JSONField()
    kind = serializers.CharField(read_only=True)
    rows = serializers.JSONField(read_only=True)
    result = serializers.SerializerMethodField()

    class Meta:
        model = Study
        fields = (*COMMON_FIELDS, "procedure", "kind", *Study.ABOUT, "document", "rows", "result")

    def get_result(self, study: Study) -> ResultOfItsKind:
        return reworded(evaluate_study_document(study.document))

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
    owner = "procedure"
    matched = ("material", "matrix", "level", "chart")
    fetched = ("limits",)
    example: ClassVar[Json] = {"procedure": 1, "material": "Control sample", "unit": "mg/kg"}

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
    owner = "series"
    dated = "date"
    matched = ("state", "lot", "operator")
    fetched = ("notes",)
    example: ClassVar[Json] = {"series": 1, "value": 3020}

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


class JudgedData(TypedDict):
    """A QC result as it was stored, with the signals that it fired."""

    id: int
    series: int
    state: str
    signals: list[str]


class JudgedBatchData(TypedDict):
    """In the order in which they were sent."""

    results: list[JudgedData]


def _judged(result: Result) -> JudgedData:
    return {"id": result.pk, "series": result.series_id, "state": result.state, "signals": result.signals.split()}


class Bulk(ApiView):
    @operation(
        "Add QC results, and learn which signals fired",
        body=BulkResults,
        example={"results": [{"series": 1, "value": 3020}, {"series": 1, "value": 3480, "operator": "Analyst"}]},
        statuses=(201,),
    )
    def post(self, request: Request) -> Answer[JudgedBatchData]:
        added = qc.add_results(body_of(request, BulkResults)["results"], actor=actor_of(request))
        return Answer({"results": [_judged(result) for result in added]}, 201)


class RoundSerializer(RecordSerializer):
    owner = "procedure"
    dated = "date"
    matched = ("provider", "matrix")
    example: ClassVar[Json] = {"procedure": 1, "date": "2026-03-02", "result": 5.1, "assigned": 5, "u_assigned": 0.05}

    scores = serializers.JSONField(read_only=True)

    class Meta:
        model = Round
        fields = (*COMMON_FIELDS, "procedure", *Round.FIELDS, "scores")
        # As in a document. The column's own range differs between databases.
        extra_kwargs: ClassVar = {"participants": {"min_value": 1, "max_value": 10**9}}


class PooledRoundsData(TypedDict):
    """A procedure's rounds, and their result as a study of the kind `proficiency`."""

    rounds: list[int]
    result: Annotated[StudyResult, described_as(CalculatedData)] | None


class Proficiency(ApiView):
    @operation("Its rounds as one study")
    def get(self, request: Request, pk: int) -> Answer[PooledRoundsData]:
        rounds = list(get_object_or_404(Procedure, pk=pk).rounds.in_use())
        result = reworded(evaluate_study_document(document_of(rounds))) if rounds else None
        return Answer({"rounds": [one_round.pk for one_round in rounds], "result": result})


class ImportedData(TypedDict):
    """How many rows the table has, and how many of them were new."""

    rows: int
    added: int


class StudyTable(TableView):
    ability = Ability.READ
    stores = False

    @operation("Read a table as a study's document", body=Upload, query=TableView.QUERY)
    def post(self, request: Request, kind: str) -> Answer[dict[str, Any]]:
        return Answer(document_of_table(self.file()[1], kind, {}, self.answers))


class ResultsImport(TableView):
    @operation("Import QC results", body=Upload, query=TableView.QUERY)
    def post(self, request: Request, pk: int) -> Answer[ImportedData]:
        series = get_object_or_404(Series, pk=pk)
        table = read_table(self.file()[1], layout_of(series), self.answers)
        added = qc.import_results(series, table.rows, table.unit, actor=actor_of(request))
        return Answer({"rows": len(table.rows), "added": len(added)})


class RoundsImport(TableView):
    @operation("Import rounds", body=Upload, query=TableView.QUERY)
    def post(self, request: Request, pk: int) -> Answer[ImportedData]:
        procedure = get_object_or_404(Procedure, pk=pk)
        table = read_table(self.file()[1], layouts.DATED_ROUNDS, self.answers)
        added = proficiency.import_rounds(procedure, table.rows, table.unit, actor=actor_of(request))
        return Answer({"rows": len(table.rows), "added": len(added)})
