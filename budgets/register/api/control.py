"""The REST routes of flags and of a budget's past."""

from typing import Any

from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.catalog.api import ProcedureList
from budgets.catalog.models import Procedure
from budgets.display.wording import reworded
from budgets.register import comparison, services
from budgets.register.accreditation import Claimed, claims_of, in_force_on
from budgets.register.api.budgets import describe, describe_flag
from budgets.register.models import Budget, Cause, Flag, Revision
from budgets.register.views.revisions import find_revision
from budgets.web.api.bodies import IdField, ReasonBody, StrictSerializer, body_of
from budgets.web.api.filters import Id, filter_set
from budgets.web.api.views import ApiView

_CHANGE = ("field", "before", "after")


class Query(serializers.Serializer[Any]):
    on = serializers.DateField(required=False)


class CommentBody(StrictSerializer):
    symbol = serializers.CharField(max_length=200)
    text = serializers.CharField(max_length=4000)


class CopyBody(StrictSerializer):
    procedure = IdField(queryset=Procedure.objects.all())


def _summary(revision: Revision) -> dict[str, Any]:
    decision, withdrawal = getattr(revision, "decision", None), getattr(revision, "withdrawal", None)
    decided = ("approved", "at", "comment", "meaning", "warnings", "content_hash")
    return {
        "budget": revision.budget_id,
        "revision": revision.number,
        "title": revision.title,
        "status": revision.status,
        "submitted_at": revision.submitted_at,
        "decision": decision and {"by": str(decision.by), **{key: getattr(decision, key) for key in decided}},
        "withdrawal": withdrawal and {"by": str(withdrawal.by), "at": withdrawal.at, "reason": withdrawal.reason},
    }


def _whole(revision: Revision) -> dict[str, Any]:
    before = comparison.baseline_of(revision) if revision.result else None
    changes = [
        {
            "part": own.name,
            "effect": own.effect,
            "fields": [dict(zip(_CHANGE, field, strict=True)) for field in own.fields],
        }
        for own in (comparison.changes(before, revision) if before else ())
    ]
    return {
        **_summary(revision),
        "compared_with": before and before.number,
        "changes": changes,
        "document": revision.frozen_document,
        "result": reworded(revision.full_result) if revision.full_result else None,
        "flags": [describe_flag(flag) for flag in revision.flags.select_related("acceptance__by")],
        "comments": [
            {"symbol": own.symbol, "text": own.text, "by": str(own.by), "at": own.at}
            for own in revision.comments.select_related("by")
        ],
        "used_by": [
            {"budget": own.revision.budget_id, "revision": own.revision.number}
            for own in revision.uses.select_related("revision")
        ],
    }


def _with_decisions(revisions: Any) -> Any:
    return revisions.select_related("decision__by", "withdrawal__by").defer("result")


class Revisions(ApiView):
    def get(self, request: Request, pk: int) -> Response:
        return Response([_summary(own) for own in _with_decisions(get_object_or_404(Budget, pk=pk).revisions.all())])


class RevisionDetail(ApiView):
    def get(self, request: Request, pk: int, number: int) -> Response:
        return Response(_whole(find_revision(pk, number)))


class Comments(ApiView):
    def post(self, request: Request, pk: int, number: int) -> Response:
        services.add_comment(
            revision := find_revision(pk, number), **body_of(request, CommentBody), actor=actor_of(request)
        )
        return Response(_whole(revision), 201)


class Copy(ApiView):
    def post(self, request: Request, pk: int, number: int) -> Response:
        budget = services.copy_budget(find_revision(pk, number), **body_of(request, CopyBody), actor=actor_of(request))
        return Response(describe(budget), 201)


def _day_asked(request: Request) -> Any:
    (query := Query(data=request.query_params)).is_valid(raise_exception=True)
    return query.validated_data.get("on")


class InForce(ApiView):
    asks = ("on",)
    queryset = Revision.objects.none()
    filterset_class = filter_set(
        Revision,
        ["submitted_at"],
        procedure=Id("budget__procedure"),
        code=filters.CharFilter("budget__procedure__code"),
    )

    def get(self, request: Request) -> Response:
        self.queryset = _with_decisions(in_force_on(_day_asked(request)))
        return self.listed(_summary)


class Scope(ApiView):
    asks = ("on",)
    queryset = Procedure.objects.all()
    filterset_class = ProcedureList.filterset_class

    def get(self, request: Request) -> Response:
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        return self.get_paginated_response([_claimed(*own) for own in claims_of(page, _day_asked(request))])


def _claimed(procedure: Procedure, claims: list[Claimed]) -> dict[str, Any]:
    budgets = [
        {
            "budget": own.revision.budget_id,
            "revision": own.revision.number,
            "matrix": own.matrix,
            "statements": [{"covers": covered, "uncertainty": size} for covered, size in own.statements],
            "next_review": own.next_review,
            "flags": [describe_flag(flag) for flag in own.revision.open_flags],
        }
        for own in claims
    ]
    return {"procedure": procedure.pk, "code": procedure.code, "name": procedure.name, "budgets": budgets}


class Flags(ApiView):
    queryset = Flag.objects.open().select_related("revision", "acceptance")
    filterset_class = filter_set(
        Flag,
        ["raised_at"],
        budget=Id("revision__budget"),
        procedure=Id("revision__budget__procedure"),
        cause=filters.ChoiceFilter(choices=[(own, own) for own in Cause.values]),
    )

    def get(self, request: Request) -> Response:
        return self.listed(describe_flag)


class AcceptFlag(ApiView):
    ability = Ability.DECIDE

    def post(self, request: Request, pk: int) -> Response:
        services.accept_flag(
            flag := get_object_or_404(Flag, pk=pk), **body_of(request, ReasonBody), actor=actor_of(request)
        )
        return Response(describe_flag(flag))
