"""What every study's result has, and what a component's result takes from its data."""

import math
from typing import TypeGuard

from typing_extensions import TypedDict

from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.study import Study


class StudyOutcome(TypedDict):
    """The keys that a study's result begins with."""

    kind: str
    value: float | None
    # None where it depends on a level that the study does not give.
    u: float | None
    relative: bool
    # None where they are infinite.
    dof: float | None


class StudyResult(StudyOutcome):
    """What the result of every kind of study has. The kind's own keys stand before `warnings`."""

    warnings: list[ResultWarning]


class TTest(TypedDict):
    """Student's two-sided test at 95 %."""

    # None where u is 0.
    t: float | None
    t_critical: float
    significant: bool


class BiasTest(TTest):
    """A bias, its standard uncertainty, and whether it differs from 0."""

    bias: float
    u_bias: float


class BiasStudyResult(StudyResult, BiasTest):
    """What the result of every study that finds a bias has."""


class SeriesSummary(TypedDict):
    """The count, mean and standard deviation of a series of results."""

    n: int
    mean: float
    s: float


class OutlierTest(TypedDict):
    """Grubbs's test of the value that lies furthest out, whose `index` counts from 0."""

    g: float
    critical: float
    outlier: bool
    index: int


class ComponentFigures(TypedDict, total=False):
    """What a component's result has beside its u, according to the way in which its size is given."""

    # From observations
    n: int
    mean: float
    s: float
    mean_of: int
    # From a study. Its u is in the study's unit and its value in the input's, both with any bias treated.
    study: StudyResult
    study_u: float
    study_value: float | None
    is_relative: bool
    # From a curvilinear distribution
    limit_half_width: float


def outcome(study: Study, value: float | None, u: float | None, dof: float) -> StudyOutcome:
    finite_dof = dof if math.isfinite(dof) else None
    return {"kind": study.kind, "value": value, "u": u, "relative": study.is_relative, "dof": finite_dof}


def finds_a_bias(result: StudyResult) -> TypeGuard[BiasStudyResult]:
    return "u_bias" in result
