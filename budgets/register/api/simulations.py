"""The REST routes of a Monte Carlo run that is too long to wait for."""

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework.request import Request
from typing_extensions import TypedDict

from budgets.access.api_policy import actor_of
from budgets.access.roles import Ability
from budgets.display.wording import reworded
from budgets.engine.document.budget import Budget
from budgets.engine.results.budget import BudgetResult
from budgets.register.api.answers import JobData, describe_job
from budgets.register.api.budgets import FLASK
from budgets.register.jobs import lifecycle
from budgets.register.jobs.calculations import start
from budgets.register.models import Calculation
from budgets.web.api.operations import Answer, operation
from budgets.web.api.views import ApiView
from budgets.web.refusals import WrongStateError


class SimulationData(TypedDict):
    """A long Monte Carlo run. It has a result once its job is done."""

    id: int
    job: JobData
    result: BudgetResult | None


def _answer(request: Request, pk: int, status: int = 200) -> Answer[SimulationData]:
    calculation = get_object_or_404(Calculation.objects.select_related("job"), pk=pk, by=actor_of(request))
    result = reworded(calculation.result) if calculation.result else None
    return Answer({"id": pk, "job": describe_job(calculation.job), "result": result}, status)


class Simulations(ApiView):
    ability = Ability.READ

    @operation(
        "Start a long Monte Carlo run",
        body=Budget,
        example={**FLASK, "monte_carlo": {"trials": 10**7}},
        statuses=(202,),
    )
    def post(self, request: Request) -> Answer[SimulationData]:
        return _answer(request, start(request.data, actor=actor_of(request)).pk, 202)


class SimulationDetail(ApiView):
    @operation("Its progress, and then its result")
    def get(self, request: Request, pk: int) -> Answer[SimulationData]:
        return _answer(request, pk)


class Cancel(ApiView):
    ability = Ability.READ

    @operation("Cancel it")
    def post(self, request: Request, pk: int) -> Answer[SimulationData]:
        if not lifecycle.cancel_where(pk=get_object_or_404(Calculation, pk=pk, by=actor_of(request)).job_id):
            raise WrongStateError(_("This simulation has ended already."))
        return _answer(request, pk)
