"""A line that is ready for a test report."""

from typing import Any

from django.utils.formats import get_format
from django.utils.translation import pgettext

from budgets.display import biases, stating

_PLAIN_LETTERS = 7


def _is_cut(answer: dict[str, Any]) -> bool:
    value, expanded = answer["value"], answer["expanded"]
    if ends := answer["statement"].get("interval"):
        return ends != answer["bounded_statement"]["interval"]
    return max(abs(abs(end - value) - expanded) for end in answer["interval"]) > 0.01 * expanded


class Lines:
    """It looks up the language once, and not for each of ten thousand results."""

    def __init__(self) -> None:
        self._local = str.maketrans({".": get_format("DECIMAL_SEPARATOR"), "-": "−"})
        self._coverage: dict[tuple[float, float], str] = {}
        self._told: dict[tuple[object, ...], list[str]] = {}
        self.decisions = {
            "pass": pgettext("a decision", "conforms"),
            "conditional_pass": pgettext("a decision", "conditionally conforms"),
            "conditional_fail": pgettext("a decision", "conditionally does not conform"),
            "fail": pgettext("a decision", "does not conform"),
        }

    def of(self, answer: dict[str, Any]) -> str:
        stated, unit = answer["statement"], f" {answer['unit']}" * bool(answer["unit"])
        if answer["expanded"] is None:
            parts = [stated["value"].translate(self._local) + unit]
        else:
            parts = [self._amount(answer, unit), self._covered(answer), *self._biases(answer["biases"])]
        return "; ".join([*parts, self.decisions[answer["decision"]]] if answer["decision"] else parts)

    def _amount(self, answer: dict[str, Any], unit: str) -> str:
        stated, bounded = answer["statement"], answer["bounded_statement"]
        # Where a natural bound has cut the interval, ± would claim values that cannot be (QUAM 9.6).
        # One that is cut to nothing would claim no uncertainty at all.
        if bounded and bounded["interval"][0] != bounded["interval"][1] and _is_cut(answer):
            return "{} [{}; {}]".format(bounded["value"], *bounded["interval"]).translate(self._local) + unit
        if "interval" not in stated and len(stated["expanded"]) < _PLAIN_LETTERS - 3 * ("." not in stated["expanded"]):
            return f"({stated['value']} ± {stated['expanded']})".translate(self._local) + unit
        return stating.statement(answer, "") + unit

    def _covered(self, answer: dict[str, Any]) -> str:
        if "interval" in answer["statement"]:
            return stating.coverage(answer)
        if (key := (answer["k"], answer["printed_probability"])) not in self._coverage:
            self._coverage[key] = stating.coverage(answer)
        return self._coverage[key]

    def _biases(self, found: list[dict[str, Any]]) -> list[str]:
        if not all(bias.get("is_of_result", True) for bias in found):
            return _with_plain_spaces(biases.in_brief(found))
        key = tuple((bias["bias"], bias["relative"], bias["unit"], bias["treatment"]) for bias in found)
        if key not in self._told:
            self._told[key] = _with_plain_spaces(biases.in_brief(found))
        return self._told[key]


def _with_plain_spaces(texts: list[str]) -> list[str]:
    """A LIMS may split a line at its spaces, and the rest of the line has no other kind."""
    return [text.replace("\u00a0", " ") for text in texts]
