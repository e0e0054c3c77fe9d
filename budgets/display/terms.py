"""The names of things, as RI 03-07.13 has them."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

DISTRIBUTIONS = {
    "normal": _("normal"),
    "observations": _("normal"),
    "study": _("normal"),
    "certificate": _("normal"),
    "rectangular": _("rectangular"),
    "resolution": _("rectangular"),
    "triangular": _("triangular"),
    "trapezoidal": _("trapezoidal"),
    "arcsine": _("U-shaped"),
    "curvilinear": _("rectangular with inexact limits"),
    "t": _("Student's t"),
    "lognormal": _("lognormal"),
    "gamma": _("gamma"),
}
TYPES = {"A": pgettext_lazy("type of evaluation", "A"), "B": pgettext_lazy("type of evaluation", "B")}
CATEGORIES = {
    "method": _("method of measurement"),
    "equipment": _("measuring equipment"),
    "environment": _("environment"),
    "object": _("measured object"),
    "operator": _("operator"),
}
CORRELATION_CAUSES = {
    "stated": _("stated by the analyst"),
    "observations": _("calculated from paired observations"),
    "shared": _("calculated from a component or a calibration line that the inputs share"),
}
APPROACHES = {"classical": _("cut at the bounds (QUAM F.5)"), "bayesian": _("Bayesian (QUAM F.6)")}
DECISION_RULES = {
    "simple": _("simple acceptance: the result lies within the limits"),
    "guarded_acceptance": _("guarded acceptance: it lies within them by the guard band"),
    "guarded_rejection": _("guarded rejection: it lies no further outside than the guard band"),
    "non_binary": _("non-binary: within the guard band, the decision is conditional"),
}
DECISIONS = {
    "pass": _("Conforms."),
    "conditional_pass": _("Conforms conditionally: within the limits, but by less than the guard band."),
    "conditional_fail": _("Conditionally does not conform: outside the limits, but within the guard band."),
    "fail": _("Does not conform."),
}
EVIDENCE = {
    "study": _("Study"),
    "qc": _("Quality control"),
    "rounds": _("Proficiency testing"),
    "certificate": _("Certificate"),
}
