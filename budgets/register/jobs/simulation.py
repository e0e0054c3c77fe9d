"""The Monte Carlo job."""

from collections.abc import Callable

from django.conf import settings

from budgets.access import audit
from budgets.engine import ENGINE_VERSION
from budgets.engine.evaluation import evaluate_budget
from budgets.register.models import Job, Simulation


def simulate(job: Job, progress: Callable[[float], None]) -> Callable[[], None]:
    revision = job.of_revision
    result = evaluate_budget(revision.frozen_document, progress=progress, threads=settings.SIMULATION_THREADS)

    def store() -> None:
        simulation = Simulation.objects.create(revision=revision, result=result, engine_version=ENGINE_VERSION)
        figures = {key: result["monte_carlo"][key] for key in ("trials", "seed", "interval")}
        audit.record(None, audit.Action.SIMULATED, revision, after=figures, also=[simulation])

    return store
