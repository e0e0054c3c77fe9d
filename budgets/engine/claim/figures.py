"""A budget calculated afresh at other values: only the figures that its claim needs."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from budgets.engine.budget_result import cross_checked, simulated
from budgets.engine.document.budget import Budget, Coverage
from budgets.engine.model.parser import CONSTANTS, parse_expression
from budgets.engine.propagation import coverage as factors
from budgets.engine.propagation.first_order import propagate
from budgets.engine.propagation.measurement import Measurement, prepare
from budgets.engine.propagation.monte_carlo.coverage_check import (
    at_shares,
    quantiles_of,
    short_run_trials,
    sorted_deviations,
)
from budgets.engine.results import Result
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.units.between import Conversion
from budgets.engine.warning_texts import Caution

# A level's simulation gets this share of the trials that a budget's own short run may have.
_RUNS = 4


class Figures(NamedTuple):
    value: float
    u: float
    dof: float
    # What `auto` would take here.
    automatic_rule: str
    # Where each reading lies among the entries of its certificate. Between two such places u may jump.
    entries: tuple[int, ...]
    warnings: tuple[Caution, ...]
    # Under the rule `monte_carlo`: the deviations of the interval's ends from the value, and of the quantiles.
    ends: tuple[float, ...] = ()
    deviations: tuple[float, ...] = ()


def figures_of(budget: Budget, known: Result) -> Figures:
    """The warnings are those that the result `known` does not have already."""
    measurement = prepare(budget)
    first, warnings = propagate(measurement), list(measurement.warnings)
    cross_checked(measurement, first, warnings)
    said = [(warning["code"], warning["params"]) for warning in known["warnings"]]
    new = tuple(warning for warning in warnings if (warning["code"], warning["params"]) not in said)
    entries = tuple(_certificate_entries(measurement))
    figures = Figures(measurement.value, first.u, first.dof, factors.automatic_rule(first), entries, new)
    if budget.coverage.rule != "monte_carlo":
        return figures
    ordered = sorted_deviations(measurement, short_run_trials(measurement, _RUNS))
    tail = (1 - budget.coverage.probability) / 2
    ends = at_shares(ordered, [tail, 1 - tail]).tolist()
    return figures._replace(ends=tuple(ends), deviations=tuple(quantiles_of(ordered)))


def _certificate_entries(measurement: Measurement) -> Iterator[int]:
    for item in measurement.budget.inputs:
        for certificate in (component.certificate for component in item.components if component.certificate):
            if len(certificate.entries) > 1:
                reading = measurement.estimates[item.symbol] if certificate.at is None else certificate.at
                if isinstance(reading, str):
                    values = {**CONSTANTS, **measurement.estimates, **measurement.values}
                    reading = float(parse_expression(reading).trace({k: np.float64(v) for k, v in values.items()})[-1])
                ends = sorted(
                    end for entry in certificate.entries for end in (entry.low, entry.high) if end is not None
                )
                level = Conversion.between(certificate.unit, item.unit).back(reading)
                yield bisect_left(ends, level) + bisect_right(ends, level)


@lru_cache(maxsize=4096)
def _k_by(rule: str, probability: float, whole_dof: float) -> float:
    return factors.factor_by(rule, probability, whole_dof).k


def k_of(coverage: Coverage, automatic_rule: str, dof: float) -> float:
    """By the budget's rule; by `auto` where k is fixed."""
    rule = coverage.rule if coverage.rule in factors.NAMED_RULES else automatic_rule
    return _k_by(rule, coverage.probability, factors.whole_dof(dof) if rule == "student" else math.inf)


class Covering:
    """How a budget covers its figures at other values, given what the check of its own result found."""

    def __init__(self, coverage: Coverage, own: Uncertainty, is_rectangular: bool) -> None:
        self._coverage, self._own, self._is_rectangular = coverage, own, is_rectangular
        self._intended = factors.intended_probability(coverage)
        # What the shape of its distribution takes from the coverage that k and ν alone would give.
        self._lost = 0.0
        if own.probability != self._intended and not is_rectangular:
            self._lost = factors.covered_by_t(own.k, own.dof) - own.probability

    def of(self, figures: Figures, least_k: float = 0.0) -> Uncertainty:
        coverage, u, dof = self._coverage, figures.u, figures.dof
        k = coverage.k or max(least_k, k_of(coverage, figures.automatic_rule, dof))
        if figures.ends:
            plain = self._own._replace(u=u, dof=dof, k=k, warnings=figures.warnings)
            return simulated(plain, figures.deviations, *figures.ends)
        if figures.automatic_rule != "rectangular":
            probability = factors.probability_given(coverage, min(factors.covered_by_t(k, dof) - self._lost, 1))
        else:
            probability = self._own.probability if self._is_rectangular else self._intended
        printed = factors.printed_probability(probability, self._intended)
        return Uncertainty(u, dof, k, probability, printed, k * u, k * u, warnings=figures.warnings)
