"""Reading a result: what its several sorts have in common, which sort it is, and the parts that it may lack."""

from typing_extensions import ReadOnly, TypedDict, TypeIs

from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.scope import ScopeResult, ScopeRow
from budgets.engine.results.stating import RoundedStatement
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.result import StudyResult


class WithWarnings(TypedDict):
    """The result of any document."""

    warnings: list[ResultWarning]


class WithStatement(TypedDict):
    """Anything that is stated as a value with its U, or with its error bound."""

    statement: ReadOnly[RoundedStatement | None]


class WithValue(WithStatement):
    """With its value before rounding, which is shown alone where there is no statement."""

    value: ReadOnly[float]


class WithCoverage(WithStatement):
    """A single or a routine result, or a row of a scope: what its k and its P are shown from."""

    u: ReadOnly[float]
    k: ReadOnly[float]
    printed_probability: ReadOnly[float]


def is_budget_result(result: WithWarnings | WithStatement) -> TypeIs[BudgetResult]:
    return "coverage_rule" in result


def is_study_result(result: WithWarnings) -> TypeIs[StudyResult]:
    return "kind" in result


def routine_row(result: BudgetResult) -> ScopeRow | None:
    """What its scope gives a routine result at the budget's own value."""
    if "scope" in result and "at_value" in result["scope"]:
        return result["scope"]["at_value"]
    return None


def levels_of(scope: ScopeResult) -> list[ScopeRow]:
    if "levels" in scope:
        return scope["levels"]
    return []


def understated_stretches(scope: ScopeResult) -> list[list[float]]:
    if "understated" in scope:
        return scope["understated"]
    return []
