"""The reproducibility that a collaborative study found."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display import numbers
from budgets.display.studies import keys
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.studies.kinds.collaborative import KIND, Collaborative, CollaborativeResult


def working(calculated: CalculatedStudy[Collaborative, CollaborativeResult]) -> Working:
    study, result = calculated.study, calculated.result
    is_consistent = result["repeatability_consistent"]
    verdict = {
        True: _("The laboratory's repeatability agrees with the study's, so s_R applies: u = %(u)s."),
        False: _("The laboratory's repeatability is worse than the study's, which raises u to %(u)s."),
        None: _("s_R gives u = %(u)s, once the laboratory has shown that it performs as well."),
    }[is_consistent]
    facts = []
    if is_consistent is not None:
        ratios = f"{figure(result['ratio'])}; {figure(result['ratio_critical'])}"
        facts.append((_("(s_lab/s_r)², and its critical value"), ratios))
    arithmetic = "s_R"
    if is_consistent is False and study.s_r and study.s_lab:
        arithmetic = f"√({numbers.exact(study.s_R)}² − {numbers.exact(study.s_r)}² + {numbers.exact(study.s_lab)}²)"
    return Working(verdict % {"u": calculated.u}, facts, arithmetic, is_consistent)


DISPLAY = KindDisplay(
    kind=KIND,
    place=50,
    name=gettext_lazy("Collaborative study"),
    hint=gettext_lazy("The reproducibility that a standard method states."),
    keys={
        "s_R": Key(
            gettext_lazy("Reproducibility standard deviation s_R"),
            gettext_lazy("If relative, these three are fractions."),
            typed_as="fraction_if_relative",
            is_below_one_if_relative=True,
        ),
        "s_r": Key(gettext_lazy("Repeatability standard deviation s_r"), typed_as="fraction_if_relative"),
        "s_lab": Key(gettext_lazy("The laboratory's own repeatability"), typed_as="fraction_if_relative"),
        "n_lab": Key(gettext_lazy("Number of its results")),
        "relative": keys.RELATIVE,
    },
    working=working,
    drafting=DraftingPart(role="precision", place=60),
)
