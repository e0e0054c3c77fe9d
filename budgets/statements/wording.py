"""A line that is ready for a test report."""

from django.utils.formats import get_format
from django.utils.translation import pgettext

from budgets.display import stating
from budgets.display.biases import in_brief
from budgets.engine.results.biases import BiasResult
from budgets.engine.results.stating import BoundedStatement, ConformityDecision, RoundedStatement, RoutineResult
from budgets.statements.answers import AnswerFigures

# A longer U may need a power of ten.
_LONGEST_PLAIN_DECIMAL = 6
_LONGEST_PLAIN_INTEGER = 3

# Of each bias: its size, whether that is relative, its unit and its treatment.
_BiasesKey = tuple[tuple[float, bool, str, str], ...]


class Lines:
    """Words answers. It looks up the language once, and not for each of ten thousand results."""

    def __init__(self) -> None:
        self._local = str.maketrans({".": get_format("DECIMAL_SEPARATOR"), "-": "−"})
        self._coverage_texts: dict[tuple[float, float], str] = {}
        self._bias_texts: dict[_BiasesKey, list[str]] = {}
        self.decisions: dict[ConformityDecision, str] = {
            "pass": pgettext("a decision", "conforms"),
            "conditional_pass": pgettext("a decision", "conditionally conforms"),
            "conditional_fail": pgettext("a decision", "conditionally does not conform"),
            "fail": pgettext("a decision", "does not conform"),
        }

    def for_bound(self, figures: AnswerFigures, unit: str) -> str:
        bound = figures["statement"]["value"].translate(self._local)
        return self._joined([_with_unit(bound, unit)], figures["decision"])

    def for_value(self, result: RoutineResult, statement: RoundedStatement, unit: str, biases: list[BiasResult]) -> str:
        amount = _with_unit(self._amount(result, statement), unit)
        return self._joined([amount, self._coverage(result, statement), *self._biases(biases)], result["decision"])

    def _joined(self, parts: list[str], decision: ConformityDecision | None) -> str:
        if decision:
            parts = [*parts, self.decisions[decision]]
        return "; ".join(parts)

    def _amount(self, result: RoutineResult, statement: RoundedStatement) -> str:
        if bounded := result["bounded_statement"]:
            low, high = bounded["interval"]
            # Where a natural bound has cut the interval, ± would claim values that cannot be (QUAM 9.6).
            # One that is cut to nothing would claim no uncertainty at all.
            if low != high and _is_cut(result, statement, bounded):
                return f"{bounded['value']} [{low}; {high}]".translate(self._local)
        longest = _LONGEST_PLAIN_DECIMAL if "." in statement["expanded"] else _LONGEST_PLAIN_INTEGER
        if "interval" not in statement and len(statement["expanded"]) <= longest:
            return f"({statement['value']} ± {statement['expanded']})".translate(self._local)
        return stating.statement(result, "")

    def _coverage(self, result: RoutineResult, statement: RoundedStatement) -> str:
        if "interval" in statement:
            return stating.coverage(result)
        key = (result["k"], result["printed_probability"])
        if key not in self._coverage_texts:
            self._coverage_texts[key] = stating.coverage(result)
        return self._coverage_texts[key]

    def _biases(self, biases: list[BiasResult]) -> list[str]:
        # Such a bias is worded by its effect, which differs from one result to the next.
        if any("is_of_result" in bias and not bias["is_of_result"] for bias in biases):
            return _with_plain_spaces(in_brief(biases))
        key = tuple((bias["bias"], bias["relative"], bias["unit"], bias["treatment"]) for bias in biases)
        if key not in self._bias_texts:
            self._bias_texts[key] = _with_plain_spaces(in_brief(biases))
        return self._bias_texts[key]


def _is_cut(result: RoutineResult, statement: RoundedStatement, bounded: BoundedStatement) -> bool:
    """Whether a natural bound has moved an end of the interval."""
    if "interval" in statement:
        return statement["interval"] != bounded["interval"]
    value, expanded = result["value"], result["expanded"]
    return max(abs(abs(end - value) - expanded) for end in result["interval"]) > 0.01 * expanded


def _with_unit(amount: str, unit: str) -> str:
    return f"{amount} {unit}" if unit else amount


def _with_plain_spaces(texts: list[str]) -> list[str]:
    """A LIMS may split a line at its spaces, and the rest of the line has no other kind."""
    return [text.replace("\u00a0", " ") for text in texts]
