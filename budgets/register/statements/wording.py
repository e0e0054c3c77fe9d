"""A line that is ready for a test report."""

from typing import Any

from django.utils.formats import get_format
from django.utils.translation import pgettext

from budgets.display import numbers, stating

_PLAIN_LETTERS = 7


class Lines:
    """It looks up the language once, and not for each of ten thousand results."""

    def __init__(self) -> None:
        self._local = str.maketrans({".": get_format("DECIMAL_SEPARATOR"), "-": "−"})
        self._coverage: dict[tuple[float, float], str] = {}
        self.decisions = {
            "pass": pgettext("a decision", "conforms"),
            "conditional_pass": pgettext("a decision", "conditionally conforms"),
            "conditional_fail": pgettext("a decision", "conditionally does not conform"),
            "fail": pgettext("a decision", "does not conform"),
        }

    def of(self, answer: dict[str, Any]) -> str:
        stated, unit = answer["statement"], f" {answer['unit']}" * bool(answer["unit"])
        if answer["below_reporting_limit"]:
            parts = [stated["value"].translate(self._local) + unit]
        else:
            parts = [self._amount(answer, unit), self._covered(answer)]
        return "; ".join([*parts, self.decisions[answer["decision"]]] if answer["decision"] else parts)

    def _amount(self, answer: dict[str, Any], unit: str) -> str:
        stated, bounded, value, expanded = (
            answer[key] for key in ("statement", "bounded_statement", "value", "expanded")
        )
        # Where a natural bound has cut the interval, ± would claim values that cannot be (QUAM 9.6).
        # One that is cut to nothing would claim no uncertainty at all.
        has_width = bounded and bounded["interval"][0] != bounded["interval"][1]
        if has_width and max(abs(abs(end - value) - expanded) for end in answer["interval"]) > 0.01 * expanded:
            return "{} [{}; {}]".format(bounded["value"], *bounded["interval"]).translate(self._local) + unit
        if len(stated["expanded"]) < _PLAIN_LETTERS - 3 * ("." not in stated["expanded"]):
            return f"({stated['value']} ± {stated['expanded']})".translate(self._local) + unit
        return stating.statement(answer, "") + unit

    def _covered(self, answer: dict[str, Any]) -> str:
        if (key := (answer["k"], answer["probability"])) not in self._coverage:
            self._coverage[key] = f"k = {numbers.significant(round(key[0], 2))}; P = {stating.probability(answer)}"
        return self._coverage[key]
