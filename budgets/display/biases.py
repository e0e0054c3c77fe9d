"""A known bias, as it stands beside a result (QUAM 7.16)."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from budgets.display import numbers

Bias = dict[str, Any]


def size(bias: Bias, key: str = "bias") -> str:
    scale, unit = (100, "%") if bias["relative"] else (1, bias["unit"])
    sign = "+" * (key == "bias" and bias[key] > 0)
    return numbers.with_unit(sign + numbers.significant(scale * bias[key], 3), unit)


def _of_what(bias: Bias) -> str:
    """An input's bias can be far from the result's, and is then given with its effect."""
    if bias.get("is_of_result", True):
        return size(bias)
    effect, x = (numbers.with_unit(numbers.significant(bias[key], 3), bias["result_unit"]) for key in ("effect", "at"))
    shown = {"bias": size(bias), "symbol": bias["symbol"], "effect": effect, "x": x}
    return _("%(bias)s in %(symbol)s, which moves a result of %(x)s by %(effect)s") % shown


def _told(biases: Iterable[Bias], texts: dict[str, str]) -> list[str]:
    told = (bias for bias in biases if bias["treatment"] in texts and bias["bias"])
    return list(
        dict.fromkeys(texts[bias["treatment"]] % {"bias": _of_what(bias), "u": size(bias, "u_bias")} for bias in told)
    )


def in_brief(biases: Iterable[Bias]) -> list[str]:
    """For a line of a test report, or a list."""
    return _told(
        biases, {"report": _("not corrected for a bias of %(bias)s"), "correct": _("corrected for a bias of %(bias)s")}
    )


def in_full(biases: Iterable[Bias]) -> list[str]:
    texts = {
        "report": _("The result is not corrected for a bias of %(bias)s (u = %(u)s), and U does not cover it."),
        "correct": _("The result is corrected for a bias of %(bias)s (u = %(u)s). U holds only for corrected results."),
    }
    return _told(biases, texts)


def of_budget(result: dict[str, Any]) -> list[Bias]:
    """Its own, and those of its points."""
    found = (bias for each in (result, *result.get("points", ())) for bias in each.get("biases", ()))
    distinct: dict[tuple[object, ...], Bias] = {}
    for bias in found:
        distinct.setdefault((bias["symbol"], bias["bias"], bias["treatment"]), bias)
    return list(distinct.values())
