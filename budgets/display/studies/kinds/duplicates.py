"""Two results for each of many samples."""

import math
from functools import partial

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display import charts
from budgets.display.studies import data_rows, keys, pictures
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.pictures import MARGINS, RULE, can_draw, dots
from budgets.display.studies.precision import outlier_facts
from budgets.display.studies.table import pairs_table
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.studies.kinds.duplicates import KIND, Duplicates, DuplicatesResult
from budgets.tables.layouts import (
    PAIRS,
)


def working(calculated: CalculatedStudy[Duplicates, DuplicatesResult]) -> Working:
    result = calculated.result
    if "estimate" in result and result["estimate"] == "pooled":
        spread, label = result["rms_differences"], _("Root mean square of the differences (pooled estimate)")
    elif result["relative"]:
        spread, label = result["s_differences"], _("Standard deviation of the relative differences")
    else:
        spread, label = result["s_differences"], _("Standard deviation of the differences")
    facts = [
        (_("Number of pairs"), str(result["n"])),
        (label, calculated.like_u(spread)),
        *outlier_facts(result["grubbs"]),
    ]
    verdict = _("One result has a standard uncertainty of %(u)s.") % {"u": calculated.u}
    return Working(verdict, facts, f"{figure(spread)}/√2", draw=partial(_picture, calculated))


def _picture(calculated: CalculatedStudy[Duplicates, DuplicatesResult]) -> SafeString | None:
    result = calculated.result
    scale = 100 if result["relative"] else 1
    means = result["means"]
    differences = [scale * difference for difference in result["differences"]]
    if not can_draw(means, differences):
        return None
    reach = 2 * scale * math.sqrt(2) * (result["u"] or 0.0)
    with charts.chart(_("The difference of each pair against its mean"), 2.8, MARGINS) as chart:
        axes = chart.axes
        axes.plot(means, differences, **dots())
        axes.axhline(0, **RULE)
        axes.axhline(reach, linestyle="dashed", label="±2s", **RULE)
        axes.axhline(-reach, linestyle="dashed", **RULE)
        pictures.ring_outlier(axes, result["grubbs"], means, differences)
        label = f"{_('Difference')}, %" if result["relative"] else calculated.heading(_("Difference"))
        charts.on_a_plane(axes, calculated.heading(_("Mean of the pair")), label)
        charts.legend(axes)
    return chart.svg


DISPLAY = KindDisplay(
    kind=KIND,
    place=20,
    name=gettext_lazy("Duplicates"),
    hint=gettext_lazy("Two results for each of many samples: two columns."),
    keys={
        "relative": keys.RELATIVE,
        "estimate": Key(
            gettext_lazy("Estimates"),
            choices={
                "differences": gettext_lazy("from the scatter of the differences"),
                "pooled": gettext_lazy("pooled: the order within a pair does not matter"),
            },
        ),
    },
    working=working,
    table=pairs_table(PAIRS, "pairs", "first", "second", place=60),
    data=lambda study: data_rows.numbered(study.pairs),
    data_headings=(gettext_lazy("Result 1"), gettext_lazy("Result 2")),
    drafting=DraftingPart(
        role="precision", place=20, meets={"precision": 10, "long_term_precision": 40}, has_free_scale=True
    ),
)
