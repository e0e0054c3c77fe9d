"""The REST routes of review flags."""

from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from rest_framework.request import Request

from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.register import services
from budgets.register.api.answers import FlagData, describe_flag
from budgets.register.models import Cause, Flag
from budgets.web.api.bodies import ReasonBody, body_of
from budgets.web.api.filters import Id, filter_set
from budgets.web.api.operations import Answer, Page, operation
from budgets.web.api.views import ApiView


class Flags(ApiView):
    queryset = Flag.objects.open().select_related("revision", "acceptance")
    filterset_class = filter_set(
        Flag,
        ["raised_at"],
        budget=Id("revision__budget"),
        procedure=Id("revision__budget__procedure"),
        cause=filters.ChoiceFilter(choices=[(cause, cause) for cause in Cause.values]),
    )

    @operation("Open review flags")
    def get(self, request: Request) -> Page[FlagData]:
        return self.listed(describe_flag)


class AcceptFlag(ApiView):
    ability = Ability.DECIDE

    @operation("Accept a flag", body=ReasonBody, example={"reason": "U is unchanged"})
    def post(self, request: Request, pk: int) -> Answer[FlagData]:
        flag = get_object_or_404(Flag, pk=pk)
        services.accept_flag(flag, **body_of(request, ReasonBody), actor=actor_of(request))
        return Answer(describe_flag(flag))
