"""Repeated results on one material (RI 5.2)."""

import math

from budgets.engine.document.fields import (
    Count,
    Flag,
)
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.lists import Sample
from budgets.engine.studies.outliers import grubbs
from budgets.engine.studies.result import OutlierTest, SeriesSummary, StudyResult, outcome
from budgets.engine.studies.statistics import (
    Summary,
    scale_of,
)
from budgets.engine.studies.study import Study


class Replicates(Study, Sample):
    mean_of: Count | None = None
    relative: Flag = False

    IS_PRECISION = True


class ReplicatesResult(StudyResult, SeriesSummary):
    """The u of the mean of `mean_of` results."""

    mean_of: int
    grubbs: OutlierTest | None


def calculate(study: Replicates) -> ReplicatesResult:
    warnings: list[ResultWarning] = []
    centre, s, n = Summary.of(study)
    mean_of = study.mean_of or n
    u = s / math.sqrt(mean_of) / scale_of(centre, study.relative)
    return {
        **outcome(study, centre, u, n - 1),
        "n": n,
        "mean": centre,
        "s": s,
        "mean_of": mean_of,
        "grubbs": grubbs(study.values, warnings),
        "warnings": warnings,
    }


KIND = Kind(name="replicates", place=10, keys=Replicates, result=ReplicatesResult, calculate=calculate)
