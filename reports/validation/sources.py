"""The published examples, and where their sources print another figure than their own data give."""

from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


class Departure(NamedTuple):
    is_misprint: bool
    why: StrOrPromise


WORKS = (
    ("GUM", "JCGM 100:2008, Guide to the expression of uncertainty in measurement"),
    ("JCGM 101", "JCGM 101:2008, Propagation of distributions using a Monte Carlo method"),
    ("QUAM", "Eurachem/CITAC, Quantifying Uncertainty in Analytical Measurement, 2012"),
    ("РИ", "РИ 03-07.13, 2024"),
    ("UfS", "Eurachem/CITAC, Measurement uncertainty arising from sampling"),
    ("TR 537", "Nordtest TR 537"),
    ("pH", _("Yu. V. Grachyova's paper on error and uncertainty in pH measurement")),
)

# By the name of its file in examples/: the place in the source, and what is measured or checked.
EXAMPLES: dict[str, tuple[str, StrOrPromise]] = {
    "ri-6-2-flask": ("РИ 6.2", _("Volume of a flask")),
    "ri-5-7-5-dominant-rectangle": ("РИ 5.7.5", _("Coverage factor")),
    "ri-table-v1-student": ("РИ В.1", _("Coverage factor")),
    "ri-table-v1-student-99": ("РИ В.1", _("Coverage factor")),
    "quam-a1-cadmium-standard": ("QUAM A1", _("A standard solution")),
    "quam-a2-sodium-hydroxide": ("QUAM A2", _("Titration")),
    "quam-a3-hydrochloric-acid": ("QUAM A3", _("Titration")),
    "quam-a4-budget": ("QUAM A4", _("Pesticides in bread")),
    "quam-a4-duplicates": ("QUAM A4.2", _("Pesticides in bread")),
    "quam-a4-recovery": ("QUAM A4.4", _("Pesticides in bread")),
    "quam-a4-inhomogeneity-top": ("QUAM A4.6", _("Pesticides in bread")),
    "quam-a4-inhomogeneity-surface": ("QUAM A4.6", _("Pesticides in bread")),
    "quam-a4-inhomogeneity-crust": ("QUAM A4.6", _("Pesticides in bread")),
    "quam-a5-calibration": ("QUAM A5.2", _("Cadmium from ceramic ware")),
    "quam-a5-leached-cadmium": ("QUAM A5.3", _("Cadmium from ceramic ware")),
    "kragten-quam-a5": ("QUAM A5.4", _("Cadmium from ceramic ware")),
    "quam-a6-collaborative": ("QUAM A6.2", _("Crude fibre in feed")),
    "measured-sensitivity": ("QUAM A6.3", _("Crude fibre in feed")),
    "quam-a6-budget": ("QUAM A6.4", _("Crude fibre in feed")),
    "quam-a7-lead-by-isotope-dilution": ("QUAM A7", _("Lead by isotope dilution")),
    "quam-7-7-5-two-methods": ("QUAM 7.7.5", _("Bias")),
    "quam-7-7-11-ruggedness": ("QUAM 7.7.11", _("Ruggedness")),
    "quam-8-3-4-few-readings": ("QUAM 8.3.4", _("Coverage factor")),
    "result-purity": ("QUAM 9.6.1", _("Purity")),
    "quam-e3-2-ratio": ("QUAM E3.2", _("Monte Carlo check")),
    "quam-e3-6-rectangular": ("QUAM E.3.6", _("Monte Carlo check")),
    "quam-e3-6-triangular": ("QUAM E.3.6", _("Monte Carlo check")),
    "gum-h1-end-gauge": ("GUM H.1", _("End gauge")),
    "gum-h1-second-order": ("GUM H.1.7", _("End gauge")),
    "gum-h2-paired-readings": ("GUM H.2", _("Correlations")),
    "jcgm101-9-3-mass": ("JCGM 101, 9.3", _("Monte Carlo check")),
    "jcgm101-9-4-loss": ("JCGM 101, 9.4", _("Monte Carlo check")),
    "nordtest-ammonium": ("TR 537", _("Quality control and proficiency")),
    "sampling-nitrate-in-lettuce": ("UfS A1", _("Nitrate in lettuce, with sampling")),
    "ph-points-and-error-bounds": ("pH", _("Across the range")),
}

_ROUNDED_EARLY = Departure(False, _("The source rounds before its last step."))
_OWN_TERMS = Departure(True, _("The source's own terms add up to less than it prints."))
_NO_REPEATABILITY = Departure(True, _("The source leaves out the repeatability factor of its table E3.3."))
DEPARTURES = {
    ("ri-6-2-flask", "u"): Departure(True, _("The source has 0.157/√3 as 0.11, and it is 0.091.")),
    ("ri-table-v1-student-99", "k"): Departure(True, _("Student's quantile at ν = 4 and 99.73 % is 6.62.")),
    ("quam-a5-leached-cadmium", "u"): _OWN_TERMS,
    ("kragten-quam-a5", "kragten.u"): _OWN_TERMS,
    ("quam-e3-6-rectangular", "monte_carlo.k"): _NO_REPEATABILITY,
    ("quam-e3-6-triangular", "monte_carlo.k"): _NO_REPEATABILITY,
    ("result-purity", "interval.0"): Departure(True, _("The source's own value, less its U, is 0.984.")),
    ("measured-sensitivity", "u"): _ROUNDED_EARLY,
    ("quam-a4-duplicates", "s_differences"): _ROUNDED_EARLY,
    ("ph-points-and-error-bounds", "maximum_expanded"): _ROUNDED_EARLY,
}
