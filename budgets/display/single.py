"""A single result, ready to be shown."""

from typing import Any

from budgets.display import numbers, stating
from budgets.display.topics.conformity import judged
from budgets.display.topics.topic import Measured
from budgets.display.wording import reworded
from budgets.engine.document.stating import SingleResult


class SingleDisplay:
    def __init__(self, document: SingleResult, result: dict[str, Any]) -> None:
        self.title, self.result = document.title, result
        self.statement = stating.statement(result, document.unit)
        self.k, self.probability = numbers.exact(result["k"]), stating.probability(result)
        self.warnings = [warning["message"] for warning in reworded(result)["warnings"]]
        self.topic = judged(Measured(result, "", document.unit), document)
