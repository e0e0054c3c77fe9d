"""The keys that say how a result is stated and judged, and the document of a single result."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from budgets.engine.document.fields import (
    Dof,
    Flag,
    LevelOfConfidence,
    Number,
    Positive,
    RefusedError,
    Section,
    Text,
)
from budgets.engine.json_data import Json
from budgets.engine.messages import Message as _

DEFAULT_PROBABILITY = 0.9545


def _digits(value: Json) -> Json:
    return int(value) if isinstance(value, str) and value in ("1", "2") else value


class Rounding(Section):
    digits: Annotated[Literal[2, 1, "gost"], BeforeValidator(_digits)] = 2
    up: Flag = False


class Ends(Section):
    lower: Number | None = None
    upper: Number | None = None

    @property
    def ends(self) -> tuple[float, float]:
        lower = -math.inf if self.lower is None else self.lower
        upper = math.inf if self.upper is None else self.upper
        return lower, upper

    @model_validator(mode="after")
    def _are_in_order(self) -> Self:
        if self.lower is None and self.upper is None:
            raise RefusedError(_("Give a lower limit, an upper one, or both."), "lower")
        if self.ends[0] >= self.ends[1]:
            raise RefusedError(_("The upper limit must be above the lower one."), "upper")
        return self


class Limits(Ends):
    # "Less than 20" is not met by 20.
    strict: Flag = False


class Bounds(Ends):
    approach: Literal["classical", "bayesian"] = "classical"


class Conformity(Section):
    bounds: Bounds | None = None
    limits: Limits | None = None
    rule: Literal["simple", "guarded_acceptance", "guarded_rejection", "non_binary"] = "simple"
    guard: Annotated[Number, Field(ge=0, le=10)] = 1.0


class SingleResult(Conformity):
    format: Literal["labuncert/1"]
    kind: Literal["result"]
    title: Text = ""
    unit: Text = ""
    value: Number
    u: Annotated[Number, Field(ge=0)]
    dof: Dof | None = None
    k: Positive | None = None
    probability: LevelOfConfidence = DEFAULT_PROBABILITY
    rounding: Rounding = Rounding()
