"""The reproducibility that a collaborative study found (QUAM 7.6 and A6)."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from budgets.engine.document.fields import (
    Count,
    Flag,
    NonNegative,
    Positive,
    RefusedError,
)
from budgets.engine.messages import Message as _
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.result import StudyResult, outcome
from budgets.engine.studies.statistics import (
    chi_squared_limit,
)
from budgets.engine.studies.study import Effect, Study
from budgets.engine.warning_texts import warning_of


class Collaborative(Study):
    s_R: NonNegative  # noqa: N815 ISO 5725 tells s_R from s_r by the letter's case
    s_r: Positive | None = None
    s_lab: NonNegative | None = None
    n_lab: Annotated[Count, Field(ge=2)] | None = None
    relative: Flag = False

    IS_REPRODUCIBILITY = True

    @property
    def effects(self) -> set[Effect]:
        return {"repeatability", "laboratory's bias"}

    @model_validator(mode="after")
    def _can_be_checked(self) -> Self:
        if self.s_lab is not None or self.n_lab:
            self.require("s_r", "s_lab", "n_lab")
        if (self.s_r or 0) > self.s_R:
            raise RefusedError(_("Repeatability cannot be worse than reproducibility."), "s_r")
        return self


class CollaborativeResult(StudyResult):
    """The test of (s_lab/s_r)². Its figures are None where the laboratory gives no repeatability of its own."""

    repeatability_consistent: bool | None
    ratio: float | None
    ratio_critical: float | None


def calculate(study: Collaborative) -> CollaborativeResult:
    warnings: list[ResultWarning] = []
    u = study.s_R
    is_consistent = ratio = critical = None
    if study.s_r and study.s_lab is not None and study.n_lab:
        ratio = (study.s_lab / study.s_r) ** 2
        critical = chi_squared_limit(study.n_lab - 1)
        is_consistent = ratio <= critical
        if not is_consistent:
            u = math.sqrt(study.s_R**2 - study.s_r**2 + study.s_lab**2)
            warnings.append(warning_of("poor_repeatability"))
    else:
        warnings.append(warning_of("repeatability_unchecked"))
    return {
        **outcome(study, None, u, math.inf),
        "repeatability_consistent": is_consistent,
        "ratio": ratio,
        "ratio_critical": critical,
        "warnings": warnings,
    }


KIND = Kind(
    name="collaborative",
    place=70,
    keys=Collaborative,
    result=CollaborativeResult,
    calculate=calculate,
    to_decide={
        "repeatability_unchecked": _("The laboratory's own repeatability has not been checked against the study's."),
    },
    notes={
        "poor_repeatability": _(
            "The laboratory's repeatability is worse than the study's, so it replaces the study's."
        ),
    },
)
