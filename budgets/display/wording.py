"""The engine's messages in the reader's language."""

from typing import Any

from django.utils.translation import gettext

from budgets.display.numbers import significant
from budgets.engine import DocumentError
from budgets.engine.messages import Wording
from budgets.engine.warning_texts import reword


def current_wording() -> Wording:
    return Wording(gettext, lambda number: significant(number, 10))


def reworded(result: dict[str, Any]) -> dict[str, Any]:
    points = {"points": [reworded(point) for point in result["points"]]} if "points" in result else {}
    return {**result, **points, "warnings": [reword(warning, current_wording()) for warning in result["warnings"]]}


def problem_lines(error: DocumentError) -> list[str]:
    return [": ".join(filter(None, (item["path"], item["message"]))) for item in error.as_data(current_wording())]
