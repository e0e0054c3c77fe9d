"""Recoveries of a spike."""

from dataclasses import replace
from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display.studies import keys, pictures
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.precision import outlier_facts, series_facts
from budgets.display.studies.table import values_table
from budgets.display.studies.trueness import bias_working, with_any_bias
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.studies.kinds.recovery import KIND, Recovery, RecoveryResult
from budgets.tables.layouts import ANY_ENDING, DATE, LEFT_OUT, NAME, Column, Layout

ESTIMATES = {
    "mean": gettext_lazy("the mean recovery holds for every sample (QUAM A4)"),
    "rms": gettext_lazy("each matrix has its own recovery: root mean square (Nordtest)"),
}
_NAMES = rf"(recovery|rec|извлечени|степень извлечени|открываемост|выход|шығым|бөліп алу){ANY_ENDING}|r"
_LAYOUT = Layout((DATE, NAME, LEFT_OUT, Column("value", gettext_lazy("Recovery"), _NAMES)), holds_fractions=True)


def working(calculated: CalculatedStudy[Recovery, RecoveryResult]) -> Working:
    study, result = calculated.study, calculated.result
    s = figure(result["s"])
    n = result["n"]
    if study.estimate == "mean":
        arithmetic = with_any_bias(calculated, f"{s}/√{n}")
    elif "rms_bias" in result:
        arithmetic = f"√({figure(abs(result['bias']))}² + {s}²·{n - 1}/{n})"
    else:
        arithmetic = f"{s}·√(1 + 1/{n})"
    facts = series_facts(calculated, result) + outlier_facts(result["grubbs"])
    draw = partial(pictures.series, study.values, result["mean"], result["grubbs"], _("Result"), reference=1)
    return bias_working(calculated, facts, arithmetic, draw)


DISPLAY = KindDisplay(
    kind=KIND,
    place=70,
    name=gettext_lazy("Recovery"),
    hint=gettext_lazy("Recoveries of a spike, as fractions or in per cent: one column."),
    keys={
        "mean": replace(keys.SUMMARY["mean"], typed_as="fraction"),
        "s": replace(keys.SUMMARY["s"], typed_as="fraction"),
        "n": keys.SUMMARY["n"],
        "estimate": Key(gettext_lazy("Estimates"), choices=ESTIMATES),
        "include_bias": keys.INCLUDE_BIAS,
    },
    has_unit=False,
    working=working,
    table=values_table(_LAYOUT, place=50),
    drafting=DraftingPart(role="bias", place=30, meets={"bias": 30, "check_of_bias": 20}),
)
