"""A bias that a budget's evidence shows (QUAM 7.16)."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

BiasTreatment = Literal["correct", "neglect", "include", "report"]


class BiasResult(TypedDict):
    """A bias, its test, and its effect on the result."""

    symbol: str
    bias: float
    u_bias: float
    t: float | None
    t_critical: float
    significant: bool
    relative: bool
    unit: str
    # Whether the model passes the bias on to the result unchanged. Not from engine 1.0.
    is_of_result: NotRequired[bool]
    # How far it moves the result.
    effect: float
    # The result at which `effect` holds, and the unit of both. Not from engine 1.0.
    at: NotRequired[float]
    result_unit: NotRequired[str]
    # `effect` as a share of the combined u.
    over_u: float | None
    is_small: bool
    treatment: BiasTreatment
    reason: str
