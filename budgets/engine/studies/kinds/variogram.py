"""Evenly spaced samples of a stream: u from the nugget of their variogram (RI 6.1)."""

import math
from typing import Annotated

import numpy as np

from budgets.engine.document.fields import (
    Series,
)
from budgets.engine.messages import Message as _
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.lists import at_least
from budgets.engine.studies.result import StudyResult, outcome
from budgets.engine.studies.statistics import (
    deviations,
    mean,
    scale_of,
)
from budgets.engine.studies.study import Effect, Study
from budgets.engine.warning_texts import warning_of

_FEWEST_VALUES = 10
NUGGET_LAGS = 5


class Variogram(Study):
    values: Annotated[Series, at_least(_FEWEST_VALUES)]

    ALWAYS_RELATIVE = True
    IS_FITTED = True

    @property
    def effects(self) -> set[Effect]:
        return {"sampling", "repeatability"}


class VariogramResult(StudyResult):
    """The relative variogram from the lag 1 on, and its nugget V(0)."""

    n: int
    mean: float
    variogram: list[float]
    nugget: float
    # The intercept and the slope of the line through the first lags.
    line: list[float]


def calculate(study: Variogram) -> VariogramResult:
    warnings: list[ResultWarning] = []
    n = len(study.values)
    centre = mean(study.values)
    h = np.divide(deviations(study.values), scale_of(centre, True, "values"))
    lags = np.arange(1, n // 2 + 1)
    # Σ(hᵢ₊ⱼ − hᵢ)² for every lag at once: the squares at both ends, less twice the autocorrelation.
    squares = np.cumsum(h * h)
    products = np.fft.irfft(np.abs(np.fft.rfft(h, 2 * n)) ** 2)[lags]
    sums = np.maximum(squares[n - 1 - lags] + squares[-1] - squares[lags - 1] - 2 * products, 0)
    sums[:NUGGET_LAGS] = [np.square(h[lag:] - h[:-lag]).sum() for lag in lags[:NUGGET_LAGS]]
    variogram = sums / (2 * (n - lags))
    slope, intercept = map(float, np.polyfit(lags[:NUGGET_LAGS], variogram[:NUGGET_LAGS], 1))
    if study.left_out:
        warnings.append(warning_of("uneven_spacing"))
    if intercept < 0:
        warnings.append(warning_of("negative_variance"))
    nugget = max(intercept, 0.0)
    return {
        **outcome(study, None, math.sqrt(nugget), math.inf),
        "n": n,
        "mean": centre,
        "variogram": variogram.tolist(),
        "nugget": nugget,
        "line": [intercept, slope],
        "warnings": warnings,
    }


KIND = Kind(
    name="variogram",
    place=120,
    keys=Variogram,
    result=VariogramResult,
    calculate=calculate,
    to_decide={
        "uneven_spacing": _("With results left out, the others are no longer evenly spaced, as a variogram needs."),
    },
)
