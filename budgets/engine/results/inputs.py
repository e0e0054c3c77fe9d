"""Where a budget's uncertainty comes from: its inputs, their components, and what ties them."""

from typing import Literal

from typing_extensions import TypedDict

from budgets.engine.studies.result import ComponentFigures

CorrelationCause = Literal["shared", "stated", "observations"]


class ComponentResult(ComponentFigures):
    """One component of an input, worked out: u = size/divisor."""

    # Its distribution, or else `observations`, `study`, `certificate` or `resolution`.
    kind: str
    type: Literal["A", "B"]
    size: float
    divisor: float
    half_width: float | None
    u: float
    dof: float | None
    contribution: float | None
    percent: float | None


class InputResult(TypedDict):
    """An input quantity, and its part in the combined u."""

    value: float
    u: float
    dof: float | None
    sensitivity: float | None
    # With its sign.
    contribution: float | None
    percent: float | None
    # Under a third of the largest contribution (QUAM 7.2.2).
    minor: bool
    components: list[ComponentResult]


class QuantityResult(TypedDict):
    """A quantity that an equation of the model defines."""

    value: float
    u: float
    unit: str
    # Its correlation with each of the others, by symbol.
    r: dict[str, float]


class CorrelationResult(TypedDict):
    """Two inputs that are correlated."""

    between: list[str]
    r: float
    cause: CorrelationCause


class SubtotalResult(TypedDict):
    """What a group of components gives together."""

    u: float
    percent: float


class SubtotalsResult(TypedDict):
    """The components grouped by type of evaluation, and by source."""

    type: dict[str, SubtotalResult]
    category: dict[str, SubtotalResult]
