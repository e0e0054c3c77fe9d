"""Gy's fundamental error of sampling particles (RI 6.1)."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from budgets.engine.document.fields import (
    Number,
    Positive,
    RefusedError,
)
from budgets.engine.messages import Message as _
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.result import StudyResult, outcome
from budgets.engine.studies.study import Effect, Study


class Gy(Study):
    shape: Positive
    size_distribution: Positive
    liberation: Annotated[Number, Field(ge=0, le=1)]
    diameter: Positive
    content: Positive
    content_in_particles: Positive
    density_particles: Positive
    density_matrix: Positive
    sample_mass: Positive
    lot_mass: Positive

    ALWAYS_RELATIVE = True

    @property
    def effects(self) -> set[Effect]:
        return {"sampling"}

    @model_validator(mode="after")
    def _parts_are_within_wholes(self) -> Self:
        if self.content > self.content_in_particles:
            raise RefusedError(_("The content in the lot cannot exceed that in the particles."), "content")
        if self.sample_mass > self.lot_mass:
            raise RefusedError(_("The sample cannot be heavier than the lot."), "sample_mass")
        return self


class GyResult(StudyResult):
    """The constitution factor, and its product with the three other factors, both in g/cm³."""

    constitution: float
    sampling_constant: float


def calculate(study: Gy) -> GyResult:
    a = study.content / study.content_in_particles
    constitution = (1 - a) ** 2 / a * study.density_particles + (1 - a) * study.density_matrix
    constant = study.shape * study.size_distribution * study.liberation * constitution
    u = math.sqrt(constant * study.diameter**3 * (1 / study.sample_mass - 1 / study.lot_mass))
    return {
        **outcome(study, None, u, math.inf),
        "constitution": constitution,
        "sampling_constant": constant,
        "warnings": [],
    }


KIND = Kind(name="gy", place=110, keys=Gy, result=GyResult, calculate=calculate)
