"""Which limits hold for a QC result, and its verdict by them."""

import datetime
from collections import defaultdict
from collections.abc import Iterable

from budgets.access import audit
from budgets.access.models import User
from budgets.engine.json_data import JsonDict
from budgets.engine.studies import control_charts
from budgets.evidence.models import Limits, Result, Series

_BATCH = 1000


class Schedule:
    """A series' limits through time. From their start on, new limits hold over all that were set before them."""

    def __init__(self, all_limits: Iterable[Limits]) -> None:
        self._as_set: list[Limits] = []
        for limits in sorted(all_limits, key=lambda limits: limits.pk):
            # A correction takes the place of what it corrects, so limits that were set in between stay.
            ids = [earlier.pk for earlier in self._as_set]
            if limits.corrects_id in ids:
                self._as_set[ids.index(limits.corrects_id)] = limits
            else:
                self._as_set.append(limits)

    def on(self, day: datetime.date) -> Limits | None:
        """The first limits of a series also serve the results from which they were set."""
        first = min(self._as_set, key=lambda limits: limits.starts_on, default=None)
        return next((limits for limits in reversed(self._as_set) if limits.starts_on <= day), first)

    def is_replaced(self, limits: Limits) -> bool:
        return self.on(limits.starts_on) != limits


def judge(series: Series, since: datetime.date) -> None:
    by_id = {limits.pk: limits for limits in series.limits.all()}
    judged = series.results.filter(retired_at=None, limits__isnull=False)
    earlier = list(judged.filter(date__lt=since).reverse()[: control_charts.MEMORY])[::-1]
    results = earlier + list(judged.filter(date__gte=since))
    values = [result.charted for result in results]
    held = [by_id[result.limits_id or 0] for result in results]
    distances = [
        control_charts.distance(value, limits.centre or 0, limits.sigma)
        for value, limits in zip(values, held, strict=True)
    ]
    fired = control_charts.range_signals(distances) if series.has_pairs else control_charts.signals(values, distances)
    changes = defaultdict(list)
    for result, z, names in list(zip(results, distances, fired, strict=True))[len(earlier) :]:
        verdict = control_charts.state_of(z, names, series.has_pairs), " ".join(names)
        if verdict != (result.state, result.signals):
            changes[verdict].append(result.pk)
    for (state, signals), ids in changes.items():
        _update(ids, state=state, signals=signals)


def judge_again(series: Series, limits: Limits, since: datetime.date | None, actor: User) -> None:
    """The results of the limits that these correct, and those from `since` on. The trail keeps each old verdict."""
    schedule = Schedule(series.limits.all())
    moves = defaultdict(list)
    corrected = limits.corrects
    for pk, day, held in series.results.filter(retired_at=None).values_list("pk", "date", "limits"):
        if corrected and held == corrected.pk:
            moves[limits if limits.starts_on == corrected.starts_on else schedule.on(day)].append(pk)
        elif since and day >= since and schedule.on(day) == limits:
            moves[limits].append(pk)
    if not moves:
        return
    before = _verdicts(series)
    for holding, ids in moves.items():
        _update(ids, limits=holding)
    judge(series, datetime.date.min)
    after: JsonDict = {"results": sum(map(len, moves.values())), **_verdicts(series)}
    audit.record(actor, audit.Action.JUDGED_AGAIN, series, before, after, limits.reason)


def _verdicts(series: Series) -> dict[str, str]:
    rows = series.results.filter(retired_at=None).values_list("pk", "date", "state", "signals")
    return {f"{day} № {pk}": f"{state} {signals}".strip() for pk, day, state, signals in rows}


def _update(ids: list[int], **fields: str | Limits | None) -> None:
    for start in range(0, len(ids), _BATCH):
        Result.objects.filter(pk__in=ids[start : start + _BATCH]).update(**fields)
