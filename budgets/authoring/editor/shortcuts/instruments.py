"""Shortcuts for what an instrument's papers say."""

from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.authoring.editor.fields import Amount, Choice
from budgets.authoring.editor.kinds import Filling, Given, Quantity, UnfitError
from budgets.authoring.editor.shortcuts.common import (
    IN_PER_CENT,
    READING,
    component,
    reading_of,
    shortcut,
    size_of,
    with_unit,
)
from budgets.display import numbers
from budgets.display.document_fields import LABELS
from budgets.engine.json_data import Json, JsonDict

# Per °C, near 20 °C (QUAM A1).
_EXPANSION_OF_WATER = 2.1e-4
_SHAPE = Choice(
    "shape",
    _("Within the tolerance"),
    6,
    choices={"": _("any value is as likely: a/√3"), "triangular": _("the middle is likelier: a/√6")},
)
_TOLERANCE = Amount("tolerance", _("Tolerance ±a"), 6, required=True)
_STEP = Amount("step", LABELS["resolution"], 6, required=True)


@shortcut(
    _("Certificate: U and k"),
    _("Normal distribution, u = U/k"),
    Amount("expanded", width=6, required=True),
    Amount("k", width=6, required=True),
    IN_PER_CENT,
)
def certificate(given: Given, quantity: Quantity) -> Filling:
    size = size_of("expanded", given, quantity)
    k = given.amount("k")
    source = gettext("The certificate gives U = %(U)s at k = %(k)s.") % {"U": size.text, "k": numbers.exact(k)}
    keys: JsonDict = {**size.scale, "distribution": "normal", "expanded": size.number, "k": k}
    return Filling([component(gettext("Calibration"), "equipment", source, **keys)])


@shortcut(_("Tolerance"), _("Limits of permissible error"), _TOLERANCE, _SHAPE, IN_PER_CENT)
def tolerance(given: Given, quantity: Quantity) -> Filling:
    return Filling([_within_tolerance(given, quantity)])


def _within_tolerance(given: Given, quantity: Quantity) -> JsonDict:
    size = size_of("tolerance", given, quantity)
    source = gettext("The limits of permissible error are ±%(size)s.") % {"size": size.text}
    keys: JsonDict = {**size.scale, "distribution": given.text("shape", "rectangular"), "half_width": size.number}
    return component(gettext("Tolerance"), "equipment", source, **keys)


@shortcut(_("Last digit of a display"), _("Rectangular distribution, d/√12"), _STEP)
def last_digit(given: Given, quantity: Quantity) -> Filling:
    step = given.amount("step")
    source = gettext("The display steps by %(step)s.") % {"step": with_unit(step, quantity.unit)}
    return Filling([component(gettext("Resolution of a display"), "equipment", source, resolution=step)])


@shortcut(
    _("Accuracy class"),
    _("As marked on the instrument"),
    Amount("class", _("Class"), 3, required=True),
    Choice(
        "basis",
        _("It is marked as"),
        9,
        choices={
            "": _("a plain number: per cent of the range"),
            "reading": _("a number in a circle: per cent of the reading"),
            "fraction": _("a fraction c/d"),
        },
    ),
    Amount("d", _("d, for c/d"), 3),
    Amount("range", _("End of the range"), 3, help=_("Or its span, if the class refers to that")),
    READING,
)
def accuracy_class(given: Given, quantity: Quantity) -> Filling:
    basis = given.text("basis", "range")
    for key, is_needed in (("range", basis != "reading"), ("d", basis == "fraction")):
        if is_needed != (key in given):
            message = gettext("Fill this in.") if is_needed else gettext("A class that is marked so does not use this.")
            raise UnfitError(key, message)
    c = given.amount("class")
    span = given.amount("range", 0)
    marking = numbers.exact(c)
    if basis == "range":
        size = f"{c}*{span}/100"
        source = gettext("Accuracy class %(class)s, on a range of %(range)s.")
    elif basis == "reading":
        size = f"{c}*{reading_of(given, quantity)}/100"
        source = gettext("Accuracy class %(class)s, of the reading.")
    else:
        d = given.amount("d")
        if d > c:
            raise UnfitError("d", gettext("In a class c/d, d is not above c."))
        # The relative limit is c + d·(range/x − 1) per cent.
        size = f"(({c} - {d})*{reading_of(given, quantity)} + {d}*{span})/100"
        source = gettext("Accuracy class %(class)s, on a range of %(range)s.")
        marking += f"/{numbers.exact(d)}"
    source %= {"class": marking, "range": with_unit(span, quantity.unit)}
    name = gettext("Accuracy class")
    return Filling([component(name, "equipment", source, distribution="rectangular", half_width=size)])


