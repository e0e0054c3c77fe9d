"""A single result, held against its natural bounds and its limits."""

import math
from typing import Any, NamedTuple

from budgets.engine.document.stating import Conformity, Rounding, SingleResult
from budgets.engine.errors import too_large
from budgets.engine.propagation.coverage import factor_by, whole_dof
from budgets.engine.propagation.shapes import cumulative, two_sided_quantile
from budgets.engine.statements import bounds, conformity
from budgets.engine.statements.rounding import round_like, round_uncertainty, statement
from budgets.engine.warning_texts import Caution, caution


class Measured(NamedTuple):
    value: float
    u: float
    dof: float
    expanded: float
    probability: float


def evaluate_single(document: SingleResult) -> dict[str, Any]:
    dof, probability = document.dof or math.inf, document.probability
    if document.k is None:
        k = factor_by("normal" if math.isinf(dof) else "student", probability, dof).k
    else:
        k = document.k
        if "probability" not in document.model_fields_set:
            probability = min(2 * cumulative(k, whole_dof(dof)) - 1, 1 - 1e-15)
    measured = Measured(document.value, document.u, dof, k * document.u, probability)
    if not math.isfinite(abs(measured.value) + 40 * measured.expanded):
        raise too_large()
    warnings = [] if document.u else [caution("zero_uncertainty")]
    return {
        **measured._asdict(),
        "dof": document.dof if math.isfinite(dof) else None,
        "k": k,
        "statement": statement(measured.value, measured.u, measured.expanded, document.rounding),
        **judge(measured, document, document.rounding, warnings),
        "warnings": warnings,
    }


def judge(
    measured: Measured, asked: Conformity, rounding: Rounding, warnings: list[Caution], is_widened: bool = False
) -> dict[str, Any]:
    """`is_widened`: U is the CMC or a simulation's, and no interval may claim less than it does."""
    value, u, dof, expanded, probability = measured
    lower, upper = asked.bounds.ends if asked.bounds else (-math.inf, math.inf)
    if asked.bounds and asked.bounds.approach == "bayesian":
        spread = max(u, expanded / two_sided_quantile(probability, dof)) if is_widened else u
        interval = bounds.bayesian_interval(value, spread, dof, probability, lower, upper)
    else:
        interval = bounds.classical_interval(value, expanded, lower, upper)
    if expanded and interval[0] == interval[1] and not lower < value < upper:
        warnings.append(caution("empty_interval"))
    reported = bounds.clamp(value, lower, upper)
    judged: dict[str, Any] = {
        "reported": reported,
        "interval": interval,
        "bounded_statement": None,
        "decision": None,
        "conformance_probability": None,
        "guard_band": None,
    }
    if asked.bounds and expanded:
        place = round_uncertainty(expanded, rounding)
        ends = [round_like(end, place) for end in interval]
        judged["bounded_statement"] = {"value": round_like(reported, place), "interval": ends}
    if asked.limits:
        judged["decision"] = conformity.decide(value, expanded, *asked.limits.ends, asked.rule, asked.guard)
        judged["conformance_probability"] = conformity.conformance_probability(value, u, dof, *asked.limits.ends)
        judged["guard_band"] = 0.0 if asked.rule == "simple" else asked.guard * expanded
    return judged
