"""The result of one budget, at one set of values."""

import math
from collections.abc import Sequence

import numpy as np

from budgets.engine import breakdown
from budgets.engine.breakdown import finite
from budgets.engine.document.budget import MonteCarlo
from budgets.engine.errors import too_large
from budgets.engine.propagation import cross_checks, evidence_checks, improvement
from budgets.engine.propagation.coverage import (
    K_SHORTFALL,
    Factor,
    calculated_factor,
    covered_without_simulation,
    intended_probability,
    printed_probability,
    probability_given,
)
from budgets.engine.propagation.error_bounds import error_bounds
from budgets.engine.propagation.first_order import FirstOrder, propagate
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo.coverage_check import (
    by_construction,
    coverage_check,
    coverage_warnings,
    quantiles_of,
    short_run_trials,
    sorted_deviations,
)
from budgets.engine.propagation.monte_carlo.simulation import Resources, simulate
from budgets.engine.propagation.shapes import two_sided_quantile
from budgets.engine.results.budget import (
    Agreement,
    BudgetFigures,
    BudgetResult,
    CoverageFigures,
    CrossChecks,
    PropagationFigures,
    RequestedParts,
)
from budgets.engine.results.checks import SecondOrderResult
from budgets.engine.results.simulation import MonteCarloResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements.capability import capability_at, floored
from budgets.engine.statements.single import judge, statement_of
from budgets.engine.statements.uncertainty import SCORES, Trials, Uncertainty
from budgets.engine.warning_texts import warning_of

# t at 95 % for the seven degrees of freedom that eight scrambles give.
_ERRORS_OF_DOUBT = 2.36


def budget_result(
    measurement: Measurement, settings: MonteCarlo | None, resources: Resources, short_run: int = 0
) -> BudgetResult:
    """`short_run` is the count of trials for the coverage check, which is not made with none."""
    budget, value = measurement.budget, measurement.value
    coverage = budget.coverage
    first = propagate(measurement)
    warnings = list(measurement.warnings)
    propagated = _propagated(measurement, first, warnings)
    calculated = calculated_factor(coverage, first)
    if coverage.k and calculated.k > K_SHORTFALL * coverage.k:
        warnings.append(
            warning_of("k_too_small", k=coverage.k, probability=calculated.probability, needed=calculated.k)
        )
    if not math.isfinite(abs(value) + 100 * max(coverage.k or calculated.k, 1) * first.u):
        raise too_large()
    simulation = None
    if settings:
        simulation = _simulation(measurement, settings, first, calculated, resources, warnings)
        propagated["monte_carlo"] = simulation
    if simulation and coverage.rule == "monte_carlo":
        covered = _by_simulation(measurement, first, calculated, simulation, short_run)
    else:
        covered = _by_factor(measurement, first, calculated, short_run, warnings)
    if not first.u:
        warnings.append(warning_of("zero_uncertainty"))
    if budget.cmc:
        covered["cmc"] = capability_at(budget.cmc, budget.measurand.unit, value)
    figures: BudgetFigures = {
        "value": value + 0.0,
        "u": first.u,
        "u_relative": finite(first.u / abs(value)) if value else None,
        "dof": finite(first.dof),
        "expanded_relative": finite(covered["expanded"] / abs(value)) if value else None,
        "printed_probability": printed_probability(covered["probability"], intended_probability(coverage)),
        "agreement": _agreement(simulation, warnings),
        **propagated,
        **covered,
    }
    uncertainty = floored(uncertainty_of(figures), [figures["cmc"]] if budget.cmc else [])
    warnings += uncertainty.warnings
    return {
        **figures,
        "statement": statement_of(value, uncertainty, budget.rounding),
        "expanded_stated": uncertainty.expanded,
        **_on_request(measurement, first, covered, uncertainty, warnings),
        "warnings": warnings,
    }


def _propagated(measurement: Measurement, first: FirstOrder, warnings: list[ResultWarning]) -> PropagationFigures:
    inputs = breakdown.inputs_of(measurement, first)
    quantities = breakdown.quantities_of(measurement, first)
    checks = cross_checked(measurement, first, warnings)
    figures: PropagationFigures = {
        "inputs": inputs,
        "quantities": quantities,
        "correlations": breakdown.correlations_of(measurement),
        "correlation_percent": breakdown.correlation_percent(measurement, first),
        "subtotals": improvement.subtotals(measurement, first),
        "kragten": checks["kragten"],
        "second_order": checks["second_order"],
    }
    biases = evidence_checks.biases(
        measurement.budget, measurement.model, measurement.standards, inputs, measurement.value, first.u, warnings
    )
    if biases:
        figures["biases"] = biases
    return figures


def _simulation(
    measurement: Measurement,
    settings: MonteCarlo,
    first: FirstOrder,
    calculated: Factor,
    resources: Resources,
    warnings: list[ResultWarning],
) -> MonteCarloResult:
    simulation, doubts = simulate(measurement, settings, first.u, calculated, resources)
    warnings += doubts
    if not simulation["confirms_gum"]:
        low, high = (float(f"{distance:.2g}") for distance in simulation["distances"])
        warnings.append(warning_of("gum_not_confirmed", low=low, high=high, tolerance=simulation["tolerance"]))
    return simulation


