"""Recoveries of a spike (QUAM A4; Nordtest TR 537)."""

import math
from typing import Literal

from typing_extensions import TypedDict

from budgets.engine.document.fields import (
    Flag,
)
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.lists import Sample
from budgets.engine.studies.outliers import grubbs
from budgets.engine.studies.result import BiasStudyResult, OutlierTest, SeriesSummary, outcome
from budgets.engine.studies.statistics import (
    Summary,
    bias_test,
    difference,
)
from budgets.engine.studies.study import Effect, Study
from budgets.engine.studies.trueness import with_bias

_MOST_RECOVERY = 5


class Recovery(Study, Sample):
    estimate: Literal["mean", "rms"] = "mean"
    include_bias: Flag = False

    IS_BIAS = True
    IS_FRACTION = True

    @property
    def effects(self) -> set[Effect]:
        return {"method's bias"}

    @property
    def must_include_bias_itself(self) -> bool:
        # The root mean square of recoveries is no sum of their mean bias and its u.
        return self.estimate == "rms"


class RecoveryRms(TypedDict, total=False):
    """The root mean square of the biases, where that is u."""

    rms_bias: float


class RecoveryResult(BiasStudyResult, RecoveryRms, SeriesSummary):
    """The mean recovery, and the test of its difference from 1."""

    grubbs: OutlierTest | None


def calculate(study: Recovery) -> RecoveryResult:
    """By the mean recovery; or, where each matrix has its own, by the root mean square of their biases."""
    warnings: list[ResultWarning] = []
    centre, s, n = Summary.of(study)
    if centre > _MOST_RECOVERY:
        message = _("A recovery is a fraction: for 90 %, write 0.9.")
        raise DocumentError.of("invalid", message, "values" if study.values else "mean")
    bias = difference(centre, 1.0)
    u = s / math.sqrt(n)
    rms: RecoveryRms = {}
    if study.estimate == "rms" and study.include_bias:
        rms["rms_bias"] = math.hypot(bias, s * math.sqrt((n - 1) / n))
        stated = outcome(study, 1.0, rms["rms_bias"], n)
    elif study.estimate == "rms":
        # A sample's own recovery differs from the mean by s, and the mean is itself uncertain.
        stated = outcome(study, centre, math.hypot(s, u), n - 1)
    elif study.include_bias:
        stated = outcome(study, 1.0, *with_bias(bias, u, n - 1))
    else:
        stated = outcome(study, centre, u, n - 1)
    return {
        **stated,
        **rms,
        "n": n,
        "mean": centre,
        "s": s,
        **bias_test(bias, u, n - 1),
        "grubbs": grubbs(study.values, warnings),
        "warnings": warnings,
    }


KIND = Kind(name="recovery", place=40, keys=Recovery, result=RecoveryResult, calculate=calculate)
