"""The results of a control sample, in their order."""

from functools import partial

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display import control_chart
from budgets.display.studies import keys, terms
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.pictures import MOST_POINTS
from budgets.display.studies.precision import series_facts
from budgets.display.studies.table import values_table
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.studies.kinds.control import KIND, Control, ControlResult

_MOST_LISTED = 20


def working(calculated: CalculatedStudy[Control, ControlResult]) -> Working:
    result = calculated.result
    facts = series_facts(calculated, result)
    for name, places in result["signals"].items():
        if places:
            listed = ", ".join(str(place + 1) for place in places[:_MOST_LISTED])
            if len(places) > _MOST_LISTED:
                listed += "…"
            facts.append((str(terms.SIGNALS[name]).capitalize(), _("results: %(numbers)s") % {"numbers": listed}))
    verdict = _("One result has a standard uncertainty of %(u)s.") % {"u": calculated.u}
    arithmetic = figure(result["s"]) + calculated.over_mean(result["mean"]) if result["relative"] else "s"
    return Working(verdict, facts, arithmetic, draw=partial(_picture, calculated))


def _picture(calculated: CalculatedStudy[Control, ControlResult]) -> SafeString | None:
    study, result = calculated.study, calculated.result
    lines = control_chart.lines_about(result["centre"], result["sigma"])
    fired = {place for places in result["signals"].values() for place in places}
    points = [
        control_chart.Point(str(place + 1), value, lines, place in fired) for place, value in enumerate(study.values)
    ]
    return control_chart.draw(points[-MOST_POINTS:], calculated.heading(_("Result")))


DISPLAY = KindDisplay(
    kind=KIND,
    place=40,
    name=gettext_lazy("Control sample"),
    hint=gettext_lazy("Results of a control sample in their order: one column."),
    keys={
        "centre": Key(gettext_lazy("Centre line")),
        "sigma": Key(gettext_lazy("σ of the limits")),
        "relative": keys.RELATIVE,
    },
    working=working,
    table=values_table(place=30),
    drafting=DraftingPart(
        role="precision", place=40, meets={"precision": 40, "long_term_precision": 10}, has_free_scale=True
    ),
)
