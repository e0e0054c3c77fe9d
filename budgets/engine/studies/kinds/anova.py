"""Results in groups: a one-way analysis of variance (QUAM 7.7.2)."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from budgets.engine.document.fields import (
    Count,
    Flag,
    Number,
    RefusedError,
)
from budgets.engine.messages import Message as _
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.lists import at_least
from budgets.engine.studies.outliers import grubbs, reading_step
from budgets.engine.studies.result import OutlierTest, StudyResult, outcome
from budgets.engine.studies.statistics import (
    deviations,
    f_limit,
    mean,
    offsets,
    satterthwaite,
    scale_of,
)
from budgets.engine.studies.study import Effect, Study
from budgets.engine.warning_texts import warning_of


class Anova(Study):
    groups: Annotated[list[Annotated[list[Number], Field(min_length=1)]], at_least(2)]
    part: Literal["total", "within", "between"] = "total"
    mean_of: Count = 1
    relative: Flag = False

    IS_PRECISION = True

    @property
    def effects(self) -> set[Effect]:
        return set() if self.part == "between" else {"repeatability"}

    @model_validator(mode="after")
    def _has_replicates(self) -> Self:
        if max(map(len, self.groups)) < 2:
            raise RefusedError(_("At least one group needs two results or more."), "groups")
        return self


class AnovaResult(StudyResult):
    """The mean squares, their F test, and the standard deviations within and between the groups."""

    n: int
    n0: float
    mean: float
    group_means: list[float]
    ms_between: float
    ms_within: float
    f: float | None
    f_critical: float
    s_within: float
    s_between: float
    grubbs: OutlierTest | None


def calculate(study: Anova) -> AnovaResult:
    """Unequal groups are taken by their effective size n₀."""
    warnings: list[ResultWarning] = []
    values = [value for group in study.groups for value in group]
    sizes = [len(group) for group in study.groups]
    n = len(values)
    centre = mean(values)
    dof_between = len(sizes) - 1
    dof_within = n - len(sizes)
    n0 = (n - sum(size * size for size in sizes) / n) / dof_between
    # The means of the groups and of all, less the first value.
    shifts = [mean(offsets(group, values[0])) for group in study.groups]
    grand_shift = mean(offsets(values, values[0]))
    residuals = [residual for group in study.groups for residual in deviations(group)]
    squares_between = (size * (shift - grand_shift) ** 2 for size, shift in zip(sizes, shifts, strict=True))
    ms_between = math.fsum(squares_between) / dof_between
    ms_within = math.fsum(residual * residual for residual in residuals) / dof_within
    if ms_between < ms_within:
        warnings.append(warning_of("negative_variance"))

    # Each part's variance as multiples of the two mean squares.
    between = (1 / n0, -1 / n0) if ms_between >= ms_within else (0.0, 0.0)
    parts = {
        "between": between,
        "within": (0, 1 / study.mean_of),
        "total": (between[0], between[1] + 1 / study.mean_of),
    }
    times_between, times_within = parts[study.part]
    terms = [(times_between * ms_between, dof_between), (times_within * ms_within, dof_within)]
    u = math.sqrt(max(sum(variance for variance, _dof in terms), 0)) / scale_of(centre, study.relative)
    return {
        **outcome(study, centre, u, satterthwaite(terms)),
        "n": n,
        "n0": n0,
        "mean": centre,
        "group_means": [values[0] + shift for shift in shifts],
        "ms_between": ms_between,
        "ms_within": ms_within,
        "f": ms_between / ms_within if ms_within else None,
        "f_critical": f_limit(dof_between, dof_within),
        "s_within": math.sqrt(ms_within),
        "s_between": math.sqrt(max(ms_between - ms_within, 0) / n0),
        "grubbs": grubbs(residuals, warnings, reading_step(values)) if min(sizes) > 2 else None,
        "warnings": warnings,
    }


KIND = Kind(name="anova", place=30, keys=Anova, result=AnovaResult, calculate=calculate)
