"""A document in, its result out."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from budgets.engine import points
from budgets.engine.budget_result import budget_result
from budgets.engine.claim import Claim
from budgets.engine.claim.description import scope_figures
from budgets.engine.claim.range_checks import check_range, checked_at, target_across_range
from budgets.engine.claim.range_warnings import range_warnings
from budgets.engine.document.budget import Budget, MonteCarlo
from budgets.engine.document.stating import SingleResult
from budgets.engine.document.validation import parse_budget, parse_document, validate
from budgets.engine.errors import DocumentError
from budgets.engine.json_data import Json
from budgets.engine.messages import Message as _
from budgets.engine.propagation.measurement import Measurement, prepare
from budgets.engine.propagation.monte_carlo.coverage_check import short_run_trials
from budgets.engine.propagation.monte_carlo.indices import points_for
from budgets.engine.propagation.monte_carlo.simulation import Resources, work_per_trial
from budgets.engine.propagation.monte_carlo.trials import Progress
from budgets.engine.results.budget import BudgetResult, PointResult
from budgets.engine.results.stating import StatedResult
from budgets.engine.statements.single import evaluate_single, judge
from budgets.engine.studies.evaluation import evaluate_study
from budgets.engine.studies.result import StudyResult
from budgets.engine.studies.study import Study
from budgets.engine.warning_texts import warning_of

# The most that a simulation may ask of a caller who is waiting for the answer.
INTERACTIVE_TRIALS = 2 * 10**6
INTERACTIVE_WORK = 5 * 10**8
# A draft's check has to keep up with typing.
_QUICK_TRIALS = (2**16, 2**14, 2**12, 2**10)
_QUICK_WORK = 4 * 10**6
_OF_A_FULL_RUN = ("few_trials", "gum_not_confirmed")


class _Calculated(NamedTuple):
    """A budget at its own value and at each of its points."""

    result: BudgetResult
    at_points: list[PointResult]
    # The count of trials in a check of their coverage.
    short_run: int


def evaluate(
    document: Any, *, progress: Progress | None = None, interactive: bool = False, threads: int | None = None
) -> BudgetResult | StatedResult | StudyResult:
    """The result of a document, as plain data. Raises DocumentError with every fault that was found.

    `progress` is called with the share of the Monte Carlo work done; whatever it raises stops the run.
    `interactive` refuses, as `limit`, a simulation that belongs in a worker.
    `threads` is one for each core, up to four, unless it is given. It does not change the figures.
    """
    parsed = parse_document(document)
    with np.errstate(all="ignore"):
        if isinstance(parsed, Study):
            return evaluate_study(parsed)
        if not isinstance(parsed, Budget):
            return evaluate_single(parsed)
        return _in_full(parsed, Resources(progress, threads), interactive)


def evaluate_budget(
    document: Json, *, progress: Progress | None = None, interactive: bool = False, threads: int | None = None
) -> BudgetResult:
    """As `evaluate`, for a document that is known to be a budget."""
    budget = parse_budget(document)
    with np.errstate(all="ignore"):
        return _in_full(budget, Resources(progress, threads), interactive)


def evaluate_single_result(document: Json) -> StatedResult:
    """As `evaluate`, for a document that is known to be a single result."""
    single = validate(SingleResult, document)
    with np.errstate(all="ignore"):
        return evaluate_single(single)


def evaluate_study_document(document: Json) -> StudyResult:
    """As `evaluate`, for a document that is known to be a study."""
    study = parse_document(document)
    if not isinstance(study, Study):
        raise DocumentError.of("invalid", _("This value is not accepted."), "kind")
    with np.errstate(all="ignore"):
        return evaluate_study(study)


def _in_full(budget: Budget, resources: Resources, interactive: bool) -> BudgetResult:
    measurement = prepare(budget)
    settings = budget.monte_carlo or (MonteCarlo() if budget.coverage.rule == "monte_carlo" else None)
    if interactive and settings:
        resources = replace(resources, most_trials=_interactive_trials(measurement, settings))
    return _completed(budget, _with_points(measurement, settings, settings, resources))


def preview(document: Json) -> BudgetResult:
    """A draft's result. In place of `monte_carlo` it has `quick_check`: a short simulation at Sobol points."""
    budget = parse_budget(document)
    with np.errstate(all="ignore"):
        result = _completed(budget, _quickly(budget))
    if budget.coverage.rule == "monte_carlo":
        result["warnings"].append(warning_of("provisional_coverage"))
    return result