def _by_simulation(
    measurement: Measurement, first: FirstOrder, calculated: Factor, simulation: MonteCarloResult, short_run: int
) -> CoverageFigures:
    low, high = simulation["interval"]
    return {
        # Where the simulation withholds its u, its half-width is set against the first-order one.
        "k": simulation["k"] or ((high - low) / 2 / first.u if first.u else calculated.k),
        "probability": calculated.probability,
        "expanded": max(measurement.value - low, high - measurement.value),
        "coverage_rule": "monte_carlo",
        "interval": [low, high],
        "deviations": quantiles_of(sorted_deviations(measurement, short_run or short_run_trials(measurement))),
        "coverage_check": by_construction(calculated.probability),
    }


def _by_factor(
    measurement: Measurement, first: FirstOrder, calculated: Factor, short_run: int, warnings: list[ResultWarning]
) -> CoverageFigures:
    coverage = measurement.budget.coverage
    k = coverage.k or calculated.k
    intended = intended_probability(coverage)
    covered = covered_without_simulation(k, first) if coverage.k else intended
    check = None
    if short_run:
        check = coverage_check(measurement, first, k, intended, short_run)
        covered = check["probability"]
        warnings += coverage_warnings(check, k, first.dof, intended)
    figures: CoverageFigures = {
        "k": k,
        "probability": probability_given(coverage, covered),
        "expanded": k * first.u,
        "coverage_rule": "fixed" if coverage.k else calculated.rule,
    }
    if check:
        figures["coverage_check"] = check
    return figures


def uncertainty_of(result: BudgetFigures) -> Uncertainty:
    """The uncertainty that a budget's result gives, before any CMC."""
    u, expanded, probability = result["u"], result["expanded"], result["probability"]
    printed = probability
    if "printed_probability" in result:
        printed = result["printed_probability"]
    uncertainty = Uncertainty(u, result["dof"] or math.inf, result["k"], probability, printed, expanded, expanded)
    if "interval" not in result:
        return uncertainty
    low, high = (end - result["value"] for end in result["interval"])
    return simulated(uncertainty, result["deviations"], low, high)


def simulated(uncertainty: Uncertainty, deviations: Sequence[float], low: float, high: float) -> Uncertainty:
    """With the interval that a simulation gave, its ends being deviations from the value."""
    score = two_sided_quantile(uncertainty.probability)
    trials_low, trials_high = np.interp([-score, score], SCORES, deviations).tolist()
    k = max(-low, high) / uncertainty.u if uncertainty.u else uncertainty.k
    return uncertainty._replace(k=k, below=-low, above=high, trials=Trials(deviations, -trials_low, trials_high))


def cross_checked(measurement: Measurement, first: FirstOrder, warnings: list[ResultWarning]) -> CrossChecks:
    kragten_u, differences = cross_checks.kragten(measurement)
    steps = {symbol: finite(step) for symbol, step in zip(measurement.estimates, differences.tolist(), strict=True)}
    answers = [kragten_u]
    second_order: SecondOrderResult | None = None
    uncertain = measurement.dependence.u > 0
    is_correlated = np.triu(measurement.dependence.r * np.outer(uncertain, uncertain), 1).any()
    if not is_correlated:
        second_order_u = cross_checks.second_order(measurement, first)
        answers.append(second_order_u)
        second_order = {"u": finite(second_order_u)}
    if cross_checks.is_nonlinear(measurement, first.u, answers):
        warnings.append(warning_of("nonlinear"))
    return {"kragten": {"u": finite(kragten_u), "contributions": steps}, "second_order": second_order}


def _agreement(simulation: MonteCarloResult | None, warnings: list[ResultWarning]) -> Agreement:
    """What the four answers say together."""
    is_nonlinear = any(warning["code"] == "nonlinear" for warning in warnings)
    if simulation is None:
        return "nonlinear" if is_nonlinear else "linear"
    if errors := simulation["interval_errors"]:
        ends = list(zip(simulation["distances"], errors, strict=True))
        least, most = (max(distance + sign * _ERRORS_OF_DOUBT * error for distance, error in ends) for sign in (-1, 1))
        if least < simulation["tolerance"] < most:
            return "undecided"
    if not simulation["confirms_gum"]:
        return "not_confirmed"
    return "confirmed_nonlinear" if is_nonlinear else "confirmed"


def _on_request(
    measurement: Measurement,
    first: FirstOrder,
    covered: CoverageFigures,
    uncertainty: Uncertainty,
    warnings: list[ResultWarning],
) -> RequestedParts:
    expanded, stated = covered["expanded"], uncertainty.expanded
    budget, dependence = measurement.budget, measurement.dependence
    parts: RequestedParts = {}
    if budget.error_bounds:
        parts["error_bounds"] = error_bounds(measurement, first)
        if dependence.stated or dependence.paired:
            warnings.append(warning_of("error_bounds_uncorrelated"))
    if budget.replicates:
        parts["replicates"] = improvement.replicate_check(measurement, first, budget.replicates)
        if parts["replicates"]["scatter_exceeds"]:
            warnings.append(warning_of("excess_scatter"))
    if budget.target:

        def k_of(changed: FirstOrder) -> float:
            if covered["coverage_rule"] in ("fixed", "monte_carlo"):
                return expanded / first.u if first.u and expanded else covered["k"]
            return calculated_factor(budget.coverage, changed).k

        parts["target"] = improvement.target_check(measurement, first, budget.target, stated, k_of)
        if stated > expanded and not parts["target"]["met"]:
            # No input can take U below the CMC.
            parts["target"]["inputs"] = {symbol: {"u": None} for symbol in parts["target"]["inputs"]}
    if budget.conformity:
        parts["conformity"] = judge(measurement.value, uncertainty, budget.conformity, budget.rounding, warnings)
    return parts
