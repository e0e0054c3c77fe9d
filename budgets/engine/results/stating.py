"""A result as it is stated: rounded, held within its natural bounds, and judged against its limits."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from budgets.engine.results.warnings import ResultWarning

ConformityDecision = Literal["pass", "conditional_pass", "conditional_fail", "fail"]


class RoundedStatement(TypedDict):
    """A value and its U as rounded text."""

    value: str
    expanded: str
    # With u in brackets: 100.02147(35).
    concise: str | None
    # Both ends, where the interval is simulated or its sides differ.
    interval: NotRequired[list[str]]


class BoundedStatement(TypedDict):
    """A value and its interval within the natural bounds, as rounded text."""

    value: str
    interval: list[str]


class ConformityResult(TypedDict):
    """A result held against its natural bounds and its limits."""

    # The value, moved inside the bounds.
    reported: float
    interval: list[float]
    bounded_statement: BoundedStatement | None
    # These three are None with no limits.
    decision: ConformityDecision | None
    conformance_probability: float | None
    guard_band: float | None


class StatedFigures(ConformityResult):
    """One result with its uncertainty, its statement and its decision."""

    value: float
    u: float
    dof: float | None
    expanded: float
    probability: float
    printed_probability: float
    k: float
    statement: RoundedStatement | None


class StatedResult(StatedFigures):
    """The result of a document of the kind `result`."""

    warnings: list[ResultWarning]


class RoutineResult(StatedResult):
    """A routine result, as a budget's claim states it."""

    cmc: float | None
