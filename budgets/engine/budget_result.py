"""The result of one budget, at one set of values."""

import math

import numpy as np

from budgets.engine import results
from budgets.engine.document.budget import MonteCarlo
from budgets.engine.errors import too_large
from budgets.engine.propagation import cross_checks, evidence_checks, improvement
from budgets.engine.propagation.coverage import Factor, calculated_factor, fixed_factor
from budgets.engine.propagation.error_bounds import error_bounds
from budgets.engine.propagation.first_order import FirstOrder, propagate
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo.simulation import Resources, simulate
from budgets.engine.results import Result, finite
from budgets.engine.statements.capability import capability_at
from budgets.engine.statements.rounding import decimal_uncertainty, rounding_over, statement
from budgets.engine.statements.single import Measured, judge
from budgets.engine.warning_texts import Caution, caution

# By custom k = 2 stands for the 2.0 to 2.1 that t gives at 30 degrees of freedom and more.
_K_SHORTFALL = 1.05
# t at 95 % for the seven degrees of freedom that eight scrambles give.
_ERRORS_OF_DOUBT = 2.36


def budget_result(measurement: Measurement, settings: MonteCarlo | None, resources: Resources) -> Result:
    coverage, value = measurement.budget.coverage, measurement.value
    first = propagate(measurement)
    warnings = list(measurement.warnings)
    parts: Result = {
        "inputs": results.inputs_of(measurement, first),
        "quantities": results.quantities_of(measurement, first),
        **results.correlations_of(measurement, first),
        "subtotals": improvement.subtotals(measurement, first),
        **_cross_checks(measurement, first, warnings),
    }

    if found := evidence_checks.biases(measurement.budget, measurement.standards, parts["inputs"], first.u, warnings):
        parts["biases"] = found

    factor = calculated = calculated_factor(coverage, first)
    if coverage.k is not None:
        factor = fixed_factor(coverage.k, coverage, first)
        if calculated.k > _K_SHORTFALL * factor.k:
            warnings.append(caution("k_too_small", k=factor.k, probability=calculated.probability, needed=calculated.k))
    expanded, interval = factor.k * first.u, None
    if not math.isfinite(abs(value) + 100 * max(expanded, first.u)):
        raise too_large()

    if settings:
        simulation, doubts = simulate(measurement, settings, first.u, calculated, resources)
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
    if not first.u:
        warnings.append(caution("zero_uncertainty"))
    stated, rounding = expanded, measurement.budget.rounding
    if cmc := measurement.budget.cmc:
        parts["cmc"] = least = capability_at(cmc, measurement.budget.measurand.unit, value)
        if least is None:
            warnings.append(caution("outside_cmc"))
        elif least:
            if decimal_uncertainty(expanded) < decimal_uncertainty(least):
                warnings.append(caution("below_cmc", U=float(f"{expanded:.3g}"), cmc=float(f"{least:.3g}")))
                stated, interval = least, None
            rounding = rounding_over(least, stated, rounding)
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
        "statement": statement(value, first.u, stated, rounding, interval),
        "expanded_stated": stated,
        "agreement": _agreement(parts.get("monte_carlo"), warnings),
        **parts,
        **_on_request(measurement, first, factor, expanded, stated, warnings),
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


def _agreement(simulation: Result | None, warnings: list[Caution]) -> str:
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
    measurement: Measurement, first: FirstOrder, factor: Factor, expanded: float, stated: float, warnings: list[Caution]
) -> Result:
    budget, dependence = measurement.budget, measurement.dependence
    parts: Result = {}
    if budget.error_bounds:
        parts["error_bounds"] = error_bounds(measurement, first)
        if dependence.stated or dependence.paired:
            warnings.append(caution("error_bounds_uncorrelated"))
    if budget.replicates:
        parts["replicates"] = improvement.replicate_check(measurement, first, budget.replicates)
        if parts["replicates"]["scatter_exceeds"]:
            warnings.append(caution("excess_scatter"))
    if budget.target:

        def k_of(changed: FirstOrder) -> float:
            if factor.rule in ("fixed", "monte_carlo"):
                return expanded / first.u if first.u and expanded else factor.k
            return calculated_factor(budget.coverage, changed).k

        parts["target"] = improvement.target_check(measurement, first, budget.target, stated, k_of)
        if stated > expanded and not parts["target"]["met"]:
            # No input can take U below the CMC.
            parts["target"]["inputs"] = {symbol: {"u": None} for symbol in parts["target"]["inputs"]}
    if budget.conformity:
        measured = Measured(measurement.value, first.u, first.dof, stated, min(factor.probability, 1 - 1e-15))
        is_widened = stated > expanded or factor.rule == "monte_carlo"
        parts["conformity"] = judge(measured, budget.conformity, budget.rounding, warnings, is_widened)
    return parts
