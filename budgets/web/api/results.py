"""The engine's results, as the API gives them."""

from functools import reduce
from operator import or_
from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.simulation import CoverageCheckResult
from budgets.engine.results.stating import BoundedStatement, ConformityDecision, RoundedStatement, StatedResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.registry import KINDS
from budgets.engine.studies.result import StudyResult
from budgets.web.api.operations import described_as


class CalculatedData(TypedDict):
    """The result of a single result or of a study. A study's also has the fields of its kind's own shape."""

    u: float | None
    warnings: list[ResultWarning]
    value: NotRequired[float | None]
    dof: NotRequired[float | None]
    k: NotRequired[float | None]
    expanded: NotRequired[float | None]
    statement: NotRequired[RoundedStatement | None]
    coverage_check: NotRequired[CoverageCheckResult]
    # Of a document of the kind `result`
    probability: NotRequired[float]
    printed_probability: NotRequired[float]
    reported: NotRequired[float]
    interval: NotRequired[list[float]]
    bounded_statement: NotRequired[BoundedStatement | None]
    decision: NotRequired[ConformityDecision | None]
    conformance_probability: NotRequired[float | None]
    guard_band: NotRequired[float | None]


DocumentResult = Annotated[BudgetResult | StatedResult | StudyResult, described_as(BudgetResult | CalculatedData)]
ResultOfItsKind = Annotated[StudyResult, described_as(reduce(or_, (kind.result for kind in KINDS.values())))]
