"""Gy's fundamental error of sampling particles."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display import numbers
from budgets.display.studies import keys
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.studies.kinds.gy import KIND, Gy, GyResult


def working(calculated: CalculatedStudy[Gy, GyResult]) -> Working:
    study, result = calculated.study, calculated.result
    constant = figure(result["sampling_constant"], 4)
    facts = [
        (_("Constitution factor c, g/cm³"), figure(result["constitution"], 4)),
        (_("The four factors' product, g/cm³"), constant),
    ]
    d, sample, lot = map(numbers.exact, (study.diameter, study.sample_mass, study.lot_mass))
    verdict = _("Taking the sample adds a relative standard uncertainty of %(u)s.") % {"u": calculated.u}
    return Working(verdict, facts, f"√({constant}·{d}³·(1/{sample} − 1/{lot}))")


DISPLAY = KindDisplay(
    kind=KIND,
    place=140,
    name=gettext_lazy("Sampling of particles (Gy)"),
    hint=gettext_lazy("The size, shape and density of the particles."),
    keys={
        "shape": Key(gettext_lazy("Shape factor")),
        "size_distribution": Key(gettext_lazy("Size distribution factor")),
        "liberation": Key(gettext_lazy("Liberation factor")),
        "diameter": Key(gettext_lazy("Largest particle, cm")),
        "content": keys.fraction(gettext_lazy("Content in the lot, as a fraction")),
        "content_in_particles": keys.fraction(gettext_lazy("Content in the analyte's particles, as a fraction")),
        "density_particles": Key(gettext_lazy("Density of those particles, g/cm³")),
        "density_matrix": Key(gettext_lazy("Density of the matrix, g/cm³")),
        "sample_mass": Key(gettext_lazy("Mass of the sample, g")),
        "lot_mass": Key(gettext_lazy("Mass of the lot, g")),
    },
    has_unit=False,
    working=working,
    drafting=DraftingPart(role="sampling", place=30),
)
