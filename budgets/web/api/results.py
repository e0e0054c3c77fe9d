"""The engine's results, as the API gives them."""

from functools import reduce
from operator import or_
from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.simulation import CoverageCheckResult
from budgets.engine.results.stating import RoundedStatement, StatedResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.registry import KINDS
from budgets.engine.studies.result import StudyResult
from budgets.web.api.operations import described_as


class CalculatedData(TypedDict):
    """The result of any document. The other fields are those of `StatedResult`, or of its kind of study."""

    u: float | None
    warnings: list[ResultWarning]
    value: NotRequired[float | None]
    dof: NotRequired[float | None]
    k: NotRequired[float | None]
    expanded: NotRequired[float | None]
    statement: NotRequired[RoundedStatement | None]
    coverage_check: NotRequired[CoverageCheckResult]


DocumentResult = Annotated[
    BudgetResult | StatedResult | StudyResult, described_as(lambda: BudgetResult | CalculatedData)
]
ResultOfItsKind = Annotated[StudyResult, described_as(lambda: reduce(or_, (kind.result for kind in KINDS.values())))]
