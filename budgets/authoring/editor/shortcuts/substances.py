"""Shortcuts for a substance. They fill in the input's value too."""

import math
import re
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.authoring.editor.fields import Amount, Field
from budgets.authoring.editor.kinds import Filling, UnfitError
from budgets.authoring.editor.shortcuts.common import Keys, component, exactly, shortcut
from budgets.display import numbers
from budgets.engine import DocumentError
from budgets.engine.document.numbers import parse_number
from budgets.engine.units.spelling import parse_unit
from budgets.engine.units.unit import ratio

_RESPELT = str.maketrans("АВСЕНКМОРТХасеору₀₁₂₃₄₅₆₇₈₉·•∙⋅×*[],", "ABCEHKMOPTXaceopy0123456789++++++().")
# A fraction may only count the molecules after a dot, so CuSO4.5H2O is never read as 4.5 atoms of oxygen.
_PART = r"[A-Z(](?:[A-Za-z()]|(?<![0-9])[1-9][0-9]{0,3})*"
_FORMULA = re.compile(rf"(?:[1-9][0-9]?)?{_PART}(?:\+(?:[1-9][0-9]?|[0-9]\.[0-9]{{1,2}})?{_PART})*")
_LONGEST_FORMULA, _MOST_BRACKETS = 100, 8


@shortcut(
    _("Purity"),
    _("From a reagent's label"),
    Amount("purity", _("Purity, %"), 6, required=True),
    Amount("tolerance", _("±, %"), 6, help=_("Leave empty where the label says “at least”.")),
)
def purity(given: Keys, owner: Keys) -> Filling:
    stated, shown = exactly(given["purity"]), {key: numbers.exact(given.get(key, 0)) for key in ("purity", "tolerance")}
    if not 1 < stated <= 101:
        raise UnfitError("purity", gettext("Give the purity in per cent, such as 99.5."))
    if "tolerance" in given:
        centre, half_width = stated, exactly(given["tolerance"])
        source = gettext("The stated purity is (%(purity)s ± %(tolerance)s) %%.") % shown
    elif stated < 100:
        centre, half_width = (100 + stated) / 2, (100 - stated) / 2
        source = gettext("The purity is at least %(purity)s %%, so any value from that to 100 %% is as likely.") % shown
    else:
        raise UnfitError("tolerance", gettext("Fill this in."))
    factor = _factor("%", owner.get("unit", ""), "purity")
    value = _agreed(centre * factor, half_width * factor / 100, owner, "purity")
    size = float(half_width * factor)
    return Filling([component(gettext("Purity"), "object", source, distribution="rectangular", half_width=size)], value)


@shortcut(
    _("Molar mass from a formula"),
    _("By IUPAC's atomic weights"),
    Field("formula", _("Chemical formula"), required=True, placeholder="KHC8H4O4; CuSO4·5H2O"),
)
def molar_mass(given: Keys, owner: Keys) -> Filling:
    unit = owner.get("unit") or gettext("g/mol")
    factor, components, total = _factor("g/mol", unit, "formula"), [], Decimal(0)
    for element, atoms in _atoms_in(given["formula"]).items():
        # The table documents this attribute as the uncertainty that IUPAC quotes.
        count, weight, quoted = (Decimal(f"{n:.12g}") for n in (atoms, element.mass, element._mass_unc))
        total += count * weight
        source = gettext("%(formula)s: %(count)s × %(element)s, atomic weight %(weight)s ± %(quoted)s (IUPAC, 2021).")
        shown = {"count": count, "weight": weight, "quoted": quoted}
        source %= {"formula": given["formula"], "element": element.symbol} | {
            key: numbers.exact(float(number)) for key, number in shown.items()
        }
        # The atoms of one element share their error, in this molar mass and in any other (QUAM A2).
        keys = {
            "distribution": "rectangular",
            "half_width": float(count * quoted * factor),
            "id": f"Ar({element.symbol})",
        }
        components.append(
            component(gettext("Atomic weight of %(element)s") % {"element": element.symbol}, "method", source, **keys)
        )
    leeway = exactly(math.hypot(*(own["half_width"] for own in components)))
    return Filling(components, {**_agreed(total * factor, leeway, owner, "formula"), "unit": unit})


def _atoms_in(formula: str) -> dict[Any, float]:
    # Imported here: it takes a tenth of a second to load its tables.
    import periodictable
    from pyparsing import ParseBaseException

    text = re.sub(r"\s*\+\s*", "+", formula.translate(_RESPELT))
    try:
        if len(text) > _LONGEST_FORMULA or text.count("(") > _MOST_BRACKETS or not _FORMULA.fullmatch(text):
            raise ValueError
        atoms: dict[Any, float] = periodictable.formula(text).atoms
        if not atoms or not all(atoms.values()):
            raise ValueError
    except (ValueError, ParseBaseException):
        message = gettext("This formula cannot be read. Write it like KHC8H4O4, Ca(OH)2 or CuSO4·5H2O.")
        raise UnfitError("formula", message) from None
    for element in atoms:
        if not element._mass_unc:
            raise UnfitError(
                "formula", gettext("%(element)s has no standard atomic weight.") % {"element": element.symbol}
            )
    return atoms


def _factor(own_unit: str, input_unit: str, key: str) -> Decimal:
    try:
        source, target = parse_unit(own_unit), parse_unit(input_unit)
        if source.dimensions == target.dimensions:
            return exactly(ratio(source, target))
    except DocumentError:
        pass
    message = gettext("This gives a value in %(unit)s, which cannot be converted to this quantity's unit.")
    raise UnfitError(key, message % {"unit": own_unit})


def _agreed(value: Decimal, leeway: Decimal, owner: Keys, key: str) -> Keys:
    """The input's value, unless one is typed there that says something else."""
    typed = parse_number(str(owner.get("value")))
    if typed is not None and abs(exactly(typed) - value) > leeway:
        message = gettext(
            "This gives the value %(value)s, but another is typed above. Clear that field, or correct it."
        )
        raise UnfitError(key, message % {"value": numbers.exact(float(value))})
    return {"value": float(value)}
