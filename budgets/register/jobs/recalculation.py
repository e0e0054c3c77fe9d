"""Calculating every budget again, to see whether this installation gives the stored figures. No record changes."""

import math
from collections.abc import Callable, Iterator

from django.conf import settings
from django.db import transaction
from django.db.models import Q

from budgets.engine.evaluation import evaluate_budget, preview
from budgets.engine.results.budget import BudgetResult
from budgets.register.jobs import lifecycle
from budgets.register.models import Job, Recalculation, Revision


@transaction.atomic
def start() -> int:
    """Starts a job for each revision that is in force or open, and has its result. They replace an earlier run."""
    Job.objects.filter(kind=Job.Kind.RECALCULATION).delete()
    finished = Revision.objects.current().filter(Q(simulation__isnull=False) | Q(status="draft", result__isnull=False))
    started = [
        Recalculation(revision_id=pk, job=lifecycle.start(Job.Kind.RECALCULATION))
        for pk in finished.prefetch_related(None).values_list("pk", flat=True)
    ]
    return len(Recalculation.objects.bulk_create(started, 1000))


def calculate(job: Job, progress: Callable[[float], None]) -> Callable[[], None]:
    recalculation = Recalculation.objects.select_related("revision__simulation").get(job=job)
    revision = recalculation.revision
    if revision.is_simulated:
        now = evaluate_budget(revision.frozen_document, progress=progress, threads=settings.SIMULATION_THREADS)
    else:
        now = preview(revision.document)
    recalculation.differences = dict(_differences(revision.require_full_result(), now)) or None
    return recalculation.save


def _figures(result: BudgetResult, path: str = "") -> Iterator[tuple[str, float, float]]:
    """Each path, its figure, and the u that gives its scale."""
    u = result["u"]
    for key in ("value", "u", "expanded", "expanded_stated"):
        yield path + key, result[key], u
    if "monte_carlo" in result:
        for place, end in enumerate(result["monte_carlo"]["interval"]):
            yield f"{path}monte_carlo.interval.{place}", end, u
    if "points" in result:
        for place, point in enumerate(result["points"]):
            yield from _figures(point, f"points.{place}.")


def _differences(stored: BudgetResult, now: BudgetResult) -> Iterator[tuple[str, list[float | None]]]:
    today = {path: figure for path, figure, _u in _figures(now)}
    for path, figure, u in _figures(stored):
        if path not in today or not math.isclose(figure, today[path], rel_tol=1e-12, abs_tol=1e-6 * u):
            yield path, [figure, today.get(path)]
