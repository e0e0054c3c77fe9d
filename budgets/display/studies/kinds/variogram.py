"""Evenly spaced samples of a stream."""

from functools import partial

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display import charts
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.pictures import MARGINS, RULE, can_draw, dots
from budgets.display.studies.table import values_table
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.studies.kinds.variogram import KIND, NUGGET_LAGS, Variogram, VariogramResult

_MOST_LAGS = 200


def working(calculated: CalculatedStudy[Variogram, VariogramResult]) -> Working:
    result = calculated.result
    nugget = figure(result["nugget"])
    facts = [(_("Number of results"), str(result["n"])), (_("Nugget, V(0)"), nugget)]
    verdict = _("Sampling and analysis together have a relative standard uncertainty of %(u)s.") % {"u": calculated.u}
    return Working(verdict, facts, f"√({nugget})", draw=partial(_picture, result))


def _picture(result: VariogramResult) -> SafeString | None:
    variances = result["variogram"][:_MOST_LAGS]
    if not can_draw([0, *variances]):
        return None
    intercept, slope = result["line"]
    line = [intercept, intercept + NUGGET_LAGS * slope]
    with charts.chart(_("Variogram"), 2.8, MARGINS) as chart:
        axes = chart.axes
        axes.plot(range(1, len(variances) + 1), variances, **dots(are_joined=True))
        axes.plot([0, NUGGET_LAGS], line, linestyle="dashed", label=_("The line that gives V(0)"), **RULE)
        axes.set(xlim=(0, None), ylim=(0, None))
        charts.on_a_plane(axes, _("Lag"), "V", counts=True)
        charts.legend(axes)
    return chart.svg


DISPLAY = KindDisplay(
    kind=KIND,
    place=150,
    name=gettext_lazy("Variogram"),
    hint=gettext_lazy("Results of evenly spaced samples of a stream: one column."),
    working=working,
    table=values_table(place=40),
    drafting=DraftingPart(role="sampling", place=20),
)
