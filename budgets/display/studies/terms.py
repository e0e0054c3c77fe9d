"""The words that all kinds of study share."""

from django.utils.translation import gettext_lazy as _

CONDITIONS = {"repeatability": _("one run (repeatability)"), "intermediate": _("between runs (intermediate precision)")}
ABOUT = {
    "dates": _("Dates"),
    "operator": _("Operator"),
    "matrix": _("Matrix"),
    "level": _("Level"),
    "notes": _("Notes"),
}
SIGNALS = {
    "beyond_3s": _("beyond the action limit"),
    "two_of_three": _("two of three beyond a warning limit"),
    "trend": _("six in a row rising or falling"),
    "shift": _("nine in a row on one side"),
}
TREATMENTS = {
    "correct": _("results are corrected for it"),
    "neglect": _("it is neglected"),
    "include": _("it is included in the uncertainty"),
    "report": _("it is reported beside the result"),
}
