"""The engine's messages in the reader's language."""

from copy import copy
from typing import TypeVar

from django.utils.translation import gettext

from budgets.display.numbers import significant
from budgets.display.result_parts import WithWarnings, is_budget_result
from budgets.engine import DocumentError
from budgets.engine.messages import Wording
from budgets.engine.warning_texts import reword

ResultT = TypeVar("ResultT", bound=WithWarnings)


def current_wording() -> Wording:
    return Wording(gettext, lambda number: significant(number, 10))


def reworded(result: ResultT) -> ResultT:
    """A copy whose warnings, and those of its points, are in the reader's language."""
    translated = copy(result)
    _reword_in_place(translated)
    return translated


def _reword_in_place(result: WithWarnings) -> None:
    result["warnings"] = [reword(warning, current_wording()) for warning in result["warnings"]]
    if is_budget_result(result) and "points" in result:
        result["points"] = [reworded(point) for point in result["points"]]


def problem_lines(error: DocumentError) -> list[str]:
    problems = error.as_data(current_wording())
    return [": ".join(filter(None, (problem["path"], problem["message"]))) for problem in problems]
