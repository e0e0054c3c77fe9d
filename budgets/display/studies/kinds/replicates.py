"""Repeated results on one material."""

from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display.studies import keys, pictures
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.precision import outlier_facts, series_facts
from budgets.display.studies.table import values_table
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.studies.kinds.replicates import KIND, Replicates, ReplicatesResult


def working(calculated: CalculatedStudy[Replicates, ReplicatesResult]) -> Working:
    study, result = calculated.study, calculated.result
    count = result["mean_of"]
    if count == 1:
        verdict = _("One result has a standard uncertainty of %(u)s.")
    else:
        verdict = _("The mean of %(count)s results has a standard uncertainty of %(u)s.")
    return Working(
        verdict % {"u": calculated.u, "count": count},
        series_facts(calculated, result) + outlier_facts(result["grubbs"]),
        f"{figure(result['s'])}/√{count}{calculated.over_mean(result['mean'])}",
        draw=partial(pictures.series, study.values, result["mean"], result["grubbs"], calculated.heading(_("Result"))),
    )


DISPLAY = KindDisplay(
    kind=KIND,
    place=10,
    name=gettext_lazy("Replicates"),
    hint=gettext_lazy("Repeated results on one material: one column."),
    keys={**keys.SUMMARY, "mean_of": keys.MEAN_OF, "relative": keys.RELATIVE},
    working=working,
    table=values_table(place=10),
    drafting=DraftingPart(
        role="precision",
        place=10,
        meets={"precision": 30, "long_term_precision": 50},
        has_free_scale=True,
        can_be_averaged="from_one_run",
    ),
)
