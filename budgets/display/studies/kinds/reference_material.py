"""Results on a certified material."""

from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display import numbers
from budgets.display.studies import keys, pictures
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.precision import outlier_facts, series_facts
from budgets.display.studies.table import values_table
from budgets.display.studies.trueness import bias_working, with_any_bias
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.studies.kinds.reference_material import KIND, ReferenceMaterial, ReferenceMaterialResult


def working(calculated: CalculatedStudy[ReferenceMaterial, ReferenceMaterialResult]) -> Working:
    study, result = calculated.study, calculated.result
    u_certified = numbers.exact(study.u_certified)
    if study.relative:
        u_certified += f"/{numbers.exact(abs(study.certified))}"
    s = figure(result["s"]) + calculated.over_mean(result["mean"])
    arithmetic = with_any_bias(calculated, f"√(({s})²/{result['n']} + ({u_certified})²)")
    facts = series_facts(calculated, result) + outlier_facts(result["grubbs"])
    heading = calculated.heading(_("Result"))
    draw = partial(pictures.series, study.values, result["mean"], result["grubbs"], heading, study.certified)
    return bias_working(calculated, facts, arithmetic, draw)


DISPLAY = KindDisplay(
    kind=KIND,
    place=80,
    name=gettext_lazy("Reference material"),
    hint=gettext_lazy("Results on a certified material: one column."),
    keys={
        **keys.SUMMARY,
        "certified": Key(gettext_lazy("Certified value")),
        "u_certified": Key(gettext_lazy("Its standard uncertainty, U/k")),
        "relative": keys.RELATIVE,
        "include_bias": keys.INCLUDE_BIAS,
    },
    working=working,
    table=values_table(place=20),
    drafting=DraftingPart(role="bias", place=10, meets={"bias": 10, "check_of_bias": 10}, has_free_scale=True),
)
