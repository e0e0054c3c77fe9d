"""Results on a certified material (QUAM 7.7.4 and 7.16; Nordtest TR 537)."""

import math

from budgets.engine.document.fields import (
    Flag,
    NonNegative,
    Number,
)
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.lists import Sample
from budgets.engine.studies.outliers import grubbs
from budgets.engine.studies.result import BiasStudyResult, OutlierTest, SeriesSummary, outcome
from budgets.engine.studies.statistics import (
    Summary,
    difference,
    in_quadrature,
    scale_of,
)
from budgets.engine.studies.study import Effect, Study
from budgets.engine.studies.trueness import bias_against_reference, with_bias


class ReferenceMaterial(Study, Sample):
    certified: Number
    u_certified: NonNegative
    relative: Flag = False
    include_bias: Flag = False

    IS_BIAS = True

    @property
    def effects(self) -> set[Effect]:
        return {"method's bias"}

    @property
    def gives_a_difference(self) -> bool:
        return not self.relative


class ReferenceMaterialResult(BiasStudyResult, SeriesSummary):
    """The bias against the certified value, and its test."""

    grubbs: OutlierTest | None


def calculate(study: ReferenceMaterial) -> ReferenceMaterialResult:
    warnings: list[ResultWarning] = []
    centre, s, n = Summary.of(study)
    u_certified = study.u_certified / scale_of(study.certified, study.relative, "certified")
    bias = difference(centre, study.certified) / (study.certified if study.relative else 1)
    scatter = s / math.sqrt(n) / scale_of(centre, study.relative)
    u, dof = in_quadrature((scatter, n - 1), (u_certified, math.inf))
    neutral = 1.0 if study.relative else 0.0
    if study.include_bias:
        stated = outcome(study, neutral, *with_bias(bias, u, dof))
    else:
        stated = outcome(study, neutral + bias, u, dof)
    return {
        **stated,
        "n": n,
        "mean": centre,
        "s": s,
        **bias_against_reference(bias, scatter, n - 1, u_certified),
        "grubbs": grubbs(study.values, warnings),
        "warnings": warnings,
    }


KIND = Kind(
    name="reference_material", place=60, keys=ReferenceMaterial, result=ReferenceMaterialResult, calculate=calculate
)
