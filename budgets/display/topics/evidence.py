"""The evidence behind a budget: its biases and its studies."""

from typing import Any

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.studies import terms
from budgets.display.studies.shown import per_cent
from budgets.display.studies.study import StudyDisplay
from budgets.display.studies.trueness import t_test
from budgets.display.topics.topic import Calculated, Topic


def _size(bias: dict[str, Any], key: str) -> str:
    return (
        per_cent(bias[key]) if bias["relative"] else numbers.with_unit(numbers.significant(bias[key], 3), bias["unit"])
    )


def reported_biases(result: dict[str, Any]) -> list[str]:
    """Those that are to stand beside the result."""
    text = _("The result is not corrected for a bias of %(bias)s (u = %(u)s), and U does not cover it.")
    return [
        text % {"bias": _size(own, "bias"), "u": _size(own, "u_bias")}
        for own in result.get("biases", ())
        if own["treatment"] == "report"
    ]


def biases(of: Calculated) -> Topic | None:
    if not (found := of.result.get("biases")):
        return None
    facts = []
    for own in found:
        test = _("significant") if own["significant"] else _("not significant")
        beside = _("%(effect)s, or %(ratio)s of the combined u") % {
            "effect": of.amount(numbers.significant(own["effect"], 2)),
            "ratio": numbers.significant(own["over_u"], 2),
        }
        facts += [
            (f"{_('Bias')}, {own['symbol']}", f"{_size(own, 'bias')}; u = {_size(own, 'u_bias')}"),
            (_("Test of the bias, at 95 %"), f"{t_test(own)}: {test}"),
            (_("Its effect on the result"), beside),
            (_("Treatment"), str(terms.TREATMENTS[own["treatment"]])),
            *([(_("Reason"), own["reason"])] if own["reason"] else []),
        ]
    return Topic("biases", _("Bias"), facts=facts)


def studies(of: Calculated) -> list[Topic]:
    """Each once: the budget's own, and then those that only its points use."""
    placed = [(item.components, of.result["inputs"][item.symbol]) for item in of.budget.inputs]
    for point, result in zip(of.budget.points, of.result.get("points", ()), strict=True):
        placed += [(own.components, result["inputs"][symbol]) for symbol, own in point.inputs.items() if own.components]
    found: list[StudyDisplay] = []
    for components, figures in placed:
        for component, own in zip(components, figures["components"], strict=True):
            if component.study and all(component.study != shown.study for shown in found):
                found.append(StudyDisplay(component.study, own["study"]))
    return [shown.whole(f"study-{number}") for number, shown in enumerate(found, 1)]
