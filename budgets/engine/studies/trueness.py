"""Studies of bias. Each gives `bias`, its standard uncertainty `u_bias`, and a t test of it."""

import math

from budgets.engine.document.study import Comparison, Recovery, ReferenceMaterial
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.shapes import two_sided_quantile
from budgets.engine.studies.outliers import grubbs
from budgets.engine.studies.statistics import (
    SIGNIFICANCE,
    Figures,
    Summary,
    bias_test,
    difference,
    in_quadrature,
    outcome,
    scale_of,
)
from budgets.engine.warning_texts import ResultWarning, warning_of

MOST_RECOVERY = 5
_FEW_DOF = 3


def with_bias(bias: float, u: float, dof: float) -> tuple[float, float]:
    """u and its degrees of freedom, where the bias is left uncorrected and joins the uncertainty."""
    return in_quadrature((u, dof), (abs(bias), math.inf))


def _test_against_reference(bias: float, scatter: float, dof: int, u_reference: float) -> Figures:
    """Of a bias whose u is the results' own, with `dof`, and that of a reference value."""
    u, effective_dof = in_quadrature((scatter, dof), (u_reference, math.inf))
    test = bias_test(bias, u, effective_dof if u_reference else dof)
    if u_reference and dof <= _FEW_DOF:
        # From so few results, the effective degrees of freedom would find a bias in up to 13 % of sound cases.
        # Cochran and Cox's mean of the two critical values keeps that near 5 %.
        of_results, of_reference = (two_sided_quantile(1 - SIGNIFICANCE, each) for each in (dof, math.inf))
        critical = (scatter / u) ** 2 * of_results + (u_reference / u) ** 2 * of_reference
        test |= {"t_critical": critical, "significant": abs(bias) > critical * u}
    return test


def recovery(study: Recovery, warnings: list[ResultWarning]) -> Figures:
    """QUAM A4; or, where each matrix has its own recovery, the root mean square of their biases (Nordtest TR 537)."""
    centre, s, n = Summary.of(study)
    if centre > MOST_RECOVERY:
        message = _("A recovery is a fraction: for 90 %, write 0.9.")
        raise DocumentError.of("invalid", message, "values" if study.values else "mean")
    bias, u = difference(centre, 1.0), s / math.sqrt(n)
    if study.estimate == "rms" and study.include_bias:
        rms_bias = math.hypot(bias, s * math.sqrt((n - 1) / n))
        stated = {**outcome(1.0, rms_bias, n), "rms_bias": rms_bias}
    elif study.estimate == "rms":
        # A sample's own recovery differs from the mean by s, and the mean is itself uncertain.
        stated = outcome(centre, math.hypot(s, u), n - 1)
    elif study.include_bias:
        stated = outcome(1.0, *with_bias(bias, u, n - 1))
    else:
        stated = outcome(centre, u, n - 1)
    return {
        **stated,
        "n": n,
        "mean": centre,
        "s": s,
        **bias_test(bias, u, n - 1),
        "grubbs": grubbs(study.values, warnings),
    }


def comparison(study: Comparison, warnings: list[ResultWarning]) -> Figures:
    """QUAM 7.7.5 and 7.7.11."""
    a, b = Summary.of(study.a), Summary.of(study.b)
    pooled_dof = a.n + b.n - 2
    s = math.hypot(a.s * math.sqrt(a.n - 1), b.s * math.sqrt(b.n - 1)) / math.sqrt(pooled_dof)
    scatter = s * math.sqrt(1 / a.n + 1 / b.n)
    u, dof = in_quadrature((scatter, pooled_dof), (study.u_reference, math.inf))
    bias, dof = difference(a.mean, b.mean), dof if study.u_reference else pooled_dof
    series = {key: {**own._asdict(), "grubbs": None} for key, own in (("a", a), ("b", b))}
    found: list[ResultWarning] = []
    # Two tests share the one chance in twenty of a false alarm.
    significance = SIGNIFICANCE / (2 if study.a.values and study.b.values else 1)
    for key, sample, skipped in (("a", study.a, 0), ("b", study.b, len(study.a.values or ()))):
        if (test := grubbs(sample.values, found, significance=significance)) and test["outlier"]:
            warnings.append(warning_of("outlier", number=skipped + test["index"] + 1))
        series[key]["grubbs"] = test
    tested = _test_against_reference(bias, scatter, pooled_dof, study.u_reference)
    return {**outcome(bias, u, dof), **series, "s_pooled": s, **tested}


def reference_material(study: ReferenceMaterial, warnings: list[ResultWarning]) -> Figures:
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
    tested = _test_against_reference(bias, scatter, n - 1, study.u_certified / certified)
    return {**stated, "n": n, "mean": centre, "s": s, **tested, "grubbs": grubbs(study.values, warnings)}
