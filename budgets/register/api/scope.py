"""The REST routes of what is in force, today or on a date."""

import datetime

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.request import Request
from typing_extensions import TypedDict

from budgets.catalog.api import ProcedureList
from budgets.catalog.models import Procedure
from budgets.register.accreditation import Claimed, claims_of, in_force_on
from budgets.register.api.answers import FlagData, describe_flag
from budgets.register.api.revisions import RevisionNumberData, RevisionSummaryData, for_summaries, summary_of
from budgets.register.models import Revision
from budgets.web.api.filters import Id, filter_set
from budgets.web.api.operations import Page, operation
from budgets.web.api.views import ApiView


class DayQuery(serializers.Serializer[None]):
    on = serializers.DateField(required=False)


class ScopeStatementData(TypedDict):
    """Which results, and their uncertainty, in words."""

    covers: str
    uncertainty: str


class ClaimData(RevisionNumberData):
    """What one revision in force claims."""

    matrix: str
    statements: list[ScopeStatementData]
    next_review: datetime.date
    flags: list[FlagData]


class ClaimsData(TypedDict):
    """A procedure, with what its budgets in force claim."""

    procedure: int
    code: str
    name: str
    budgets: list[ClaimData]


def _day_asked(request: Request) -> datetime.date | None:
    query = DayQuery(data=request.query_params)
    query.is_valid(raise_exception=True)
    return query.validated_data.get("on")


class InForce(ApiView):
    queryset: QuerySet[Revision] = Revision.objects.none()
    filterset_class = filter_set(
        Revision,
        ["submitted_at"],
        procedure=Id("budget__procedure"),
        code=filters.CharFilter("budget__procedure__code"),
    )

    @operation("The revisions in force", query={"on": datetime.date})
    def get(self, request: Request) -> Page[RevisionSummaryData]:
        self.queryset = for_summaries(in_force_on(_day_asked(request)))
        return self.listed(summary_of)


class Scope(ApiView):
    queryset = Procedure.objects.all()
    filterset_class = ProcedureList.filterset_class

    @operation("What each procedure claims", query={"on": datetime.date})
    def get(self, request: Request) -> Page[ClaimsData]:
        scope = claims_of(self.rows_of_page(), _day_asked(request))
        return self.page([_claims(procedure, claims) for procedure, claims in scope])


def _claims(procedure: Procedure, claims: list[Claimed]) -> ClaimsData:
    budgets = [_claim(claim) for claim in claims]
    return {"procedure": procedure.pk, "code": procedure.code, "name": procedure.name, "budgets": budgets}


def _claim(claim: Claimed) -> ClaimData:
    return {
        "budget": claim.revision.budget_id,
        "revision": claim.revision.number,
        "matrix": claim.matrix,
        "statements": [{"covers": covered, "uncertainty": size} for covered, size in claim.statements],
        "next_review": claim.next_review,
        "flags": [describe_flag(flag) for flag in claim.revision.open_flags],
    }
