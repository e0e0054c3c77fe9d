"""The REST routes that calculate a document, and write, submit and decide a budget."""

import datetime
from functools import partial
from typing import Any, ClassVar

from django.db.models import CharField, QuerySet
from django.db.models.functions import Cast
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from rest_framework import parsers, serializers
from rest_framework.request import Request

from budgets.access.api_policy import actor_of
from budgets.access.models import AuditEntry
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.display.wording import reworded
from budgets.engine import evaluate
from budgets.engine.document import budget as documents
from budgets.engine.json_data import Json, JsonDict
from budgets.register import services
from budgets.register.api.answers import BudgetData, describe_budget
from budgets.register.files import read_file
from budgets.register.models import Budget, Presence, Revision, Status
from budgets.register.services.steps import expect
from budgets.web.api.bodies import IdField, StrictSerializer, UncheckedField, body_of
from budgets.web.api.filters import Id, Moment, filter_set
from budgets.web.api.operations import Answer, AnyDocument, Operation, Page, Upload, operation
from budgets.web.api.policy import DocumentParser
from budgets.web.api.results import DocumentResult
from budgets.web.api.views import ApiView, FileView

# RI 6.2
FLASK: JsonDict = {
    "format": "labuncert/1",
    "kind": "budget",
    "measurand": {"symbol": "V", "unit": "cm3"},
    "model": ["V = V_0"],
    "inputs": [
        {
            "symbol": "V_0",
            "value": 250,
            "components": [
                {"name": "Tolerance", "distribution": "rectangular", "half_width": 0.15},
                {"name": "Filling", "distribution": "normal", "u": 0.014, "type": "A"},
                {"name": "Temperature", "distribution": "rectangular", "half_width": "V_0*3*2.1e-4"},
            ],
        }
    ],
}


class DraftBody(StrictSerializer):
    sent_as: ClassVar = {"document": documents.Budget}
    document = UncheckedField()


class NewBudgetBody(DraftBody):
    procedure = IdField(queryset=Procedure.objects.all())


class ReturnBody(StrictSerializer):
    comment = serializers.CharField(max_length=4000, default="", allow_blank=True)


class ApprovalBody(ReturnBody):
    password = serializers.CharField(trim_whitespace=False, default="", allow_blank=True)


def _answer(pk: int, status: int = 200) -> Answer[BudgetData]:
    budget = get_object_or_404(Budget.objects.with_current(), pk=pk)
    return Answer(describe_budget(budget), status)


class Evaluate(ApiView):
    ability = Ability.READ
    stores = False

    @operation("Calculate a document", body=AnyDocument, example=FLASK)
    def post(self, request: Request) -> Answer[DocumentResult]:
        return Answer(reworded(evaluate(request.data, interactive=True)))


class BudgetUpload(FileView):
    """A document or a report starts a draft."""

    @operation("Start a budget from a document or a PDF report", body=Upload, statuses=(201,))
    def post(self, request: Request, pk: int) -> Answer[BudgetData]:
        procedure = get_object_or_404(Procedure, pk=pk)
        name, content = self.file()
        return _answer(services.create_budget(procedure, read_file(content, name), actor=actor_of(request)).pk, 201)


def _with_status(budgets: QuerySet[Budget], _name: str, status: str) -> QuerySet[Budget]:
    """That of its latest revision, or of the one in force."""
    return budgets.filter(pk__in=Revision.objects.current().filter(status=status).values("budget"))


def _changed_since(budgets: QuerySet[Budget], _name: str, moment: datetime.datetime) -> QuerySet[Budget]:
    """Whatever happens to a revision is in the trail: its edits, decisions, jobs' outcomes and flags."""
    entries = AuditEntry.objects.filter(subject_type=Revision._meta.label_lower, at__gte=moment).values("subject_id")
    changed = Revision.objects.annotate(subject=Cast("pk", CharField())).filter(subject__in=entries)
    return budgets.filter(pk__in=changed.values("budget"))


class BudgetList(ApiView):
    queryset = Budget.objects.with_current()
    filterset_class = filter_set(
        Budget,
        ["created_at"],
        procedure=Id("procedure"),
        code=filters.CharFilter("procedure__code"),
        status=filters.ChoiceFilter(choices=[(status, status) for status in Status.values], method=_with_status),
        changed_since=Moment(method=_changed_since),
    )

    @operation("Budgets")
    def get(self, request: Request) -> Page[BudgetData]:
        return self.listed(partial(describe_budget, alive=Presence.objects.alive()))

    @operation("Start a budget", body=NewBudgetBody, example={"procedure": 1, "document": FLASK}, statuses=(201,))
    def post(self, request: Request) -> Answer[BudgetData]:
        return _answer(services.create_budget(**body_of(request, NewBudgetBody), actor=actor_of(request)).pk, 201)


class _BudgetView(ApiView):
    def state(self) -> str | None:
        revisions = Revision.objects.filter(budget=self.kwargs["pk"])
        last_two = list(revisions.values_list("pk", "version", "status", "result")[max(revisions.count() - 2, 0) :])
        return repr(last_two) if last_two else None


class BudgetDetail(_BudgetView):
    @operation("A budget's latest revision")
    def get(self, request: Request, pk: int) -> Answer[BudgetData]:
        return _answer(pk)

    @operation("Replace the draft", body=DraftBody, example={"document": FLASK})
    def patch(self, request: Request, pk: int) -> Answer[BudgetData]:
        budget = get_object_or_404(Budget, pk=pk)
        # Frozen content gives 409 whatever the body is.
        expect(budget.latest, Status.DRAFT)
        services.save_draft(budget, **body_of(request, DraftBody), actor=actor_of(request))
        return _answer(pk)


class BudgetAction(_BudgetView):
    """Calls one service with the body's keys, and answers with the budget."""

    ability = Ability.WRITE
    parser_classes = (parsers.FormParser, parsers.MultiPartParser, DocumentParser)
    service: Any = None
    body: type[StrictSerializer] = StrictSerializer
    summary = ""
    example: Json = None

    def operation_of(self, method: str) -> Operation:
        return Operation(self.summary, None if self.body is StrictSerializer else self.body, self.example)

    def post(self, request: Request, pk: int) -> Answer[BudgetData]:
        self.service(get_object_or_404(Budget, pk=pk), **body_of(request, self.body), actor=actor_of(request))
        return _answer(pk)
