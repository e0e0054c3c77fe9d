"""Uncertainty against level."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display import charts, numbers
from budgets.display.studies import data_rows, keys
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.pictures import MARGINS, RULE, can_draw, dots
from budgets.display.studies.table import pairs_table
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.studies.kinds.level import KIND, Level, LevelResult
from budgets.engine.studies.level_fit import LevelFit
from budgets.tables.layouts import (
    ANY_ENDING,
    LEFT_OUT,
    LEVEL_NAMES,
    NAME,
    Column,
    Layout,
)

if TYPE_CHECKING:
    from matplotlib.axis import Axis

_FORMS = {"quadrature": "u = √(s₀² + (s₁·x)²)", "linear": "u = s₀ + s₁·x"}
_WIDE_RANGE = 100
_U_NAMES = (
    r"[us]( .*)?|sd|sr|(uncertainty|expanded|расширенн|standard (unc|dev)|неопредел|стандартн|ско"
    rf"|белгісіздік|стандартты){ANY_ENDING}"
)
_LAYOUT = Layout(
    (
        NAME,
        LEFT_OUT,
        Column("u", gettext_lazy("Standard uncertainty u"), _U_NAMES),
        Column("x", gettext_lazy("Level x"), rf"{LEVEL_NAMES}|(mean|средн|орташа){ANY_ENDING}"),
    ),
    holds_summaries=True,
)


def working(calculated: CalculatedStudy[Level, LevelResult]) -> Working:
    study, result = calculated.study, calculated.result
    s0, s1 = figure(result["s0"]), figure(result["s1"])
    verdict = _("%(form)s, with s₀ = %(s0)s and s₁ = %(s1)s.")
    verdict %= {"form": _FORMS[study.form], "s0": calculated.amount(s0), "s1": s1}
    at = numbers.significant(abs(result["at"] or 0))
    arithmetic = f"√({s0}² + ({s1}·{at})²)" if study.form == "quadrature" else f"{s0} + {s1}·{at}"
    return Working(verdict, [], arithmetic, draw=partial(_picture, calculated))


def _picture(calculated: CalculatedStudy[Level, LevelResult]) -> SafeString | None:
    study, result = calculated.study, calculated.result
    x, u = zip(*study.points, strict=True)
    if not can_draw(x, (0, *u)):
        return None
    with charts.chart(_("Uncertainty against level"), 2.8, MARGINS) as chart:
        axes = chart.axes
        axes.plot(x, u, **dots())
        # On even axes, the low end of a wide range is one dot in the corner.
        if min(*x, *u) > 0 and _WIDE_RANGE <= max(x) / min(x) < 1e12 and max(u) / min(u) < 1e12:
            fit = LevelFit(result["s0"], result["s1"], study.form)
            levels = np.geomspace(min(x), max(x))
            axes.loglog(levels, [fit.at(level) for level in levels], **RULE)
            charts.on_a_plane(axes, calculated.heading(_("Level")), calculated.heading("u"))
            _tick_decades(axes.xaxis, x)
            axes.set_ylim(_tick_decades(axes.yaxis, u))
        else:
            axes.plot(*zip(*result["curve"], strict=True), **RULE)
            axes.set_ylim(bottom=0)
            charts.on_a_plane(axes, calculated.heading(_("Level")), calculated.heading("u"))
    return chart.svg


def _tick_decades(axis: "Axis", values: Sequence[float]) -> tuple[float, float]:
    """Gives the outer ticks, which enclose the values."""
    low = math.ceil(math.log10(min(values))) - 1
    high = math.floor(math.log10(max(values))) + 1
    ticks = [10.0**power for power in range(low, high + 1)]
    axis.set_ticks(ticks, [numbers.significant(tick) for tick in ticks])
    axis.set_ticks([], minor=True)
    return ticks[0], ticks[-1]


DISPLAY = KindDisplay(
    kind=KIND,
    place=60,
    name=gettext_lazy("Uncertainty against level"),
    hint=gettext_lazy("Standard deviations at several levels: two columns."),
    keys={"form": Key(gettext_lazy("Form of the dependence"), choices=_FORMS, is_listed=False), "at": keys.AT},
    working=working,
    table=pairs_table(_LAYOUT, "points", "x", "u", place=70),
    data=lambda study: data_rows.numbered(study.points),
    data_headings=("x", "u"),
    drafting=DraftingPart(role="precision", place=50, meets={"precision": 50, "long_term_precision": 30}),
)
