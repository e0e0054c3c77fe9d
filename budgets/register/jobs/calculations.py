"""A document that is too long to calculate at once, as a job that can be polled and cancelled. It is no record."""

import datetime
from collections.abc import Callable

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import exceptions

from budgets.access import audit
from budgets.access.models import User
from budgets.engine.evaluation import evaluate_budget, preview
from budgets.engine.json_data import Json
from budgets.register.jobs import lifecycle
from budgets.register.models import Calculation, Job

KEPT = datetime.timedelta(days=14)
MOST_WAITING = 20


def start(document: Json, *, actor: User) -> Calculation:
    # What is wrong with the document is said now, and not by a failed job.
    preview(document)
    if isinstance(document, dict) and not document.get("monte_carlo"):
        document = {**document, "monte_carlo": {"trials": 10**6}}
    with audit.change():
        Calculation.objects.filter(job__queued_at__lt=timezone.now() - KEPT).delete()
        if Calculation.objects.filter(by=actor, job__state__in=lifecycle.PENDING).count() >= MOST_WAITING:
            raise exceptions.Throttled(10, _("Too many of your simulations are waiting. Wait for one, or cancel it."))
        return Calculation.objects.create(job=lifecycle.start(Job.Kind.CALCULATION), by=actor, document=document)


def calculate(job: Job, progress: Callable[[float], None]) -> Callable[[], None]:
    calculation = Calculation.objects.get(job=job)
    calculation.result = evaluate_budget(calculation.document, progress=progress, threads=settings.SIMULATION_THREADS)
    return calculation.save
