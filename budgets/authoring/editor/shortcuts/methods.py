"""Shortcuts for what a standard method says of itself."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.authoring.editor.fields import Amount, Choice
from budgets.authoring.editor.kinds import Filling, Given, Quantity, UnfitError
from budgets.authoring.editor.shortcuts.common import IN_PER_CENT, component, shortcut, size_of
from budgets.engine.json_data import JsonDict

# A limit for the difference of two results at P = 0.95 is 1.96·√2 standard deviations, by custom 2.8.
_LIMIT_FACTOR = 2.8


@shortcut(
    _("Repeatability limit r of a method"),
    _("For two results: u = r/2.8"),
    Amount("limit", _("Repeatability limit r"), 6, required=True),
    Amount("count", _("Determinations averaged in a result"), 6, placeholder="1"),
    IN_PER_CENT,
)
def repeatability_limit(given: Given, quantity: Quantity) -> Filling:
    count = given.amount("count", 1)
    if not isinstance(count, int) or count < 1:
        raise UnfitError("count", gettext("A whole number is needed."))
    size = size_of("limit", given, quantity)
    source = gettext("The method gives a repeatability limit of %(size)s. Determinations in a result: %(count)s.")
    source %= {"size": size.text, "count": count}
    u = f"{size.number}/{_LIMIT_FACTOR}"
    if count > 1:
        u += f"/sqrt({count})"
    keys: JsonDict = {**size.scale, "distribution": "normal", "u": u}
    return Filling([component(gettext("Repeatability"), "method", source, **keys)])


@shortcut(
    _("Reproducibility limit R of a method"),
    _("For two laboratories: u = R/2.8"),
    Amount("limit", _("Reproducibility limit R"), 6, required=True),
    IN_PER_CENT,
)
def reproducibility_limit(given: Given, quantity: Quantity) -> Filling:
    size = size_of("limit", given, quantity)
    source = gettext("The method gives a reproducibility limit of %(size)s.") % {"size": size.text}
    keys: JsonDict = {**size.scale, "distribution": "normal", "u": f"{size.number}/{_LIMIT_FACTOR}"}
    return Filling([component(gettext("Reproducibility"), "method", source, **keys)])


@shortcut(
    _("Error bound ±δ of a method"),
    _("At P = 0.95"),
    Amount("bound", _("Error bound ±δ"), 6, required=True),
    Choice("divisor", _("Divide by"), 6, choices={"": _("1.96, as QUAM does"), "two": _("2, as RI 03-07.13 does")}),
    IN_PER_CENT,
)
def error_bound(given: Given, quantity: Quantity) -> Filling:
    size = size_of("bound", given, quantity)
    source = gettext("The method gives an error bound of ±%(size)s at P = 0.95.") % {"size": size.text}
    keys: JsonDict = {**size.scale, "distribution": "normal", "expanded": size.number}
    if "divisor" in given:
        keys["k"] = 2
    else:
        keys["probability"] = 0.95
    return Filling([component(gettext("Error bound of the method"), "method", source, **keys)])
