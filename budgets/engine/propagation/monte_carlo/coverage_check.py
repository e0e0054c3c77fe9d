"""What the stated interval covers, and the shape of a simulated result. Both come from short runs at Sobol points.

The runs depend on the budget alone, so a draft gets the very verdict that its submitted revision will.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.coverage import factor_by, is_short
from budgets.engine.propagation.first_order import FirstOrder
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo.plan import plan_draws
from budgets.engine.propagation.monte_carlo.simulation import work_per_trial
from budgets.engine.propagation.monte_carlo.sobol import SobolPoints
from budgets.engine.propagation.monte_carlo.trials import Trials
from budgets.engine.propagation.shapes import Array, Normal, Student, cumulative, quantile
from budgets.engine.results.simulation import CoverageCheckResult, CoverageVerdict
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements.uncertainty import SCORES
from budgets.engine.warning_texts import warning_of

_SEED = 1
_MOST_TRIALS, _FEWEST_TRIALS = 2**16, 2**12
_MOST_WORK = 2 * 10**6
# One tail is lopsided where it holds this many times the other.
_LOPSIDED = 3
# A k of this share of the needed one still holds.
_ENOUGH = 0.99
# Past this score a normal tail has no digits left, and past this k none is worth offering.
_FURTHEST, _LARGEST_K = 30, 1000


def short_run_trials(measurement: Measurement, runs: int = 1) -> int:
    affordable = _MOST_WORK // (runs * work_per_trial(measurement))
    return min(max(2 ** max(affordable.bit_length() - 1, 0), _FEWEST_TRIALS), _MOST_TRIALS)


def sorted_deviations(measurement: Measurement, count: int) -> Array:
    """From the value, in the trials that stay within the model's domain."""
    points = SobolPoints(Trials(measurement, plan_draws(measurement), threads=1), _SEED, 1, count)
    deviations = np.concatenate([points.block(start)[0] - measurement.value for start in points.starts])
    deviations = deviations[np.isfinite(deviations)]
    if len(deviations) < 2:
        raise DocumentError.of("not_finite", _("The model had no value in the Monte Carlo trials."), "monte_carlo")
    deviations.sort()
    return deviations


def at_shares(ordered: Array, shares: Array | list[float] | float) -> Array:
    places = np.clip(np.multiply(shares, len(ordered)) - 0.5, 0, len(ordered) - 1)
    first = np.minimum(places.astype(int), len(ordered) - 2)
    return ordered[first] + (places - first) * (ordered[first + 1] - ordered[first])


def quantiles_of(ordered: Array) -> list[float]:
    return at_shares(ordered, special.ndtr(SCORES)).tolist()


def by_construction(probability: float) -> CoverageCheckResult:
    """Under the rule `monte_carlo`."""
    tail = (1 - probability) / 2
    return {"probability": probability, "below": tail, "above": tail, "verdict": "holds", "k_needed": None}


def coverage_check(
    measurement: Measurement, first: FirstOrder, k: float, intended: float, count: int
) -> CoverageCheckResult:
    """Few readings and an odd shape are two questions. So every t is drawn as a normal, and ν enters through k."""
    deviations = sorted_deviations(_with_normals_for_t(measurement), count)
    noise = 8 * math.ulp(measurement.value)
    if max(-deviations[0], deviations[-1]) <= noise:
        return by_construction(intended)
    reach = -quantile(max(cumulative(-k, first.dof), 1e-300)) * first.u + noise
    below, above = float(np.mean(deviations < -reach)), float(np.mean(deviations > reach))
    covered = 1 - below - above
    needed = None
    if first.u:
        score = float(at_shares(np.sort(np.abs(deviations)), intended)) / first.u
        # Upwards, so that the k that is offered does cover.
        k_there = -quantile(cumulative(-score), first.dof) if score < _FURTHEST else math.inf
        needed = math.ceil(100 * k_there - 0.1) / 100 if k_there < _LARGEST_K else None
    larger, smaller = max(below, above), min(below, above)
    verdict: CoverageVerdict
    if first.u and larger > 1 - intended and larger > _LOPSIDED * smaller and larger * len(deviations) > 2 * _LOPSIDED:
        verdict = "lopsided"
    else:
        verdict = "short" if is_short(covered, intended) else "holds"
    return {"probability": covered, "below": below, "above": above, "verdict": verdict, "k_needed": needed}


def _with_normals_for_t(measurement: Measurement) -> Measurement:
    variables = [
        replace(variable, shape=Normal() if isinstance(variable.shape, Student) else variable.shape, dof=math.inf)
        for variable in measurement.dependence.variables
    ]
    return replace(measurement, dependence=replace(measurement.dependence, variables=variables))


def coverage_warnings(check: CoverageCheckResult, k: float, dof: float, intended: float) -> list[ResultWarning]:
    def per_cent(share: float) -> float:
        return round(100 * share, 1 if intended < 0.995 else 2)

    sizes = {
        "covered": per_cent(check["probability"]),
        "intended": 95.0 if 0.95 < intended < 0.955 else per_cent(intended),
    }
    if check["verdict"] == "lopsided":
        return [warning_of("coverage_lopsided", below=per_cent(check["below"]), above=per_cent(check["above"]))]
    if check["verdict"] == "short" and check["k_needed"]:
        # Where few readings are the whole cause, Student's k mends it, and goes on following the data.
        student = factor_by("student", min(intended, 1 - 1e-9), dof).k
        cure = {"student": student} if student >= _ENOUGH * check["k_needed"] else {}
        return [warning_of("coverage_short", k=k, needed=check["k_needed"], **sizes, **cure)]
    return [warning_of("coverage_short", case="no_k", **sizes)] if check["verdict"] == "short" else []
