"""Shortcuts for what an instrument's papers say."""

from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.authoring.editor.fields import Amount, Choice
from budgets.authoring.editor.kinds import Filling, UnfitError
from budgets.authoring.editor.shortcuts.common import (
    IN_PER_CENT,
    READING,
    Keys,
    component,
    reading_of,
    shortcut,
    size_of,
    with_unit,
)
from budgets.display import numbers
from budgets.display.document_fields import LABELS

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
def certificate(given: Keys, owner: Keys) -> Filling:
    size, keys, text = size_of("expanded", given, owner)
    source = gettext("The certificate gives U = %(U)s at k = %(k)s.") % {"U": text, "k": numbers.exact(given["k"])}
    keys |= {"distribution": "normal", "expanded": size, "k": given["k"]}
    return Filling([component(gettext("Calibration"), "equipment", source, **keys)])


@shortcut(_("Tolerance"), _("Limits of permissible error"), _TOLERANCE, _SHAPE, IN_PER_CENT)
def tolerance(given: Keys, owner: Keys) -> Filling:
    return Filling([_within_tolerance(given, owner)])


def _within_tolerance(given: Keys, owner: Keys) -> Keys:
    size, keys, text = size_of("tolerance", given, owner)
    source = gettext("The limits of permissible error are ±%(size)s.") % {"size": text}
    keys |= {"distribution": given.get("shape", "rectangular"), "half_width": size}
    return component(gettext("Tolerance"), "equipment", source, **keys)


@shortcut(_("Last digit of a display"), _("Rectangular distribution, d/√12"), _STEP)
def last_digit(given: Keys, owner: Keys) -> Filling:
    source = gettext("The display steps by %(step)s.") % {"step": with_unit(given["step"], owner)}
    return Filling([component(gettext("Resolution of a display"), "equipment", source, resolution=given["step"])])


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
def accuracy_class(given: Keys, owner: Keys) -> Filling:
    basis, c = given.get("basis", "range"), given["class"]
    for key, is_needed in (("range", basis != "reading"), ("d", basis == "fraction")):
        if is_needed != (key in given):
            message = gettext("Fill this in.") if is_needed else gettext("A class that is marked so does not use this.")
            raise UnfitError(key, message)
    shown = {"class": numbers.exact(c), "range": with_unit(given.get("range", 0), owner)}
    if basis == "range":
        size, source = f"{c}*{given['range']}/100", gettext("Accuracy class %(class)s, on a range of %(range)s.")
    elif basis == "reading":
        size, source = f"{c}*{reading_of(given, owner)}/100", gettext("Accuracy class %(class)s, of the reading.")
    else:
        if (d := given["d"]) > c:
            raise UnfitError("d", gettext("In a class c/d, d is not above c."))
        # The relative limit is c + d·(range/x − 1) per cent.
        size = f"(({c} - {d})*{reading_of(given, owner)} + {d}*{given['range']})/100"
        source = gettext("Accuracy class %(class)s, on a range of %(range)s.")
        shown["class"] += f"/{numbers.exact(d)}"
    name = gettext("Accuracy class")
    return Filling([component(name, "equipment", source % shown, distribution="rectangular", half_width=size)])


@shortcut(
    _("Per cent of reading + digits"),
    _("A digital meter's specification"),
    Amount("per_cent", _("Per cent of the reading"), 6, required=True),
    Amount("digits", _("Number of digits"), 6, required=True),
    _STEP,
    READING,
)
def reading_and_digits(given: Keys, owner: Keys) -> Filling:
    size = f"{given['per_cent']}*{reading_of(given, owner)}/100 + {given['digits']}*{given['step']}"
    source = gettext("The specification is ±(%(share)s %% of the reading + %(digits)s × %(step)s).") % {
        "share": numbers.exact(given["per_cent"]),
        "digits": numbers.exact(given["digits"]),
        "step": with_unit(given["step"], owner),
    }
    return Filling([component(gettext("Tolerance"), "equipment", source, distribution="rectangular", half_width=size)])


def _scatter(key: str, given: Keys) -> Keys:
    """The keys of a type A component, from an optional standard deviation and the count of results behind it."""
    count = given.get("count")
    if count is not None and (count < 2 or count != int(count)):
        raise UnfitError("count", gettext("Give a whole number, 2 or more."))
    if key not in given:
        if count:
            raise UnfitError(key, gettext("Fill this in."))
        return {}
    return {"distribution": "normal", "u": given[key], "type": "A", **({"dof": count - 1} if count else {})}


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
def glassware(given: Keys, owner: Keys) -> Filling:
    expansion = given.get("expansion", _EXPANSION_OF_WATER)
    source = gettext(
        "The temperature is within ±%(range)s °C of that of calibration; the liquid expands by %(share)s per °C."
    )
    source %= {"range": numbers.exact(given["temperature"]), "share": numbers.exact(expansion)}
    size = f"{reading_of(given, owner)}*{given['temperature']}*{expansion}"
    components = [
        _within_tolerance(given, owner),
        component(gettext("Temperature"), "environment", source, distribution="rectangular", half_width=size),
    ]
    if scatter := _scatter("filling", given):
        components.append(
            component(
                gettext("Filling"), "operator", gettext("The standard deviation of repeated fillings."), **scatter
            )
        )
    return Filling(components)


@shortcut(
    _("Weighing by difference"),
    _("Tare and gross: each term counts twice"),
    Amount("linearity", _("Linearity of the balance, ±a"), 6, required=True),
    replace(_STEP, required=False),
    Amount("s", _("Standard deviation of one weighing, if known"), 6),
    Amount("count", _("Number of those weighings"), 6),
)
def weighing(given: Keys, owner: Keys) -> Filling:
    source = gettext("The linearity is ±%(size)s, and counts once for each of the two weighings.")
    source %= {"size": with_unit(given["linearity"], owner)}
    terms = [(gettext("Linearity"), source, {"distribution": "rectangular", "half_width": given["linearity"]})]
    if "step" in given:
        source = gettext("The display steps by %(step)s.") % {"step": with_unit(given["step"], owner)}
        terms.append((gettext("Resolution of a display"), source, {"resolution": given["step"]}))
    weighings = gettext("tare"), gettext("gross")
    components = [
        component(f"{name}, {each}", "equipment", text, **keys) for name, text, keys in terms for each in weighings
    ]
    if scatter := _scatter("s", given):
        # One s serves both weighings. As two components, it would count its degrees of freedom twice.
        source = gettext("The standard deviation of repeated weighings, times √2 for tare and gross.")
        scatter["u"] = f"{given['s']}*sqrt(2)"
        components.append(component(gettext("Repeatability"), "equipment", source, **scatter))
    return Filling(components)