def recalculated(document: Json, earlier: BudgetResult) -> BudgetResult:
    """What this engine makes of a document that an earlier one calculated.

    A simulated interval is kept while the figures behind it are the same: other draws are no other result.
    """
    budget = parse_budget(document)
    with np.errstate(all="ignore"):
        calculated = _quickly(budget)
        pairs = zip([calculated.result, *calculated.at_points], [earlier, *points.points_of(earlier)], strict=True)
        for now, then in pairs:
            is_same = _is_close(now["value"], then["value"]) and _is_close(now["u"], then["u"])
            if is_same and "interval" in now and "monte_carlo" in then:
                _keep_interval(now, then)
        return _completed(budget, calculated)


def _is_close(now: float, then: float) -> bool:
    return math.isclose(now, then, rel_tol=1e-9)


def _keep_interval(now: BudgetResult, then: BudgetResult) -> None:
    now["interval"] = then["monte_carlo"]["interval"]
    now["k"] = then["k"]
    now["expanded"] = then["expanded"]
    now["expanded_relative"] = then["expanded_relative"]
    now["expanded_stated"] = then["expanded_stated"]
    now["statement"] = then["statement"]


def _quickly(budget: Budget) -> _Calculated:
    measurement = prepare(budget)
    takes_interval = budget.coverage.rule == "monte_carlo"
    simulations = 1 + len(budget.points) if takes_interval else 1
    work = work_per_trial(measurement) * simulations
    sizes = _QUICK_TRIALS if takes_interval else _QUICK_TRIALS[1:]
    trials = next((size for size in sizes if size * work <= _QUICK_WORK), sizes[-1])
    quick = MonteCarlo(trials=trials, sampling="sobol", digits=(budget.monte_carlo or MonteCarlo()).digits)
    try:
        calculated = _with_points(measurement, quick, quick if takes_interval else None, Resources(threads=1))
    except DocumentError as error:
        # The full job will say what is wrong with the simulation; the draft still has its first order.
        if takes_interval or any(problem.path != "monte_carlo" for problem in error.problems):
            raise
        return _with_points(measurement, None, None, Resources())
    for result in (calculated.result, *calculated.at_points):
        if "monte_carlo" in result:
            result["quick_check"] = result.pop("monte_carlo")
        result["warnings"] = [warning for warning in result["warnings"] if warning["code"] not in _OF_A_FULL_RUN]
    return calculated


def _interactive_trials(measurement: Measurement, settings: MonteCarlo) -> int:
    most = INTERACTIVE_WORK // (work_per_trial(measurement) * (1 + len(measurement.budget.points)))
    if settings.indices:
        most -= points_for(INTERACTIVE_TRIALS) * (len(measurement.estimates) + 2)
    if most < 10:
        message = _("This calculation is too long to run at once. Submit it as a budget.")
        raise DocumentError.of("limit", message, "monte_carlo")
    return min(most, INTERACTIVE_TRIALS)


def _with_points(
    measurement: Measurement, settings: MonteCarlo | None, at_points: MonteCarlo | None, resources: Resources
) -> _Calculated:
    budget = measurement.budget
    parts = 1 + len(budget.points)
    short_run = short_run_trials(measurement, parts) if settings else 0
    result = budget_result(measurement, settings, resources.share(0, parts), short_run)
    point_results: list[PointResult] = []
    for index, point in enumerate(budget.points):
        with points.at_point(budget, index) as changed:
            at_point = budget_result(prepare(changed), at_points, resources.share(index + 1, parts), short_run)
        point_results.append({"label": points.label_of(point, index), **at_point})
    return _Calculated(result, point_results, short_run)


def _completed(budget: Budget, calculated: _Calculated) -> BudgetResult:
    """With what holds across the range, and the analyst's reasons beside the warnings that they accept."""
    result, at_points, short_run = calculated
    warnings = list(result["warnings"])
    if at_points:
        points.warn_across_points(budget, at_points, warnings)
        result["points"] = at_points
        result["maximum_expanded"] = max(point["expanded_stated"] for point in at_points)
    checks = []
    if budget.scope:
        claim = Claim(budget, result)
        checks = check_range(claim, budget.scope)
        points.lift(warnings, range_warnings(claim, budget.scope, checks, short_run))
        result["scope"] = scope_figures(claim, budget.scope, checks)
        row = result["scope"]["at_value"]
        if budget.conformity and row:
            # The budget's own value is decided as a routine result at it would be.
            stated = checked_at(claim, row["level"]).stated
            result["conformity"] = judge(result["value"], stated, budget.conformity, budget.rounding, [])
    if budget.target:
        result["target"] = target_across_range(budget.target, result, checks)
    reasons = {accepted.code: accepted.reason.strip() for accepted in budget.accepted}
    result["warnings"] = [
        {**warning, "accepted": reasons[warning["code"]]} if warning["code"] in reasons else warning
        for warning in warnings
    ]
    return result
