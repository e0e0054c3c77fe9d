"""What the working of studies of a series of results shares."""

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.studies.working import CalculatedStudy, Facts
from budgets.engine.studies.result import OutlierTest, SeriesSummary, StudyResult
from budgets.engine.studies.study import Study


def series_facts(calculated: CalculatedStudy[Study, StudyResult], series: SeriesSummary) -> Facts:
    return [
        (_("Number of results"), str(series["n"])),
        (_("Mean"), calculated.amount(numbers.estimate(series["mean"], series["s"]))),
        (_("Standard deviation"), calculated.size(series["s"])),
    ]


def outlier_facts(test: OutlierTest | None) -> Facts:
    if not test:
        return []
    places = 2 if abs(test["g"] - test["critical"]) > 0.01 else 4
    exceeds = test["g"] > test["critical"]
    text = (
        f"G = {numbers.places(test['g'], places)} {'>' if exceeds else '≤'} {numbers.places(test['critical'], places)}"
    )
    if exceeds and not test["outlier"]:
        text += "; " + _("the rounding of the readings explains it")
    return [(_("Grubbs's test"), text)]
