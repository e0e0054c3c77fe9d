"""Whether recent QC scatters more than a revision claims."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from scipy import special

from budgets.engine import DocumentError
from budgets.engine.studies.statistics import chi_squared_limit, difference, mean, standard_deviation
from budgets.engine.units.between import Conversion
from budgets.evidence.models import Result, Series
from budgets.register.models import Cause, Revision
from budgets.register.review.finding import Finding
from budgets.register.review.performance import RECENT, claimed
from budgets.register.review.relevant_evidence import Bearing

FEWEST_RESULTS, MOST_RESULTS = 20, 60
# The test is made again at every result. This keeps false flags to one series in twenty over a year of daily QC.
SIGNIFICANCE = 0.0025
# Pairs at levels that the budget does not cover are passed over, so more of them are read.
_MOST_PAIRS_READ = 10 * MOST_RESULTS

ClaimedAt = Callable[[float], float | None]


def is_excessive(ratio: float, dof: int, dof_of_claim: float | None = None) -> bool:
    """`ratio` is s over the claimed u. A claim that was estimated from the same series has its own chance error."""
    if dof_of_claim is None:
        return ratio**2 > chi_squared_limit(dof, SIGNIFICANCE)
    # A claim from a handful of results must not become impossible to refute.
    return bool(ratio**2 > special.fdtri(dof, max(dof_of_claim, FEWEST_RESULTS - 1), 1 - SIGNIFICANCE))


def of_scatter(revision: Revision, bearing: Bearing) -> Iterator[Finding]:
    linked = [series for _revision, series in bearing.links]
    for series in Series.objects.filter(Q(procedure=revision.budget.procedure_id) | Q(pk__in=linked)):
        # Evidence in a unit that does not convert is of something else.
        with suppress(DocumentError):
            if bearing.includes(revision, series) and (finding := _of_series(revision, series)):
                yield finding


def _of_series(revision: Revision, series: Series) -> Finding | None:
    flags = revision.flags.filter(cause=Cause.QC_SCATTER, key__startswith=f"qc-{series.pk}:", is_overtaken=False)
    results, waiting = series.results.filter(retired_at=None), None
    for flag in flags.select_related("acceptance"):
        if hasattr(flag, "acceptance"):
            # Results that have raised a flag never raise another.
            results = results.filter(created_at__gt=flag.acceptance.at)
        else:
            waiting = flag
    if waiting:
        # Neither time nor later results put scatter right, but a correction to the results that showed it does.
        since, last = timezone.localdate(waiting.raised_at) - RECENT, int(waiting.key.partition(":")[2])
        if finding := _tested(revision, series, results.filter(date__gte=since, pk__lte=last)):
            return replace(finding, key=waiting.key)
    if series.retired_at:
        return None
    return _tested(revision, series, results.filter(date__gte=timezone.localdate() - RECENT))


def _tested(revision: Revision, series: Series, results: QuerySet[Result]) -> Finding | None:
    most = _MOST_PAIRS_READ if series.has_pairs else MOST_RESULTS
    if len(rows := list(results.reverse().values_list("pk", "value", "second")[:most])) < FEWEST_RESULTS:
        return None
    taken = _taken_from(series, revision)
    claimed_at = _claimed_scatter(revision, series, taken)
    if series.has_pairs:
        scores = list(islice(_scores([row[1:] for row in rows], claimed_at), MOST_RESULTS))
        if (count := len(scores)) < FEWEST_RESULTS:
            return None
        ratio, dof = math.hypot(*scores) / math.sqrt(count), count
        figures = {"ratio": ratio}
    else:
        values = [value for _pk, value, _second in rows]
        s, u, count = standard_deviation(values), claimed_at(mean(values)), len(values)
        if u is None or not s:
            return None
        ratio, dof = s / u if u else math.inf, count - 1
        figures = {"s": s, "u": u}
    if not is_excessive(ratio, dof, taken["dof"] if taken else None):
        return None
    key, params = f"qc-{series.pk}:{max(row[0] for row in rows)}", {"name": str(series), "count": count, **figures}
    return Finding(Cause.QC_SCATTER, key, series.get_absolute_url(), params, _expanded_with(ratio, revision, taken))


def _scores(pairs: Sequence[tuple[Any, ...]], claimed_at: ClaimedAt) -> Iterator[float]:
    """Each difference over the standard deviation that is claimed for it at the pair's own level."""
    for first, second in pairs:
        if u := claimed_at(first / 2 + second / 2):
            yield difference(first, second) / (math.sqrt(2) * u)


def _claimed_scatter(revision: Revision, series: Series, taken: dict[str, Any] | None) -> ClaimedAt:
    """By level, in the series' unit: the component that came from this series, or else the whole of u."""

    def claimed_at(level: float) -> float | None:
        if not taken:
            claim = claimed(revision, series.unit, level)
            return claim.u if claim else None
        if taken["relative"]:
            return taken["u"] * abs(level)
        return taken["u"] * _growth(revision, series, level)

    return claimed_at


def _growth(revision: Revision, series: Series, level: float) -> float:
    """How many times its own u the budget claims at a higher level. A component in absolute terms grows with it."""
    with suppress(DocumentError):
        if series.has_pairs and revision.claimed_result["u"] and (claim := claimed(revision, series.unit, level)):
            return max(
                1, claim.u * Conversion.between(series.unit, revision.unit).factor / revision.claimed_result["u"]
            )
    return 1


def _taken_from(series: Series, revision: Revision) -> dict[str, Any] | None:
    """The study of this very series, with its contribution, where the budget takes its precision from it."""
    for item in revision.document["inputs"]:
        calculated = revision.result["inputs"][item["symbol"]]["components"]
        for component, figures in zip(item.get("components") or (), calculated, strict=True):
            if (link := component.get("evidence")) and (link["kind"], str(link.get("id"))) == ("qc", str(series.pk)):
                return {**figures["study"], "contribution": figures["contribution"] or 0.0}
    return None


def _expanded_with(ratio: float, revision: Revision, taken: dict[str, Any] | None) -> float | None:
    """What the budget's U would grow to with this scatter: in that one component, or else in the whole of u."""
    if not math.isfinite(ratio):
        return None
    result = revision.claimed_result
    share = (taken["contribution"] / result["u"]) ** 2 if taken and result["u"] else 1
    return max(math.sqrt(1 + share * (ratio**2 - 1)) * result["expanded"], result["expanded_stated"])
