"""A known bias, as it stands beside a result (QUAM 7.16)."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.engine.points import with_points
from budgets.engine.results.biases import BiasResult
from budgets.engine.results.budget import BudgetResult


def _in_its_unit(bias: BiasResult, figure: float, sign: str = "") -> str:
    scale, unit = (100, "%") if bias["relative"] else (1, bias["unit"])
    return numbers.with_unit(sign + numbers.significant(scale * figure, 3), unit)


def size(bias: BiasResult) -> str:
    return _in_its_unit(bias, bias["bias"], "+" if bias["bias"] > 0 else "")


def uncertainty(bias: BiasResult) -> str:
    return _in_its_unit(bias, bias["u_bias"])


def _size_and_effect(bias: BiasResult) -> str:
    """An input's bias can be far from the result's, and is then given with its effect."""
    if "is_of_result" not in bias or bias["is_of_result"]:
        return size(bias)
    return _("%(bias)s in %(symbol)s, which moves a result of %(x)s by %(effect)s") % {
        "bias": size(bias),
        "symbol": bias["symbol"],
        "effect": numbers.with_unit(numbers.significant(bias["effect"], 3), bias["result_unit"]),
        "x": numbers.with_unit(numbers.significant(bias["at"], 3), bias["result_unit"]),
    }


def _sentences(biases: Iterable[BiasResult], by_treatment: dict[str, str]) -> list[str]:
    """Each sentence once. A bias of zero gets none, nor does one whose treatment has no text."""
    sentences = (
        by_treatment[bias["treatment"]] % {"bias": _size_and_effect(bias), "u": uncertainty(bias)}
        for bias in biases
        if bias["treatment"] in by_treatment and bias["bias"]
    )
    return list(dict.fromkeys(sentences))


def in_brief(biases: Iterable[BiasResult]) -> list[str]:
    """For a line of a test report, or a list."""
    return _sentences(
        biases, {"report": _("not corrected for a bias of %(bias)s"), "correct": _("corrected for a bias of %(bias)s")}
    )


def in_full(biases: Iterable[BiasResult]) -> list[str]:
    texts = {
        "report": _("The result is not corrected for a bias of %(bias)s (u = %(u)s), and U does not cover it."),
        "correct": _("The result is corrected for a bias of %(bias)s (u = %(u)s). U holds only for corrected results."),
    }
    return _sentences(biases, texts)


def of_budget(result: BudgetResult) -> list[BiasResult]:
    """Its own, and those of its points."""
    distinct: dict[tuple[str, float, str], BiasResult] = {}
    for calculation in with_points(result):
        if "biases" in calculation:
            for bias in calculation["biases"]:
                distinct.setdefault((bias["symbol"], bias["bias"], bias["treatment"]), bias)
    return list(distinct.values())
