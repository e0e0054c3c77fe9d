import datetime
from collections.abc import Iterable
from functools import partial
from typing import Any

from django.db.models import CharField
from django.db.models.functions import Cast
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api_policy import actor_of
from budgets.access.models import AuditEntry
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.display.wording import reworded
from budgets.engine import evaluate
from budgets.register import services
from budgets.register.files import read_file
from budgets.register.models import Budget, Flag, Job, Presence, Revision, Status, job_of
from budgets.register.services.steps import expect
from budgets.web.api.bodies import IdField, StrictSerializer, body_of
from budgets.web.api.filters import Id, Moment, filter_set
from budgets.web.api.policy import DocumentParser
from budgets.web.api.views import ApiView, FileView


class DocumentField(serializers.Field[Any, Any, Any, Any]):
    """Passed on as it is: the engine checks it."""

    def to_internal_value(self, data: Any) -> Any:
        return data


class DraftBody(StrictSerializer):
    document = DocumentField()


class NewBudgetBody(DraftBody):
    procedure = IdField(queryset=Procedure.objects.all())


class ReturnBody(StrictSerializer):
    comment = serializers.CharField(max_length=4000, default="", allow_blank=True)


class ApprovalBody(ReturnBody):
    password = serializers.CharField(trim_whitespace=False, default="", allow_blank=True)


def describe_job(job: Job | None, alive: Iterable[Presence] | None = None) -> dict[str, Any] | None:
    """A list passes one query as `alive` for all its jobs."""
    if not job:
        return None
    error = None if job.is_pending else job.reason or None
    hindrance = job.hindrance if alive is None else job.hindrance_among(alive)
    return {"state": job.state, "percent": job.percent, "error": error, "hindrance": hindrance or None}


def describe_flag(flag: Flag) -> dict[str, Any]:
    acceptance = getattr(flag, "acceptance", None)
    return {
        "id": flag.pk,
        "budget": flag.revision.budget_id,
        "revision": flag.revision.number,
        **{key: getattr(flag, key) for key in ("cause", "reason", "link", "raised_at", "expanded_today")},
        "accepted": acceptance and {"by": str(acceptance.by), "at": acceptance.at, "reason": acceptance.reason},
    }


def describe(budget: Budget, alive: Iterable[Presence] | None = None) -> dict[str, Any]:
    latest, in_force = budget.latest, budget.in_force
    return {
        "id": budget.pk,
        "procedure": budget.procedure_id,
        "title": latest.title,
        "status": latest.status,
        "revision": latest.number,
        "revision_in_force": in_force.number if in_force else None,
        "document": latest.document,
        "result": reworded(latest.full_result) if latest.full_result else None,
        "flags": [describe_flag(flag) for flag in in_force.open_flags] if in_force else [],
        "monte_carlo_job": describe_job(job_of(latest, Job.Kind.MONTE_CARLO), alive),
        "report_job": describe_job(job_of(in_force, Job.Kind.REPORT), alive) if in_force else None,
    }


def _answer(pk: int, status: int = 200) -> Response:
    budget = get_object_or_404(Budget.objects.with_current(), pk=pk)
    return Response(describe(budget), status)


class Evaluate(ApiView):
    ability, stores = Ability.READ, False

    def post(self, request: Request) -> Response:
        return Response(reworded(evaluate(request.data, interactive=True)))


class Upload(FileView):
    """A document or a report starts a draft."""

    def post(self, request: Request, pk: int) -> Response:
        procedure, (name, content) = get_object_or_404(Procedure, pk=pk), self.file()
        return _answer(services.create_budget(procedure, read_file(content, name), actor=actor_of(request)).pk, 201)


def _with_status(budgets: Any, _name: str, status: str) -> Any:
    """That of its latest revision, or of the one in force."""
    return budgets.filter(pk__in=Revision.objects.current().filter(status=status).values("budget"))


def _changed_since(budgets: Any, _name: str, moment: datetime.datetime) -> Any:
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
        status=filters.ChoiceFilter(choices=[(own, own) for own in Status.values], method=_with_status),
        changed_since=Moment(method=_changed_since),
    )

    def get(self, request: Request) -> Response:
        return self.listed(partial(describe, alive=Presence.objects.alive()))

    def post(self, request: Request) -> Response:
        return _answer(services.create_budget(**body_of(request, NewBudgetBody), actor=actor_of(request)).pk, 201)


class _OfBudget(ApiView):
    def state(self) -> Any:
        revisions = Revision.objects.filter(budget=self.kwargs["pk"])
        return list(revisions.values_list("pk", "version", "status", "result")[max(revisions.count() - 2, 0) :]) or None


class BudgetDetail(_OfBudget):
    def get(self, request: Request, pk: int) -> Response:
        return _answer(pk)

    def patch(self, request: Request, pk: int) -> Response:
        # Frozen content gives 409 whatever the body is.
        expect((budget := get_object_or_404(Budget, pk=pk)).latest, Status.DRAFT)
        services.save_draft(budget, **body_of(request, DraftBody), actor=actor_of(request))
        return _answer(pk)


class BudgetAction(_OfBudget):
    """Calls one service with the body's keys, and answers with the budget."""

    ability = Ability.WRITE
    parser_classes = (parsers.FormParser, parsers.MultiPartParser, DocumentParser)
    service: Any = None
    body: type[StrictSerializer] = StrictSerializer

    def post(self, request: Request, pk: int) -> Response:
        self.service(get_object_or_404(Budget, pk=pk), **body_of(request, self.body), actor=actor_of(request))
        return _answer(pk)
