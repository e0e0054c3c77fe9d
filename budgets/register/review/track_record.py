"""How a procedure has performed in the last year, in short, as an approval records it for the report."""

import statistics
from typing import Any

from django.utils import timezone

from budgets.evidence.models import Result, Series
from budgets.evidence.models.studies import span
from budgets.register.models import Revision
from budgets.register.review.performance import RECENT, en_with_our_u
from budgets.register.review.relevant_evidence import Bearing


def standing_of(revision: Revision) -> dict[str, Any]:
    procedure, bearing = revision.budget.procedure, Bearing([revision])
    rounds = [
        {
            "name": str(entered),
            "unit": entered.unit,
            "result": entered.result,
            "assigned": entered.assigned,
            "z": entered.scores["z"],
            "en": en_with_our_u(revision, entered, bearing),
        }
        for entered in procedure.rounds.in_use().filter(date__gte=timezone.localdate() - 3 * RECENT)
    ]
    return {"qc": list(filter(None, map(_of_series, procedure.qc_series.in_use()))), "rounds": rounds}


def _of_series(series: Series) -> dict[str, Any] | None:
    recent = series.results.filter(retired_at=None, date__gte=timezone.localdate() - RECENT)
    if len(rows := list(recent.values_list("date", "value", "second", "state"))) < 2:
        return None
    days, values, seconds, states = zip(*rows, strict=True)
    if series.has_pairs:
        s = statistics.fmean((a - b) ** 2 / 2 for a, b in zip(values, seconds, strict=True)) ** 0.5
    else:
        s = statistics.stdev(values)
    return {
        "name": str(series),
        "unit": series.unit,
        "dates": span(days[0], days[-1]),
        "n": len(rows),
        "mean": None if series.has_pairs else statistics.fmean(values),
        "s": s,
        "out_of_control": states.count(Result.State.OUT_OF_CONTROL),
    }
