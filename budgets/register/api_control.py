"""The REST routes of flags and of a budget's past."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import generics, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api import StrictSerializer, body_of
from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records.api import IdField, ReasonBody
from budgets.display.wording import reworded
from budgets.register import services
from budgets.register.accreditation import in_force_on
from budgets.register.api import describe, describe_flag
from budgets.register.models import Budget, Flag, Revision
from budgets.register.views.revisions import find_revision


class Query(serializers.Serializer[Any]):
    on = serializers.DateField(required=False)
    procedure = serializers.IntegerField(min_value=0, max_value=2**63 - 1, required=False)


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
    return {
        **_summary(revision),
        "document": revision.frozen_document,
        "result": reworded(revision.full_result) if revision.full_result else None,
        "flags": [describe_flag(flag) for flag in revision.flags.all()],
        "comments": [
            {"symbol": own.symbol, "text": own.text, "by": str(own.by), "at": own.at} for own in revision.comments.all()
        ],
        "used_by": [
            {"budget": own.revision.budget_id, "revision": own.revision.number}
            for own in revision.uses.select_related("revision")
        ],
    }


def _with_decisions(revisions: Any) -> Any:
    return revisions.select_related("decision__by", "withdrawal__by").defer("result")


class Revisions(views.APIView):
    def get(self, request: Request, pk: int) -> Response:
        return Response([_summary(own) for own in _with_decisions(get_object_or_404(Budget, pk=pk).revisions.all())])


class RevisionDetail(views.APIView):
    def get(self, request: Request, pk: int, number: int) -> Response:
        return Response(_whole(find_revision(pk, number)))


class Comments(views.APIView):
    def post(self, request: Request, pk: int, number: int) -> Response:
        services.add_comment(
            revision := find_revision(pk, number), **body_of(request, CommentBody), actor=actor_of(request)
        )
        return Response(_whole(revision), 201)


class Copy(views.APIView):
    def post(self, request: Request, pk: int, number: int) -> Response:
        budget = services.copy_budget(find_revision(pk, number), **body_of(request, CopyBody), actor=actor_of(request))
        return Response(describe(budget), 201)


class InForce(generics.GenericAPIView[Revision]):
    def get(self, request: Request) -> Response:
        (query := Query(data=request.query_params)).is_valid(raise_exception=True)
        day, procedure = query.validated_data.get("on"), query.validated_data.get("procedure")
        found = in_force_on(day)
        found = found if procedure is None else found.filter(budget__procedure=procedure)
        return self.get_paginated_response(
            [_summary(own) for own in self.paginate_queryset(_with_decisions(found)) or []]
        )


class Flags(generics.GenericAPIView[Flag]):
    def get(self, request: Request) -> Response:
        page = self.paginate_queryset(Flag.objects.open().select_related("revision", "acceptance"))
        return self.get_paginated_response([describe_flag(flag) for flag in page or []])


class AcceptFlag(views.APIView):
    ability = Ability.DECIDE

    def post(self, request: Request, pk: int) -> Response:
        services.accept_flag(
            flag := get_object_or_404(Flag, pk=pk), **body_of(request, ReasonBody), actor=actor_of(request)
        )
        return Response(describe_flag(flag))
