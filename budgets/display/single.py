"""A single result, ready to be shown."""

from budgets.display import numbers, stating
from budgets.display.topics.conformity import judged
from budgets.display.topics.topic import Measured
from budgets.display.wording import reworded
from budgets.engine.document.stating import SingleResult
from budgets.engine.results.stating import StatedResult


class SingleDisplay:
    def __init__(self, document: SingleResult, result: StatedResult) -> None:
        self.title = document.title
        self.result = result
        self.statement = stating.statement(result, document.unit)
        self.k = numbers.exact(result["k"])
        self.probability = stating.probability(result)
        self.warnings = [warning["message"] for warning in reworded(result)["warnings"]]
        self.topic = judged(Measured(result, "", document.unit), document)
