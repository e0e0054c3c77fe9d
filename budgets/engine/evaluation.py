"""A document in, its result out."""

import math
from typing import Any

import numpy as np

from budgets.engine import results
from budgets.engine.document.budget import MonteCarlo
from budgets.engine.document.validation import parse_budget
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation import cross_checks
from budgets.engine.propagation.components import too_large
from budgets.engine.propagation.coverage import Factor, calculated_factor, fixed_factor
from budgets.engine.propagation.first_order import FirstOrder, propagate
from budgets.engine.propagation.measurement import Measurement, prepare
from budgets.engine.propagation.monte_carlo.simulation import simulate, work_per_trial
from budgets.engine.propagation.monte_carlo.trials import Progress
from budgets.engine.results import Result, finite
from budgets.engine.statements.rounding import statement
from budgets.engine.warning_texts import Caution, caution

# The most that a simulation may ask of a caller who is waiting for the answer.
INTERACTIVE_TRIALS = 10**6
INTERACTIVE_WORK = 2 * 10**8
_PREVIEW_TRIALS = 65_536
# By custom k = 2 stands for the 2.0 to 2.1 that t gives at 30 degrees of freedom and more.
_K_SHORTFALL = 1.05


def evaluate(document: Any, *, progress: Progress | None = None, interactive: bool = False) -> Result:
    """The result of a document, as plain data. Raises DocumentError with every fault that was found.

    `progress` is called with the share of the Monte Carlo trials done; whatever it raises stops the run.
    `interactive` refuses, as `limit`, a simulation that belongs in a worker.
    """
    budget = parse_budget(document)
    settings = budget.monte_carlo or (MonteCarlo() if budget.coverage.rule == "monte_carlo" else None)
    with np.errstate(all="ignore"):
        measurement = prepare(budget)
        if interactive and settings:
            _refuse_long_run(measurement, settings)
        return _result(measurement, settings, progress)


def preview(document: Any) -> Result:
    """The result without its Monte Carlo check: quick enough for a draft as it is typed."""
    budget = parse_budget(document)
    with np.errstate(all="ignore"):
        measurement = prepare(budget)
        if budget.coverage.rule != "monte_carlo":
            return _result(measurement, None, None)
        result = _result(measurement, MonteCarlo(trials=_PREVIEW_TRIALS), None)
    del result["monte_carlo"]
    result["warnings"] = [w for w in result["warnings"] if w["code"] != "few_trials"] + [
        caution("provisional_coverage")
    ]
    return result


def _refuse_long_run(measurement: Measurement, settings: MonteCarlo) -> None:
    most = min(INTERACTIVE_TRIALS, INTERACTIVE_WORK // max(work_per_trial(measurement), 1))
    if settings.trials > most:
        message = _("At most {most} trials of this model are run at once. Submit it as a budget for more.", most=most)
        raise DocumentError.of("limit", message, "monte_carlo.trials")


def _result(measurement: Measurement, settings: MonteCarlo | None, progress: Progress | None) -> Result:
    coverage, value = measurement.budget.coverage, measurement.value
    first = propagate(measurement)
    warnings = list(measurement.warnings)
    parts = {
        "inputs": results.inputs_of(measurement, first),
        "quantities": results.quantities_of(measurement, first),
        **results.correlations_of(measurement, first),
        **_cross_checks(measurement, first, warnings),
    }

    factor = calculated = calculated_factor(coverage, first)
    if coverage.k is not None:
        factor = fixed_factor(coverage.k, coverage, first)
        if calculated.k > _K_SHORTFALL * factor.k:
            warnings.append(caution("k_too_small", k=factor.k, probability=calculated.probability, needed=calculated.k))
    expanded, interval = factor.k * first.u, None

    if settings:
        simulation, doubts = simulate(measurement, settings, first.u, calculated, progress)
        parts["monte_carlo"] = simulation
        warnings += doubts
        if coverage.rule == "monte_carlo":
            interval = simulation["interval"]
            expanded = max(abs(end - value) for end in interval)
            # Where the simulation withholds its u, its half-width is set against the first-order one.
            k = simulation["k"] or ((interval[1] - interval[0]) / 2 / first.u if first.u else calculated.k)
            factor = Factor("monte_carlo", k, coverage.probability)
        if not simulation["confirms_gum"]:
            low, high = (float(f"{distance:.2g}") for distance in simulation["distances"])
            warnings.append(caution("gum_not_confirmed", low=low, high=high, tolerance=simulation["tolerance"]))
    if not math.isfinite(abs(value) + expanded):
        raise too_large()
    if not first.u:
        warnings.append(caution("zero_uncertainty"))
    return {
        "value": value + 0.0,
        "u": first.u,
        "u_relative": finite(first.u / abs(value)) if value else None,
        "dof": finite(first.dof),
        "k": factor.k,
        "probability": factor.probability,
        "expanded": expanded,
        "expanded_relative": finite(expanded / abs(value)) if value else None,
        "coverage_rule": factor.rule,
        "statement": statement(value, first.u, expanded, measurement.budget.rounding, interval),
        **parts,
        "warnings": warnings,
    }


def _cross_checks(measurement: Measurement, first: FirstOrder, warnings: list[Caution]) -> Result:
    u, differences = cross_checks.kragten(measurement)
    steps = {symbol: finite(step) for symbol, step in zip(measurement.estimates, differences.tolist(), strict=True)}
    answers: Result = {"kragten": {"u": finite(u), "contributions": steps}, "second_order": None}
    others = [u]
    uncertain = measurement.dependence.u > 0
    if not np.triu(measurement.dependence.r * np.outer(uncertain, uncertain), 1).any():
        others.append(cross_checks.second_order(measurement, first))
        answers["second_order"] = {"u": finite(others[-1])}
    if cross_checks.is_nonlinear(measurement, first.u, others):
        warnings.append(caution("nonlinear"))
    return answers
