"""A sample that is made of portions at two levels."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display import numbers
from budgets.display.studies import keys
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.studies.kinds.inhomogeneity import KIND, Inhomogeneity, InhomogeneityResult


def working(calculated: CalculatedStudy[Inhomogeneity, InhomogeneityResult]) -> Working:
    study = calculated.study
    n, p, first, second = map(numbers.significant, (study.portions, study.fraction, study.level_1, study.level_2))
    verdict = _("Taking the sample adds a relative standard uncertainty of %(u)s.") % {"u": calculated.u}
    return Working(verdict, [], f"√({n}·{p}·(1 − {p}))·|{first} − {second}|/{figure(calculated.result['mean'], 4)}")


DISPLAY = KindDisplay(
    kind=KIND,
    place=130,
    name=gettext_lazy("Inhomogeneity"),
    hint=gettext_lazy("A sample made of portions at two levels (QUAM A4.6)."),
    keys={
        "portions": Key(gettext_lazy("Portions in a test sample")),
        "fraction": keys.fraction(gettext_lazy("Fraction of them at level 1")),
        "level_1": Key(gettext_lazy("Level 1")),
        "level_2": Key(gettext_lazy("Level 2")),
    },
    has_unit=False,
    working=working,
    drafting=DraftingPart(role="further", place=10, input_name=gettext_lazy("Inhomogeneity")),
)
