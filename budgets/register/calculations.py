"""A document that is too long to calculate at once, as a job that can be polled and cancelled. It is no record."""

import datetime
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access import audit
from budgets.access.api_policy import actor_of
from budgets.access.api_view import ApiView
from budgets.access.models import User
from budgets.access.roles import Ability, WrongStateError
from budgets.display.wording import reworded
from budgets.engine import evaluate
from budgets.engine.evaluation import preview
from budgets.register import jobs
from budgets.register.api import describe_job
from budgets.register.models import Calculation, Job

KEPT = datetime.timedelta(days=14)
MOST_WAITING = 20


def start(document: Any, *, actor: User) -> Calculation:
    # What is wrong with the document is said now, and not by a failed job.
    preview(document)
    document = {**document, "monte_carlo": document.get("monte_carlo") or {"trials": 10**6}}
    with audit.change():
        Calculation.objects.filter(job__queued_at__lt=timezone.now() - KEPT).delete()
        if Calculation.objects.filter(by=actor, job__state__in=jobs.PENDING).count() >= MOST_WAITING:
            raise exceptions.Throttled(10, _("Too many of your simulations are waiting. Wait for one, or cancel it."))
        return Calculation.objects.create(job=jobs.start(Job.Kind.CALCULATION), by=actor, document=document)


def calculate(job: Job, progress: Callable[[float], None]) -> Callable[[], None]:
    own = Calculation.objects.get(job=job)
    own.result = evaluate(own.document, progress=progress, threads=settings.SIMULATION_THREADS)
    return own.save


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
        if not jobs.cancel_where(pk=get_object_or_404(Calculation, pk=pk, by=actor_of(request)).job_id):
            raise WrongStateError(_("This simulation has ended already."))
        return _answer(request, pk)
