"""Other answers that a budget's first-order u is set against: cross-checks, error bounds, replicates and a target."""

from typing import NotRequired

from typing_extensions import TypedDict

from budgets.engine.results.stating import RoundedStatement


class KragtenResult(TypedDict):
    """By finite steps of each input (QUAM E.2)."""

    u: float | None
    contributions: dict[str, float | None]


class SecondOrderResult(TypedDict):
    """With the higher-order terms of GUM 5.1.2."""

    u: float | None


class ErrorBoundsResult(TypedDict):
    """The classical bounds of error at P = 0.95 (GOST R 8.736)."""

    # The random error: its standard deviation, and its bound.
    s: float
    epsilon: float
    # The systematic error: its bound, and its standard deviation.
    theta: float
    s_theta: float
    # The whole error: delta = factor·s_total.
    s_total: float
    factor: float | None
    delta: float
    statement: RoundedStatement | None


class ReplicateCheckResult(TypedDict):
    """Results of the whole procedure, set against the scatter that type A predicts (RI 6.3)."""

    n: int
    mean: float
    s: float
    predicted: float
    f: float | None
    f_critical: float
    scatter_exceeds: bool


class TargetInput(TypedDict):
    """The largest u of an input that meets the target. None if that input alone cannot."""

    u: float | None


class TargetPlace(TypedDict):
    """A point, or a level of the range, with its U and the target there."""

    # Its label, or None for a level.
    point: str | None
    value: float
    expanded: float
    target: float


class TargetResult(TypedDict):
    """Whether U meets the target uncertainty, and what would bring it there."""

    expanded: float
    met: bool
    inputs: dict[str, TargetInput]
    # Where U misses it most. Not in a point's result, nor from engine 1.0.
    worst: NotRequired[TargetPlace | None]
