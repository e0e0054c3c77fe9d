"""Whether recent QC scatters more than a revision claims."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils import timezone
from scipy import special

from budgets.engine import DocumentError
from budgets.engine.studies.statistics import chi_squared_limit, difference, mean, standard_deviation
from budgets.engine.units.between import Conversion
from budgets.evidence.models import Result, Series
from budgets.register.models import Cause, Revision
from budgets.register.models.flags import FlagParams
from budgets.register.review.finding import Finding
from budgets.register.review.performance import RECENT, claimed
from budgets.register.review.relevant_evidence import RelevantEvidence

FEWEST_RESULTS, MOST_RESULTS = 20, 60
# The test is made again at every result. This keeps false flags to one series in twenty over a year of daily QC.
SIGNIFICANCE = 0.0025
# Pairs at levels that the budget does not cover are passed over, so more of them are read.
_MOST_PAIRS_READ = 10 * MOST_RESULTS

ClaimedAt = Callable[[float], float | None]


class _TakenPrecision(NamedTuple):
    """The component that a budget takes from a QC series."""

    u: float
    is_relative: bool
    dof: float | None
    contribution: float


def is_excessive(ratio: float, dof: int, dof_of_claim: float | None = None) -> bool:
    """`ratio` is s over the claimed u. A claim that was estimated from the same series has its own chance error."""
    if dof_of_claim is None:
        return ratio**2 > chi_squared_limit(dof, SIGNIFICANCE)
    # A claim from a handful of results must not become impossible to refute.
    return bool(ratio**2 > special.fdtri(dof, max(dof_of_claim, FEWEST_RESULTS - 1), 1 - SIGNIFICANCE))


def check_scatter(revision: Revision, relevant: RelevantEvidence) -> Iterator[Finding]:
    linked = [series for _revision, series in relevant.links]
    for series in Series.objects.filter(Q(procedure=revision.budget.procedure_id) | Q(pk__in=linked)):
        # Evidence in a unit that does not convert is of something else.
        with suppress(DocumentError):
            if relevant.includes(revision, series) and (finding := _check_series(revision, series)):
                yield finding


def _check_series(revision: Revision, series: Series) -> Finding | None:
    flags = revision.flags.filter(cause=Cause.QC_SCATTER, key__startswith=f"qc-{series.pk}:", is_overtaken=False)
    results = series.results.filter(retired_at=None)
    waiting = None
    for flag in flags.select_related("acceptance"):
        if hasattr(flag, "acceptance"):
            # Results that have raised a flag never raise another.
            results = results.filter(created_at__gt=flag.acceptance.at)
        else:
            waiting = flag
    if waiting:
        # Neither time nor later results put scatter right, but a correction to the results that showed it does.
        since = timezone.localdate(waiting.raised_at) - RECENT
        last = int(waiting.key.partition(":")[2])
        if finding := _tested(revision, series, results.filter(date__gte=since, pk__lte=last)):
            return replace(finding, key=waiting.key)
    if series.retired_at:
        return None
    return _tested(revision, series, results.filter(date__gte=timezone.localdate() - RECENT))


def _tested(revision: Revision, series: Series, results: QuerySet[Result]) -> Finding | None:
    most = _MOST_PAIRS_READ if series.has_pairs else MOST_RESULTS
    rows = list(results.reverse().values_list("pk", "value", "second")[:most])
    if len(rows) < FEWEST_RESULTS:
        return None
    taken = _taken_from(series, revision)
    claimed_at = _claimed_scatter(revision, series, taken)
    if series.has_pairs:
        pairs = [(first, second) for _pk, first, second in rows if second is not None]
        scores = list(islice(_scores(pairs, claimed_at), MOST_RESULTS))
        count = len(scores)
        if count < FEWEST_RESULTS:
            return None
        ratio = math.hypot(*scores) / math.sqrt(count)
        dof = count
        figures = {"ratio": ratio}
    else:
        values = [value for _pk, value, _second in rows]
        s = standard_deviation(values)
        u = claimed_at(mean(values))
        count = len(values)
        if u is None or not s:
            return None
        ratio = s / u if u else math.inf
        dof = count - 1
        figures = {"s": s, "u": u}
    if not is_excessive(ratio, dof, taken.dof if taken else None):
        return None
    key = f"qc-{series.pk}:{max(row[0] for row in rows)}"
    params: FlagParams = {"name": str(series), "count": count, **figures}
    return Finding(Cause.QC_SCATTER, key, series.get_absolute_url(), params, _expanded_with(ratio, revision, taken))


def _scores(pairs: Sequence[tuple[float, float]], claimed_at: ClaimedAt) -> Iterator[float]:
    """Each difference over the standard deviation that is claimed for it at the pair's own level."""
    for first, second in pairs:
        if u := claimed_at(first / 2 + second / 2):
            yield difference(first, second) / (math.sqrt(2) * u)


def _claimed_scatter(revision: Revision, series: Series, taken: _TakenPrecision | None) -> ClaimedAt:
    """By level, in the series' unit: the component that came from this series, or else the whole of u."""

    def claimed_at(level: float) -> float | None:
        if not taken:
            claim = claimed(revision, series.unit, level)
            return claim.u if claim else None
        if taken.is_relative:
            return taken.u * abs(level)
        return taken.u * _growth(revision, series, level)

    return claimed_at


def _growth(revision: Revision, series: Series, level: float) -> float:
    """How many times its own u the budget claims at a higher level. A component in absolute terms grows with it."""
    if not series.has_pairs:
        return 1
    with suppress(DocumentError):
        u = revision.require_claimed_result()["u"]
        if u and (claim := claimed(revision, series.unit, level)):
            return max(1, claim.u * Conversion.between(series.unit, revision.unit).factor / u)
    return 1


def _taken_from(series: Series, revision: Revision) -> _TakenPrecision | None:
    """None unless the budget takes its precision from this very series."""
    inputs = revision.require_full_result()["inputs"]
    for item in revision.document["inputs"]:
        calculated = inputs[item["symbol"]]["components"]
        for component, figures in zip(item.get("components") or (), calculated, strict=True):
            link = component.get("evidence")
            if link and link["kind"] == "qc" and str(link.get("id")) == str(series.pk):
                study = figures["study"]
                return _TakenPrecision(
                    study["u"] or 0.0, study["relative"], study["dof"], figures["contribution"] or 0.0
                )
    return None


def _expanded_with(ratio: float, revision: Revision, taken: _TakenPrecision | None) -> float | None:
    """What the budget's U would grow to with this scatter: in that one component, or else in the whole of u."""
    if not math.isfinite(ratio):
        return None
    result = revision.require_claimed_result()
    share = (taken.contribution / result["u"]) ** 2 if taken and result["u"] else 1
    return max(math.sqrt(1 + share * (ratio**2 - 1)) * result["expanded"], result["expanded_stated"])
