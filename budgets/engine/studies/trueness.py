"""Studies of bias. Each gives `bias`, its standard uncertainty `u_bias`, and a t test of it."""

import math

from budgets.engine.document.study import Comparison, Recovery, ReferenceMaterial
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.studies.statistics import (
    Figures,
    Summary,
    bias_test,
    difference,
    grubbs,
    in_quadrature,
    outcome,
    scale_of,
)
from budgets.engine.warning_texts import Caution, caution

MOST_RECOVERY = 5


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
        **bias_test(bias, u, n - 1),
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
    return {**outcome(bias, u, dof), **series, "s_pooled": s, **bias_test(bias, u, dof)}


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
    return {
        **stated,
        "n": n,
        "mean": centre,
        "s": s,
        **bias_test(bias, u, dof),
        "grubbs": grubbs(study.values, warnings),
    }
