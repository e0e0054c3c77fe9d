"""The answer to a routine result. These types are also the API's schema."""

from typing import Any, Literal, NotRequired, final

from typing_extensions import TypedDict

from budgets.engine.errors import Code, ProblemData
from budgets.engine.results.biases import BiasResult
from budgets.engine.results.stating import BoundedStatement, ConformityDecision
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements.censored import BoundSign
from budgets.register.models import Cause

NotStatedCode = Literal[
    Code, "unknown_procedure", "no_budget", "no_scope", "no_matrix", "ambiguous", "out_of_range", "zero_uncertainty"
]


class AnswerStatement(TypedDict):
    """A value and its U as rounded text; or a bound, which has no U."""

    value: str
    expanded: str | None
    concise: str | None
    # Both ends, where the interval is simulated or its sides differ.
    interval: NotRequired[list[str]]


class AnswerFigures(TypedDict):
    """The figures of an answer. Those that need an uncertainty are None for a bound."""

    value: float
    # Where the result lies under it.
    reporting_limit: NotRequired[float]
    u: float | None
    dof: float | None
    expanded: float | None
    probability: float | None
    printed_probability: float | None
    k: float | None
    cmc: float | None
    statement: AnswerStatement
    reported: float | None
    interval: list[float] | None
    bounded_statement: BoundedStatement | None
    decision: ConformityDecision | None
    conformance_probability: float | None
    guard_band: float | None
    warnings: list[ResultWarning]


class AnswerFlag(TypedDict):
    """An open review flag of the revision that gave an answer."""

    id: int
    cause: Cause
    reason: str


class AnswerSource(TypedDict):
    """The revision that gave an answer."""

    budget: int
    revision: int
    report_number: str
    flags: list[AnswerFlag]


@final
class Stated(AnswerFigures, AnswerSource):
    """A routine result with its U, its decision, and a line for the test report."""

    # Whatever JSON the caller sent.
    id: Any
    procedure: str
    matrix: str
    unit: str
    below_reporting_limit: bool
    bound: BoundSign | None
    biases: list[BiasResult]
    line: str


@final
class NotStated(TypedDict):
    """A routine result that gets no U, with the reasons."""

    id: Any
    errors: list[ProblemData]


# Both are final, so `"errors" in answer` tells the type checker which one it is.
Answer = Stated | NotStated
