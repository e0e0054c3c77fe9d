"""A document in, its result out."""

from dataclasses import replace
from typing import Any

import numpy as np

from budgets.engine import points
from budgets.engine.budget_result import budget_result
from budgets.engine.document.budget import Budget, MonteCarlo
from budgets.engine.document.study_base import Study
from budgets.engine.document.validation import parse_budget, parse_document
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.measurement import Measurement, prepare
from budgets.engine.propagation.monte_carlo.indices import points_for
from budgets.engine.propagation.monte_carlo.simulation import Resources, work_per_trial
from budgets.engine.propagation.monte_carlo.trials import Progress
from budgets.engine.results import Result
from budgets.engine.statements.single import evaluate_single
from budgets.engine.studies.evaluation import evaluate_study
from budgets.engine.warning_texts import caution

# The most that a simulation may ask of a caller who is waiting for the answer.
INTERACTIVE_TRIALS = 2 * 10**6
INTERACTIVE_WORK = 5 * 10**8
# A draft's check has to keep up with typing.
_QUICK_TRIALS = (2**16, 2**14, 2**12, 2**10)
_QUICK_WORK = 4 * 10**6


def evaluate(
    document: Any, *, progress: Progress | None = None, interactive: bool = False, threads: int | None = None
) -> Result:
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
        measurement, resources = prepare(parsed), Resources(progress, threads)
        settings = parsed.monte_carlo or (MonteCarlo() if parsed.coverage.rule == "monte_carlo" else None)
        if interactive and settings:
            resources = replace(resources, most_trials=_interactive_trials(measurement, settings))
        return _with_points(measurement, settings, settings, resources)


def preview(document: Any) -> Result:
    """A draft's result. In place of `monte_carlo` it has `quick_check`: a short simulation at Sobol points."""
    budget = parse_budget(document)
    takes_interval = budget.coverage.rule == "monte_carlo"
    with np.errstate(all="ignore"):
        measurement = prepare(budget)
        work = work_per_trial(measurement) * (1 + takes_interval * len(budget.points))
        sizes = _QUICK_TRIALS if takes_interval else _QUICK_TRIALS[1:]
        trials = next((size for size in sizes if size * work <= _QUICK_WORK), sizes[-1])
        quick = MonteCarlo(trials=trials, sampling="sobol", digits=(budget.monte_carlo or MonteCarlo()).digits)
        try:
            result = _with_points(measurement, quick, quick if takes_interval else None, Resources(threads=1))
        except DocumentError as error:
            # The full job will say what is wrong with the simulation; the draft still has its first order.
            if takes_interval or any(problem.path != "monte_carlo" for problem in error.problems):
                raise
            return _with_points(measurement, None, None, Resources())
    for own in (result, *result.get("points", ())):
        if "monte_carlo" in own:
            own["quick_check"] = own.pop("monte_carlo")
        own["warnings"] = [item for item in own["warnings"] if item["code"] not in ("few_trials", "gum_not_confirmed")]
    result["warnings"] += [caution("provisional_coverage")] if takes_interval else []
    return result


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
) -> Result:
    budget, parts = measurement.budget, 1 + len(measurement.budget.points)
    result = budget_result(measurement, settings, resources.share(0, parts))
    at_each = []
    for index, point in enumerate(budget.points):
        with points.at_point(budget, index) as changed:
            own = budget_result(prepare(changed), at_points, resources.share(index + 1, parts))
        at_each.append({"label": points.label_of(point, index), **own})
    if at_each:
        result |= points.across_points(budget, at_each, result["warnings"])
    if budget.scope:
        result["scope"] = points.scope_of(budget, budget.scope, result, result["warnings"])
    return result
