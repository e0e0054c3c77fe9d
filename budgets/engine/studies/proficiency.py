"""Bias from proficiency rounds (QUAM 7.8; Nordtest TR 537)."""

import math

from budgets.engine.document.study import Proficiency, Round
from budgets.engine.studies.scales import is_interval_scale
from budgets.engine.studies.statistics import (
    Figures,
    bias_test,
    chi_squared_limit,
    difference,
    mean,
    outcome,
    root_mean_square,
    standard_deviation,
)
from budgets.engine.warning_texts import ResultWarning, warning_of

# QUAM 7.8.2
FEWEST_ROUNDS = 6


def can_be_relative(study: Proficiency) -> bool:
    return all(entry.assigned > 0 for entry in study.rounds) and not is_interval_scale(study.unit)


def _u_assigned(entry: Round) -> float | None:
    if entry.u_assigned is None and entry.s_R is not None and entry.participants:
        return entry.s_R / math.sqrt(entry.participants)
    return entry.u_assigned


def _scores(entry: Round, is_relative: bool, has_per_cent: bool) -> Figures:
    miss, u_assigned = difference(entry.result, entry.assigned), _u_assigned(entry)
    together = None if entry.u_lab is None else math.hypot(entry.u_lab, u_assigned or 0)
    return {
        "difference": miss,
        "bias": miss / entry.assigned if is_relative else miss,
        "bias_relative": miss / entry.assigned if has_per_cent else None,
        "u_assigned": u_assigned,
        "z": miss / entry.sigma_pt if entry.sigma_pt else None,
        "zeta": miss / together if together else None,
        "en": miss / together / 2 if together else None,
    }


def proficiency(study: Proficiency, warnings: list[ResultWarning]) -> Figures:
    has_per_cent = study.scale == "relative" or can_be_relative(study)
    is_relative = has_per_cent and study.scale != "absolute"
    rounds, n = [_scores(entry, is_relative, has_per_cent) for entry in study.rounds], len(study.rounds)
    biases = [scores["bias"] for scores in rounds]
    references = [
        scores["u_assigned"] / (abs(entry.assigned) if is_relative else 1)
        for scores, entry in zip(rounds, study.rounds, strict=True)
        if scores["u_assigned"] is not None
    ]
    rms_bias, u_reference = root_mean_square(biases), mean(references) if references else 0.0
    if n < FEWEST_ROUNDS:
        warnings.append(warning_of("few_rounds", count=n, needed=FEWEST_ROUNDS))
    if len(references) < n:
        warnings.append(warning_of("no_u_assigned", count=n - len(references)))
    return {
        **outcome(None, math.hypot(rms_bias, u_reference), n, is_relative),
        "n": n,
        "rounds": rounds,
        "rms_bias": rms_bias,
        "u_reference": u_reference,
        **_mean_bias(biases, u_reference),
        "claim": _claim([scores["zeta"] for scores in rounds if scores["zeta"] is not None], warnings),
    }


def _mean_bias(biases: list[float], u_reference: float) -> Figures:
    if (n := len(biases)) > 1:
        return bias_test(mean(biases), standard_deviation(biases) / math.sqrt(n), n - 1)
    test = bias_test(biases[0], u_reference, math.inf)
    # One round with no u of its assigned value leaves nothing to test against.
    return test if u_reference else {**test, "significant": False}


def _claim(zetas: list[float], warnings: list[ResultWarning]) -> Figures | None:
    """Whether the claimed uncertainties are borne out: if so, Σζ² is a χ² with a degree of freedom for each round."""
    if not zetas:
        return None
    mean_square, critical = math.fsum(zeta * zeta for zeta in zetas) / len(zetas), chi_squared_limit(len(zetas))
    if mean_square > critical:
        warnings.append(warning_of("claim_not_borne_out"))
    return {
        "n": len(zetas),
        "beyond": sum(round(abs(zeta), 9) > 2 for zeta in zetas),
        "mean_square": mean_square,
        "critical": critical,
        "borne_out": mean_square <= critical,
    }
