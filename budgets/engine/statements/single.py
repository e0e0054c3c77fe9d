"""A single result, held against its natural bounds and its limits."""

import math

from budgets.engine.document.stating import Conformity, Rounding, SingleResult
from budgets.engine.errors import too_large
from budgets.engine.propagation.coverage import covered_by_t, factor_by, is_short, printed_probability
from budgets.engine.results.stating import (
    ConformityResult,
    RoundedStatement,
    StatedFigures,
    StatedResult,
)
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements import bounds, conformity
from budgets.engine.statements.rounding import round_like, round_uncertainty, statement
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.warning_texts import warning_of


def evaluate_single(document: SingleResult) -> StatedResult:
    dof = document.dof or math.inf
    probability = intended = document.probability
    if document.k is None:
        k = factor_by("normal" if math.isinf(dof) else "student", probability, dof).k
    else:
        k = document.k
        covered = min(covered_by_t(k, dof), 1 - 1e-15)
        if "probability" not in document.model_fields_set:
            probability = covered
            intended = covered_by_t(k, math.inf)
        elif is_short(covered, intended):
            probability = covered
    expanded = k * document.u
    printed = printed_probability(probability, intended)
    if not math.isfinite(abs(document.value) + 40 * expanded):
        raise too_large()
    warnings = [] if document.u else [warning_of("zero_uncertainty")]
    uncertainty = Uncertainty(document.u, dof, k, probability, printed, expanded, expanded)
    return {**stated(document.value, uncertainty, document, document.rounding, warnings), "warnings": warnings}


def stated(
    value: float, uncertainty: Uncertainty, criteria: Conformity, rounding: Rounding, warnings: list[ResultWarning]
) -> StatedFigures:
    """The fields of a single result."""
    return {
        "value": value,
        "u": uncertainty.u,
        "dof": uncertainty.dof if math.isfinite(uncertainty.dof) else None,
        "expanded": uncertainty.expanded,
        "probability": uncertainty.probability,
        "printed_probability": uncertainty.printed_probability,
        "k": uncertainty.k,
        "statement": statement_of(value, uncertainty, rounding),
        **judge(value, uncertainty, criteria, rounding, warnings),
    }


def statement_of(value: float, uncertainty: Uncertainty, rounding: Rounding) -> RoundedStatement | None:
    has_ends = uncertainty.trials or uncertainty.below != uncertainty.above
    ends = [value - uncertainty.below, value + uncertainty.above] if has_ends else None
    return statement(value, uncertainty.u, uncertainty.expanded, uncertainty.rounded_by(rounding), ends)


def judge(
    value: float, uncertainty: Uncertainty, criteria: Conformity, rounding: Rounding, warnings: list[ResultWarning]
) -> ConformityResult:
    lower, upper = criteria.bounds.ends if criteria.bounds else (-math.inf, math.inf)
    if criteria.bounds and criteria.bounds.approach == "bayesian":
        interval = bounds.bayesian_of(value, uncertainty, lower, upper)
    else:
        interval = bounds.classical_interval(value, uncertainty, lower, upper)
    if uncertainty.expanded and interval[0] == interval[1] and not lower < value < upper:
        warnings.append(warning_of("empty_interval"))
    reported = bounds.clamp(value, lower, upper)
    judged: ConformityResult = {
        "reported": reported,
        "interval": interval,
        "bounded_statement": None,
        "decision": None,
        "conformance_probability": None,
        "guard_band": None,
    }
    if criteria.bounds and uncertainty.expanded:
        place = round_uncertainty(uncertainty.expanded, uncertainty.rounded_by(rounding))
        ends = [round_like(end, place) for end in interval]
        judged["bounded_statement"] = {"value": round_like(reported, place), "interval": ends}
    if limits := criteria.limits:
        judged["decision"] = conformity.decide(value, uncertainty, limits, criteria.rule, criteria.guard)
        judged["conformance_probability"] = conformity.conformance_probability(value, uncertainty, limits)
        judged["guard_band"] = conformity.guard_band(value, uncertainty, limits, criteria.rule, criteria.guard)
    return judged
