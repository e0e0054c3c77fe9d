"""A sample that is made of portions at two levels (QUAM A4.6)."""

import math
from typing import Annotated

from pydantic import Field

from budgets.engine.document.fields import (
    Count,
    NonNegative,
    Number,
)
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.result import StudyResult, outcome
from budgets.engine.studies.statistics import (
    scale_of,
)
from budgets.engine.studies.study import Study


class Inhomogeneity(Study):
    portions: Count
    fraction: Annotated[Number, Field(ge=0, le=1)]
    level_1: NonNegative
    level_2: NonNegative

    ALWAYS_RELATIVE = True


class InhomogeneityResult(StudyResult):
    """The mean and the standard deviation of the sum of the portions."""

    mean: float
    s: float


def calculate(study: Inhomogeneity) -> InhomogeneityResult:
    n, p = study.portions, study.fraction
    centre = n * (p * study.level_1 + (1 - p) * study.level_2)
    s = math.sqrt(n * p * (1 - p)) * abs(study.level_1 - study.level_2)
    u = s / scale_of(centre, True, "level_1")
    return {**outcome(study, None, u, math.inf), "mean": centre, "s": s, "warnings": []}


KIND = Kind(name="inhomogeneity", place=80, keys=Inhomogeneity, result=InhomogeneityResult, calculate=calculate)
