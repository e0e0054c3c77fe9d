"""Studies of bias. Each gives `bias`, its standard uncertainty `u_bias`, and a t test of it."""

import math

from budgets.engine.document.study import Comparison, Proficiency, Recovery, ReferenceMaterial, Round
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.studies.statistics import (
    Figures,
    Summary,
    chi_squared_limit,
    difference,
    grubbs,
    in_quadrature,
    mean,
    outcome,
    scale_of,
    standard_deviation,
    t_test,
)
from budgets.engine.warning_texts import Caution, caution

MOST_RECOVERY = 5
# QUAM 7.8.2
FEWEST_ROUNDS = 6


def _tested(bias: float, u: float, dof: float) -> Figures:
    return {"bias": bias, "u_bias": u, **t_test(bias, u, dof)}


def with_bias(bias: float, u: float, dof: float) -> tuple[float, float]:
    """u and its degrees of freedom, where the bias is left uncorrected and joins the uncertainty."""
    return in_quadrature((u, dof), (abs(bias), math.inf))


def recovery(study: Recovery, warnings: list[Caution]) -> Figures:
    """QUAM A4."""
    centre, s, n = Summary.of(study)
    if centre > MOST_RECOVERY:
        message = _("A recovery is a fraction: for 90 %, write 0.9.")
        raise DocumentError.of("invalid", message, "values" if study.values else "mean")
    bias, u = difference(centre, 1.0), s / math.sqrt(n)
    stated = outcome(1.0, *with_bias(bias, u, n - 1)) if study.include_bias else outcome(centre, u, n - 1)
    return {
        **stated,
        "n": n,
        "mean": centre,
        "s": s,
        **_tested(bias, u, n - 1),
        "grubbs": grubbs(study.values, warnings),
    }


def comparison(study: Comparison, warnings: list[Caution]) -> Figures:
    """QUAM 7.7.5 and 7.7.11."""
    a, b = Summary.of(study.a), Summary.of(study.b)
    pooled_dof = a.n + b.n - 2
    s = math.hypot(a.s * math.sqrt(a.n - 1), b.s * math.sqrt(b.n - 1)) / math.sqrt(pooled_dof)
    u, dof = in_quadrature((s * math.sqrt(1 / a.n + 1 / b.n), pooled_dof), (study.u_reference, math.inf))
    bias, dof = difference(a.mean, b.mean), dof if study.u_reference else pooled_dof
    series = {key: {**own._asdict(), "grubbs": None} for key, own in (("a", a), ("b", b))}
    found: list[Caution] = []
    for key, sample, skipped in (("a", study.a, 0), ("b", study.b, len(study.a.values or ()))):
        if (test := grubbs(sample.values, found)) and test["outlier"]:
            warnings.append(caution("outlier", number=skipped + test["index"] + 1))
        series[key]["grubbs"] = test
    return {**outcome(bias, u, dof), **series, "s_pooled": s, **_tested(bias, u, dof)}


def reference_material(study: ReferenceMaterial, warnings: list[Caution]) -> Figures:
    """QUAM 7.7.4 and 7.16; Nordtest TR 537."""
    centre, s, n = Summary.of(study)
    certified = scale_of(study.certified, study.relative, "certified")
    bias = difference(centre, study.certified) / (study.certified if study.relative else 1)
    scatter = s / math.sqrt(n) / scale_of(centre, study.relative)
    u, dof = in_quadrature((scatter, n - 1), (study.u_certified / certified, math.inf))
    neutral = float(study.relative)
    if study.include_bias:
        stated = outcome(neutral, *with_bias(bias, u, dof), study.relative)
    else:
        stated = outcome(neutral + bias, u, dof, study.relative)
    return {**stated, "n": n, "mean": centre, "s": s, **_tested(bias, u, dof), "grubbs": grubbs(study.values, warnings)}


def scores(own: Round) -> Figures:
    u_assigned = (own.s_R or 0) / math.sqrt(own.participants or 1) if own.u_assigned is None else own.u_assigned
    miss = difference(own.result, own.assigned)
    together = None if own.u_lab is None else math.hypot(own.u_lab, u_assigned)
    return {
        "bias": miss / own.assigned,
        "u_assigned": u_assigned,
        "z": miss / own.sigma_pt if own.sigma_pt else None,
        "zeta": miss / together if together else None,
        "en": miss / together / 2 if together else None,
    }


def proficiency(study: Proficiency, warnings: list[Caution]) -> Figures:
    """QUAM 7.8; Nordtest TR 537."""
    rounds, n = [scores(own) for own in study.rounds], len(study.rounds)
    biases = [own["bias"] for own in rounds]
    rms_bias = math.hypot(*biases) / math.sqrt(n)
    u_reference = mean(
        [own["u_assigned"] / abs(given.assigned) for own, given in zip(rounds, study.rounds, strict=True)]
    )
    if n < FEWEST_ROUNDS:
        warnings.append(caution("few_rounds", count=n, needed=FEWEST_ROUNDS))
    u_bias = math.hypot(standard_deviation(biases) if n > 1 else 0, u_reference * (n == 1)) / math.sqrt(n)
    return {
        **outcome(None, math.hypot(rms_bias, u_reference), n, relative=True),
        "n": n,
        "rounds": rounds,
        "rms_bias": rms_bias,
        "u_reference": u_reference,
        **_tested(mean(biases), u_bias, n - 1 or math.inf),
        "claim": _claim([own["zeta"] for own in rounds if own["zeta"] is not None], warnings),
    }


def _claim(zetas: list[float], warnings: list[Caution]) -> Figures | None:
    """Whether the claimed uncertainties are borne out: if so, Σζ² is a χ² with a degree of freedom for each round."""
    if not zetas:
        return None
    mean_square, critical = math.fsum(zeta * zeta for zeta in zetas) / len(zetas), chi_squared_limit(len(zetas))
    if mean_square > critical:
        warnings.append(caution("claim_not_borne_out"))
    return {
        "n": len(zetas),
        "beyond": sum(round(abs(zeta), 9) > 2 for zeta in zetas),
        "mean_square": mean_square,
        "critical": critical,
        "borne_out": mean_square <= critical,
    }
