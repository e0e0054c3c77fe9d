"""The REST routes of a Monte Carlo run that is too long to wait for."""

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.display.wording import reworded
from budgets.register.api.budgets import describe_job
from budgets.register.jobs import lifecycle
from budgets.register.jobs.calculations import start
from budgets.register.models import Calculation
from budgets.web.api.views import ApiView
from budgets.web.refusals import WrongStateError


def _answer(request: Request, pk: int, status: int = 200) -> Response:
    own = get_object_or_404(Calculation.objects.select_related("job"), pk=pk, by=actor_of(request))
    return Response({"id": pk, "job": describe_job(own.job), "result": own.result and reworded(own.result)}, status)


class Simulations(ApiView):
    ability = Ability.READ

    def post(self, request: Request) -> Response:
        return _answer(request, start(request.data, actor=actor_of(request)).pk, 202)


class SimulationDetail(ApiView):
    def get(self, request: Request, pk: int) -> Response:
        return _answer(request, pk)


class Cancel(ApiView):
    ability = Ability.READ

    def post(self, request: Request, pk: int) -> Response:
        if not lifecycle.cancel_where(pk=get_object_or_404(Calculation, pk=pk, by=actor_of(request)).job_id):
            raise WrongStateError(_("This simulation has ended already."))
        return _answer(request, pk)
