"""How a procedure has performed in the last year, in short, as an approval records it for the report."""

import statistics

from django.utils import timezone

from budgets.evidence.models import Result, Series
from budgets.evidence.models.studies import span
from budgets.register.models import Revision
from budgets.register.models.particulars import RoundPerformance, SeriesPerformance, TrackRecord
from budgets.register.review.performance import RECENT, en_with_our_u
from budgets.register.review.relevant_evidence import RelevantEvidence


def track_record_of(revision: Revision) -> TrackRecord:
    procedure = revision.budget.procedure
    relevant = RelevantEvidence([revision])
    rounds: list[RoundPerformance] = [
        {
            "name": str(pt_round),
            "unit": pt_round.unit,
            "result": pt_round.result,
            "assigned": pt_round.assigned,
            "z": pt_round.scores["z"],
            "en": en_with_our_u(revision, pt_round, relevant),
        }
        for pt_round in procedure.rounds.in_use().filter(date__gte=timezone.localdate() - 3 * RECENT)
    ]
    return {"qc": list(filter(None, map(_performance_of, procedure.qc_series.in_use()))), "rounds": rounds}


def _performance_of(series: Series) -> SeriesPerformance | None:
    recent = series.results.filter(retired_at=None, date__gte=timezone.localdate() - RECENT)
    rows = list(recent.values_list("date", "value", "second", "state"))
    if len(rows) < 2:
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
