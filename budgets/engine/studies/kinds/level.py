"""Uncertainty against level, from standard deviations at several levels (QUAM E.5)."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from budgets.engine.document.fields import (
    Number,
    RefusedError,
)
from budgets.engine.messages import Message as _
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.level_fit import fit_level
from budgets.engine.studies.lists import Pairs, at_least
from budgets.engine.studies.result import StudyResult, outcome
from budgets.engine.studies.study import Study
from budgets.engine.warning_texts import warning_of

_CURVE_POINTS = 50


class Level(Study):
    points: Annotated[Pairs, at_least(2)]
    form: Literal["quadrature", "linear"] = "quadrature"
    at: Number | None = None

    IS_PRECISION = True
    IS_FITTED = True

    @property
    def follows_value(self) -> bool:
        return True

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        for index, (_x, u) in enumerate(self.points):
            if u < 0:
                raise RefusedError(_("An uncertainty cannot be negative."), f"points.{index}.1")
        if len({abs(x) for x, _u in self.points}) < 2:
            raise RefusedError(_("To fit u against level, add points at two levels or more."), "points")
        return self


class LevelResult(StudyResult):
    """The terms s₀ and s₁ of the fit, and its u at the level `at`."""

    at: float | None
    s0: float
    s1: float
    # Pairs of x and u.
    curve: list[list[float]]


def calculate(study: Level) -> LevelResult:
    warnings: list[ResultWarning] = []
    levels, sizes = zip(*study.points, strict=True)
    fit = fit_level(levels, sizes, study.form, warnings)
    low, high = min(levels), max(levels)
    if study.at is not None and not low <= study.at <= high:
        warnings.append(warning_of("outside_levels", x=study.at, low=low, high=high))
    curve = [[x, fit.at(x)] for x in np.linspace(min(low, 0), high, _CURVE_POINTS).tolist()]
    u = None if study.at is None else fit.at(study.at)
    return {
        **outcome(study, None, u, math.inf),
        "at": study.at,
        "s0": fit.s0,
        "s1": fit.s1,
        "curve": curve,
        "warnings": warnings,
    }


KIND = Kind(name="level", place=150, keys=Level, result=LevelResult, calculate=calculate)
