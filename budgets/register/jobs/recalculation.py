"""Calculating every budget again, to see whether this installation gives the stored figures. No record changes."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q

from budgets.engine import evaluate
from budgets.engine.evaluation import preview
from budgets.register.jobs import lifecycle
from budgets.register.models import Job, Recalculation, Revision


@transaction.atomic
def start() -> int:
    """Of each revision that is in force or open, and has its result. It takes the place of an earlier run."""
    Job.objects.filter(kind=Job.Kind.RECALCULATION).delete()
    finished = Revision.objects.current().filter(Q(simulation__isnull=False) | Q(status="draft", result__isnull=False))
    started = [
        Recalculation(revision_id=pk, job=lifecycle.start(Job.Kind.RECALCULATION))
        for pk in finished.prefetch_related(None).values_list("pk", flat=True)
    ]
    return len(Recalculation.objects.bulk_create(started, 1000))


def calculate(job: Job, progress: Callable[[float], None]) -> Callable[[], None]:
    own = Recalculation.objects.select_related("revision__simulation").get(job=job)
    revision = own.revision
    if revision.is_simulated:
        now = evaluate(revision.frozen_document, progress=progress, threads=settings.SIMULATION_THREADS)
    else:
        now = preview(revision.document)
    own.differences = dict(_differences(revision.full_result, now)) or None
    return own.save


def _figures(result: dict[str, Any], path: str = "") -> Iterator[tuple[str, float, float]]:
    """Each path, its figure, and the u that gives its scale."""
    found: dict[str, float] = {
        key: result[key] for key in ("value", "u", "expanded", "expanded_stated") if key in result
    }
    if simulated := result.get("monte_carlo"):
        found |= {f"monte_carlo.interval.{end}": own for end, own in enumerate(simulated["interval"])}
    yield from ((path + key, own, result["u"]) for key, own in found.items())
    for place, point in enumerate(result.get("points", ())):
        yield from _figures(point, f"points.{place}.")


def _differences(stored: dict[str, Any], now: dict[str, Any]) -> Iterator[tuple[str, list[float | None]]]:
    today = {path: own for path, own, _u in _figures(now)}
    for path, own, u in _figures(stored):
        if path not in today or not math.isclose(own, today[path], rel_tol=1e-12, abs_tol=1e-6 * u):
            yield path, [own, today.get(path)]
