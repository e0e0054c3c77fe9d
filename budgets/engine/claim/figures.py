"""A budget calculated afresh at other values: only the figures that its claim needs."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from budgets.engine.budget_result import cross_checked, simulated
from budgets.engine.document.budget import Budget, Coverage, Input
from budgets.engine.document.evidence import Capability, Certificate
from budgets.engine.model.parser import CONSTANTS, parse_expression
from budgets.engine.propagation import coverage as factors
from budgets.engine.propagation.first_order import propagate
from budgets.engine.propagation.measurement import Measurement, prepare
from budgets.engine.propagation.monte_carlo.coverage_check import (
    at_shares,
    coverage_check,
    quantiles_of,
    short_run_trials,
    sorted_deviations,
)
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.units.between import Conversion
from budgets.engine.warning_texts import warning_of

# A level's simulation gets this share of the trials that a budget's own short run may have.
_RUNS = 4
# A first-order u under this share of Kragten's is rounding: the model is flat there.
_FLAT = 1e-6


class Figures(NamedTuple):
    value: float
    u: float
    dof: float
    # What `auto` would take here.
    automatic_rule: factors.NamedRule
    # Where each reading lies among the entries of its certificate. Between two such places u may jump.
    entries: tuple[int, ...]
    warnings: tuple[ResultWarning, ...]
    # Under the rule `monte_carlo`: the deviations of the interval's ends from the value, and of the quantiles.
    ends: tuple[float, ...] = ()
    deviations: tuple[float, ...] = ()
    # Where the model is not linear: what its shape takes from the coverage that k and ν alone would give.
    lost: float | None = None


def figures_of(budget: Budget, known: BudgetResult) -> Figures:
    """The warnings are those that the result `known` does not have already."""
    measurement = prepare(budget)
    first = propagate(measurement)
    warnings = list(measurement.warnings)
    stepped = cross_checked(measurement, first, warnings)["kragten"]["u"] or 0.0
    known_warnings = [(warning["code"], warning["params"]) for warning in known["warnings"]]
    new = tuple(warning for warning in warnings if (warning["code"], warning["params"]) not in known_warnings)
    entries = tuple(_certificate_entries(measurement))
    u = first.u if first.u > _FLAT * stepped else 0.0
    figures = Figures(measurement.value, u, first.dof, factors.automatic_rule(first), entries, new)
    count = short_run_trials(measurement, _RUNS)
    if budget.coverage.rule == "monte_carlo":
        ordered = sorted_deviations(measurement, count)
        tail = (1 - budget.coverage.probability) / 2
        ends = at_shares(ordered, [tail, 1 - tail]).tolist()
        return figures._replace(ends=tuple(ends), deviations=tuple(quantiles_of(ordered)))
    if not u or all(warning["code"] != "nonlinear" for warning in warnings):
        return figures
    k = budget.coverage.k or k_of(budget.coverage, figures.automatic_rule, first.dof)
    check = coverage_check(measurement, first, k, factors.intended_probability(budget.coverage), count)
    of_coverage = () if check["verdict"] == "holds" else (warning_of(f"coverage_{check['verdict']}", case="stated"),)
    return figures._replace(lost=factors.covered_by_t(k, first.dof) - check["probability"], warnings=new + of_coverage)


def certificates_in(budget: Budget) -> Iterator[tuple[Input, Certificate]]:
    """Those with several entries."""
    for item in budget.inputs:
        certificates = (component.certificate for component in item.components)
        yield from ((item, certificate) for certificate in certificates if certificate and len(certificate.entries) > 1)


def ends_of(table: Certificate | Capability) -> list[float]:
    return sorted({end for entry in table.entries or () for end in (entry.low, entry.high) if end is not None})


def reading_of(certificate: Certificate, item: Input, values: Mapping[str, float]) -> float:
    """At which the certificate is used, in its own unit."""
    reading = values[item.symbol] if certificate.at is None else certificate.at
    if isinstance(reading, str):
        known = {**CONSTANTS, **{symbol: np.float64(value) for symbol, value in values.items()}}
        reading = float(parse_expression(reading).trace(known)[-1])
    return Conversion.between(certificate.unit, item.unit).back(reading)


def _certificate_entries(measurement: Measurement) -> Iterator[int]:
    for item, certificate in certificates_in(measurement.budget):
        ends = ends_of(certificate)
        reading = reading_of(certificate, item, measurement.estimates | measurement.values)
        yield bisect_left(ends, reading) + bisect_right(ends, reading)


@lru_cache(maxsize=4096)
def _k_by(rule: factors.NamedRule, probability: float, whole_dof: float) -> float:
    return factors.factor_by(rule, probability, whole_dof).k


def k_of(coverage: Coverage, automatic_rule: factors.NamedRule, dof: float) -> float:
    """By the budget's rule; by `auto` where k is fixed."""
    rule = coverage.rule if coverage.rule in factors.NAMED_RULES else automatic_rule
    return _k_by(rule, coverage.probability, factors.whole_dof(dof) if rule == "student" else math.inf)


class Covering:
    """How a budget covers its figures at other values, given what the check of its own result found."""

    def __init__(self, coverage: Coverage, reported: Uncertainty, figures: Figures) -> None:
        self._coverage, self._reported = coverage, reported
        self._is_rectangular = figures.automatic_rule == "rectangular"
        self._intended = factors.intended_probability(coverage)
        # What the shape of its distribution takes from the coverage that k and ν alone would give.
        self._lost = 0.0
        if reported.probability != self._intended and not self._is_rectangular and figures.lost is None:
            self._lost = factors.covered_by_t(reported.k, reported.dof) - reported.probability

    def uncertainty_for(self, figures: Figures, least_k: float = 0.0) -> Uncertainty:
        coverage, u, dof = self._coverage, figures.u, figures.dof
        k = coverage.k or max(least_k, k_of(coverage, figures.automatic_rule, dof))
        if figures.ends:
            plain = self._reported._replace(u=u, dof=dof, k=k, warnings=figures.warnings)
            return simulated(plain, figures.deviations, *figures.ends)
        if figures.lost is not None or figures.automatic_rule != "rectangular":
            lost = self._lost if figures.lost is None else figures.lost
            probability = factors.probability_given(coverage, min(max(factors.covered_by_t(k, dof) - lost, 0), 1))
        else:
            probability = self._reported.probability if self._is_rectangular else self._intended
        printed = factors.printed_probability(probability, self._intended)
        return Uncertainty(u, dof, k, probability, printed, k * u, k * u, warnings=figures.warnings)
