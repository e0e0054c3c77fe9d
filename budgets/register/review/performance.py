"""Checks of how the procedure has performed, against what a revision claims."""

import datetime
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.db.models import Q
from django.utils import timezone

from budgets.engine import DocumentError, evaluate
from budgets.engine.document.budget import Budget
from budgets.engine.document.validation import parse_budget
from budgets.engine.studies.statistics import chi_squared_limit, mean
from budgets.engine.units.between import Conversion
from budgets.evidence.models import Round, Series
from budgets.register.models import Cause, Revision
from budgets.register.overlap import same_matrix
from budgets.register.review.finding import Finding

FEWEST_RESULTS, MOST_RESULTS = 20, 60
# The test is made again at every result, so it has to be strict.
SIGNIFICANCE = 0.01
RECENT = datetime.timedelta(days=365)


def of_performance(revision: Revision) -> Iterator[Finding]:
    budget = parse_budget(revision.document)
    elsewhere = revision.evidence.filter(series__isnull=False).values("series")
    for series in Series.objects.in_use().filter(Q(procedure=revision.budget.procedure_id) | Q(pk__in=elsewhere)):
        # Evidence in a unit that does not convert is of something else.
        with suppress(DocumentError):
            yield from _of_series(revision, budget, series)
    for own in revision.budget.procedure.rounds.in_use().filter(date__gte=timezone.localdate() - RECENT):
        with suppress(DocumentError):
            yield from _of_round(revision, budget, own)


def _claim(revision: Revision, budget: Budget, unit: str, level: float) -> tuple[float, ...] | None:
    """u and U at this level, all three in the evidence's unit."""
    conversion = Conversion.between(unit, budget.measurand.unit)
    claim = revision.claim.at(level * conversion.factor + conversion.shift)
    return claim and tuple(size / conversion.factor for size in (claim.u, claim.expanded))


def _taken_from(series: Series, revision: Revision, budget: Budget) -> dict[str, Any] | None:
    """The study of this very series, with its contribution, where the budget takes its precision from it."""
    for item in budget.inputs:
        for component, figures in zip(
            item.components, revision.result["inputs"][item.symbol]["components"], strict=True
        ):
            if (link := component.evidence) and (link.kind, link.id) == ("qc", series.pk):
                return {**figures["study"], "contribution": figures["contribution"] or 0.0}
    return None


def _of_series(revision: Revision, budget: Budget, series: Series) -> Iterator[Finding]:
    key, results = f"qc-{series.pk}", series.results.filter(retired_at=None, date__gte=timezone.localdate() - RECENT)
    # Results that have raised a flag never raise another.
    if earlier := revision.flags.filter(cause=Cause.QC_SCATTER, key__startswith=f"{key}:").first():
        if not hasattr(earlier, "acceptance"):
            return
        results = results.filter(created_at__gt=earlier.acceptance.at)
    rows = list(results.reverse().values_list("pk", "value", "second")[:MOST_RESULTS])
    if len(rows) < FEWEST_RESULTS:
        return
    taken, level = _taken_from(series, revision, budget), mean([value for _pk, value, _second in rows])
    if series.has_pairs:
        is_relative = taken["relative"] if taken else series.chart == Series.Chart.RELATIVE_RANGES
        recent = {"kind": "duplicates", "pairs": [list(row[1:]) for row in rows], "relative": is_relative}
    else:
        is_relative = bool(taken and taken["relative"])
        recent = {"kind": "control", "values": [row[1] for row in rows], "relative": is_relative}
    s, scale = evaluate({"format": "labuncert/1", **recent})["u"], abs(level) if is_relative else 1
    claim = (taken["u"] * scale,) if taken else _claim(revision, budget, series.unit, level)
    if claim and s * scale > claim[0] * math.sqrt(chi_squared_limit(len(rows) - 1, SIGNIFICANCE)):
        params = {"name": str(series), "count": len(rows), "s": s * scale, "u": claim[0]}
        key, result = f"{key}:{max(row[0] for row in rows)}", revision.full_result
        # U with this scatter in place of the claimed: in that one component, or else in the whole of u.
        share = (taken["contribution"] / result["u"]) ** 2 if taken and result["u"] else 1
        growth = math.sqrt(1 + share * ((s * scale / claim[0]) ** 2 - 1)) if claim[0] else None
        expanded = growth and max(growth * result["expanded"], result["expanded_stated"])
        yield Finding(Cause.QC_SCATTER, key, series.get_absolute_url(), params, expanded)


def en_with_our_u(revision: Revision, budget: Budget, own: Round) -> float | None:
    """None where the budget does not cover the round."""
    matrix = budget.scope.matrix if budget.scope else ""
    if matrix and own.matrix and not same_matrix(matrix, own.matrix):
        return None
    claim = _claim(revision, budget, own.unit, own.assigned)
    together = claim and math.hypot(claim[1], 2 * own.scores["u_assigned"])
    return (own.result - own.assigned) / together if together else None


def _of_round(revision: Revision, budget: Budget, own: Round) -> Iterator[Finding]:
    # A round that the budget was made from is in its U already.
    if (
        not revision.evidence.filter(round=own).exists()
        and abs(en := en_with_our_u(revision, budget, own) or 0) > 1 + 1e-9
    ):
        params = {"name": str(own), "en": en}
        yield Finding(Cause.ROUND_NOT_BORNE_OUT, f"round-{own.pk}:{own.version}", own.get_absolute_url(), params)
