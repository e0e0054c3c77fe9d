"""The REST routes of a budget's past: its revisions, with their decisions, changes and comments."""

import datetime
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from typing_extensions import TypedDict

from budgets.access.api_policy import actor_of
from budgets.catalog.models import Procedure
from budgets.display.wording import reworded
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.warnings import ResultWarning
from budgets.register import comparison, services
from budgets.register.api.answers import BudgetData, FlagData, ReasonedActData, describe_budget, describe_flag
from budgets.register.models import Budget, Decision, Revision, Status, Withdrawal
from budgets.register.views.revisions import find_revision
from budgets.web.api.bodies import IdField, StrictSerializer, body_of
from budgets.web.api.operations import Answer, operation
from budgets.web.api.views import ApiView


class CommentBody(StrictSerializer):
    symbol = serializers.CharField(max_length=200)
    text = serializers.CharField(max_length=4000)


class CopyBody(StrictSerializer):
    procedure = IdField(queryset=Procedure.objects.all())


class DecisionData(TypedDict):
    """An approval or a return: what the manager declared, the warnings shown, and the hash of the content."""

    by: str
    approved: bool
    at: datetime.datetime
    comment: str
    meaning: str
    warnings: list[ResultWarning] | None
    content_hash: str


class RevisionNumberData(TypedDict):
    """A budget's id, and the number of one of its revisions."""

    budget: int
    revision: int


class RevisionSummaryData(RevisionNumberData):
    """A revision without its content."""

    title: str
    status: Status
    submitted_at: datetime.datetime | None
    decision: DecisionData | None
    withdrawal: ReasonedActData | None


class ChangedFieldData(TypedDict):
    """One field, as a reader sees it."""

    field: str
    before: str
    after: str


class ChangeData(TypedDict):
    """A changed input or other part of the document, and what it does to U."""

    part: str
    effect: str
    fields: list[ChangedFieldData]


class CommentData(TypedDict):
    """A comment on one input."""

    symbol: str
    text: str
    by: str
    at: datetime.datetime


class RevisionData(RevisionSummaryData):
    """A whole revision. `changes` are those since the revision `compared_with`."""

    compared_with: int | None
    changes: list[ChangeData]
    document: dict[str, Any]
    result: BudgetResult | None
    flags: list[FlagData]
    comments: list[CommentData]
    used_by: list[RevisionNumberData]


def _decision(decision: Decision) -> DecisionData:
    return {
        "by": str(decision.by),
        "approved": decision.approved,
        "at": decision.at,
        "comment": decision.comment,
        "meaning": decision.meaning,
        "warnings": decision.warnings,
        "content_hash": decision.content_hash,
    }


def _withdrawal(withdrawal: Withdrawal) -> ReasonedActData:
    return {"by": str(withdrawal.by), "at": withdrawal.at, "reason": withdrawal.reason}


def summary_of(revision: Revision) -> RevisionSummaryData:
    return {
        "budget": revision.budget_id,
        "revision": revision.number,
        "title": revision.title,
        "status": Status(revision.status),
        "submitted_at": revision.submitted_at,
        "decision": _decision(revision.decision) if hasattr(revision, "decision") else None,
        "withdrawal": _withdrawal(revision.withdrawal) if hasattr(revision, "withdrawal") else None,
    }


def for_summaries(revisions: QuerySet[Revision]) -> QuerySet[Revision]:
    return revisions.select_related("decision__by", "withdrawal__by").defer("result")


def _change(change: comparison.Change) -> ChangeData:
    return {
        "part": change.name,
        "effect": change.effect,
        "fields": [{"field": field, "before": before, "after": after} for field, before, after in change.fields],
    }


def _whole(revision: Revision) -> RevisionData:
    baseline = comparison.baseline_of(revision) if revision.result else None
    changes = comparison.changes(baseline, revision) if baseline else []
    return {
        **summary_of(revision),
        "compared_with": baseline.number if baseline else None,
        "changes": [_change(change) for change in changes],
        "document": revision.frozen_document,
        "result": reworded(revision.full_result) if revision.full_result else None,
        "flags": [describe_flag(flag) for flag in revision.flags.select_related("acceptance__by")],
        "comments": [
            {"symbol": comment.symbol, "text": comment.text, "by": str(comment.by), "at": comment.at}
            for comment in revision.comments.select_related("by")
        ],
        "used_by": [
            {"budget": link.revision.budget_id, "revision": link.revision.number}
            for link in revision.uses.select_related("revision")
        ],
    }


class Revisions(ApiView):
    @operation("Its revisions")
    def get(self, request: Request, pk: int) -> Answer[list[RevisionSummaryData]]:
        revisions = for_summaries(get_object_or_404(Budget, pk=pk).revisions.all())
        return Answer([summary_of(revision) for revision in revisions])


class RevisionDetail(ApiView):
    @operation("A revision")
    def get(self, request: Request, pk: int, number: int) -> Answer[RevisionData]:
        return Answer(_whole(find_revision(pk, number)))


class Comments(ApiView):
    @operation("Comment on an input", body=CommentBody, example={"symbol": "V_0", "text": "Class A?"}, statuses=(201,))
    def post(self, request: Request, pk: int, number: int) -> Answer[RevisionData]:
        revision = find_revision(pk, number)
        services.add_comment(revision, **body_of(request, CommentBody), actor=actor_of(request))
        return Answer(_whole(revision), 201)


class Copy(ApiView):
    @operation("Copy it to start another budget", body=CopyBody, example={"procedure": 1}, statuses=(201,))
    def post(self, request: Request, pk: int, number: int) -> Answer[BudgetData]:
        budget = services.copy_budget(find_revision(pk, number), **body_of(request, CopyBody), actor=actor_of(request))
        return Answer(describe_budget(budget), 201)