@shortcut(
    _("Per cent of reading + digits"),
    _("A digital meter's specification"),
    Amount("per_cent", _("Per cent of the reading"), 6, required=True),
    Amount("digits", _("Number of digits"), 6, required=True),
    _STEP,
    READING,
)
def reading_and_digits(given: Given, quantity: Quantity) -> Filling:
    per_cent = given.amount("per_cent")
    digits = given.amount("digits")
    step = given.amount("step")
    size = f"{per_cent}*{reading_of(given, quantity)}/100 + {digits}*{step}"
    source = gettext("The specification is ±(%(share)s %% of the reading + %(digits)s × %(step)s).") % {
        "share": numbers.exact(per_cent),
        "digits": numbers.exact(digits),
        "step": with_unit(step, quantity.unit),
    }
    return Filling([component(gettext("Tolerance"), "equipment", source, distribution="rectangular", half_width=size)])


def _scatter(key: str, given: Given) -> JsonDict:
    """The keys of a type A component, from an optional standard deviation and the count of results behind it."""
    count = given.amount("count") if "count" in given else None
    if count is not None and (count < 2 or count != int(count)):
        raise UnfitError("count", gettext("Give a whole number, 2 or more."))
    if key not in given:
        if count:
            raise UnfitError(key, gettext("Fill this in."))
        return {}
    keys: JsonDict = {"distribution": "normal", "u": given.amount(key), "type": "A"}
    if count:
        keys["dof"] = count - 1
    return keys


@shortcut(
    _("Glassware, with temperature"),
    _("A flask, a pipette or a burette"),
    _TOLERANCE,
    _SHAPE,
    Amount("temperature", _("Temperature, ±°C from that of calibration"), 6, required=True),
    Amount("expansion", _("Expansion of the liquid, per °C"), 6, help=_("If empty, that of water: 2.1e-4")),
    Amount("filling", _("Standard deviation of filling, if known"), 6),
    Amount("count", _("Number of those fillings"), 6),
    replace(READING, label=_("Volume")),
)
def glassware(given: Given, quantity: Quantity) -> Filling:
    temperature = given.amount("temperature")
    expansion = given.amount("expansion", _EXPANSION_OF_WATER)
    source = gettext(
        "The temperature is within ±%(range)s °C of that of calibration; the liquid expands by %(share)s per °C."
    )
    source %= {"range": numbers.exact(temperature), "share": numbers.exact(expansion)}
    size = f"{reading_of(given, quantity)}*{temperature}*{expansion}"
    components = [
        _within_tolerance(given, quantity),
        component(gettext("Temperature"), "environment", source, distribution="rectangular", half_width=size),
    ]
    if scatter := _scatter("filling", given):
        source = gettext("The standard deviation of repeated fillings.")
        components.append(component(gettext("Filling"), "operator", source, **scatter))
    return Filling(components)


@shortcut(
    _("Weighing by difference"),
    _("Tare and gross: each term counts twice"),
    Amount("linearity", _("Linearity of the balance, ±a"), 6, required=True),
    replace(_STEP, required=False),
    Amount("s", _("Standard deviation of one weighing, if known"), 6),
    Amount("count", _("Number of those weighings"), 6),
)
def weighing(given: Given, quantity: Quantity) -> Filling:
    linearity = given.amount("linearity")
    source = gettext("The linearity is ±%(size)s, and counts once for each of the two weighings.")
    source %= {"size": with_unit(linearity, quantity.unit)}
    components = _for_tare_and_gross(gettext("Linearity"), source, distribution="rectangular", half_width=linearity)
    if "step" in given:
        step = given.amount("step")
        source = gettext("The display steps by %(step)s.") % {"step": with_unit(step, quantity.unit)}
        components += _for_tare_and_gross(gettext("Resolution of a display"), source, resolution=step)
    if scatter := _scatter("s", given):
        # One s serves both weighings. As two components, it would count its degrees of freedom twice.
        source = gettext("The standard deviation of repeated weighings, times √2 for tare and gross.")
        scatter["u"] = f"{given.amount('s')}*sqrt(2)"
        components.append(component(gettext("Repeatability"), "equipment", source, **scatter))
    return Filling(components)


def _for_tare_and_gross(name: str, source: str, **keys: Json) -> list[JsonDict]:
    return [component(f"{name}, {load}", "equipment", source, **keys) for load in (gettext("tare"), gettext("gross"))]
