"""Two methods, or two settings of one factor, compared (QUAM 7.7.5 and 7.7.11)."""

import math

from pydantic import model_validator

from budgets.engine.document.fields import (
    NonNegative,
)
from budgets.engine.json_data import Json
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.lists import Sample
from budgets.engine.studies.outliers import grubbs
from budgets.engine.studies.result import BiasStudyResult, OutlierTest, SeriesSummary, outcome
from budgets.engine.studies.statistics import (
    SIGNIFICANCE,
    Summary,
    difference,
    in_quadrature,
)
from budgets.engine.studies.study import Study
from budgets.engine.studies.trueness import bias_against_reference
from budgets.engine.warning_texts import warning_of


class Comparison(Study):
    a: Sample
    b: Sample
    u_reference: NonNegative = 0.0

    IS_BIAS = True
    MAY_BE_NO_BIAS = True

    @property
    def gives_a_difference(self) -> bool:
        return True

    @model_validator(mode="before")
    @classmethod
    def _takes_bare_lists(cls, data: Json) -> Json:
        if not isinstance(data, dict):
            return data
        return data | {key: {"values": data[key]} for key in "ab" if isinstance(data.get(key), list)}


class ComparedSeries(SeriesSummary):
    """One of the two series."""

    grubbs: OutlierTest | None


class ComparisonResult(BiasStudyResult):
    """The difference a − b of the two means, and its test."""

    a: ComparedSeries
    b: ComparedSeries
    s_pooled: float


def calculate(study: Comparison) -> ComparisonResult:
    warnings: list[ResultWarning] = []
    a, b = Summary.of(study.a), Summary.of(study.b)
    pooled_dof = a.n + b.n - 2
    s = math.hypot(a.s * math.sqrt(a.n - 1), b.s * math.sqrt(b.n - 1)) / math.sqrt(pooled_dof)
    scatter = s * math.sqrt(1 / a.n + 1 / b.n)
    u, effective_dof = in_quadrature((scatter, pooled_dof), (study.u_reference, math.inf))
    bias = difference(a.mean, b.mean)
    # Two tests share the one chance in twenty of a false alarm.
    significance = SIGNIFICANCE / (2 if study.a.values and study.b.values else 1)

    def series(summary: Summary, values: list[float] | None, items_before: int) -> ComparedSeries:
        test = grubbs(values, [], significance=significance)
        if test and test["outlier"]:
            warnings.append(warning_of("outlier", number=items_before + test["index"] + 1))
        return {"mean": summary.mean, "s": summary.s, "n": summary.n, "grubbs": test}

    return {
        **outcome(study, bias, u, effective_dof if study.u_reference else pooled_dof),
        "a": series(a, study.a.values, 0),
        "b": series(b, study.b.values, len(study.a.values or ())),
        "s_pooled": s,
        **bias_against_reference(bias, scatter, pooled_dof, study.u_reference),
        "warnings": warnings,
    }


KIND = Kind(name="comparison", place=50, keys=Comparison, result=ComparisonResult, calculate=calculate)
