"""Shortcuts for a substance. They fill in the input's value too."""

import math
import re
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.authoring.editor.fields import Amount, Field
from budgets.authoring.editor.kinds import Filling, Given, Quantity, UnfitError
from budgets.authoring.editor.shortcuts.common import component, exactly, shortcut
from budgets.display import numbers
from budgets.engine import DocumentError
from budgets.engine.json_data import JsonDict
from budgets.engine.units.spelling import parse_unit
from budgets.engine.units.unit import ratio

_RESPELT = str.maketrans("АВСЕНКМОРТХасеору₀₁₂₃₄₅₆₇₈₉·•∙⋅×*[],", "ABCEHKMOPTXaceopy0123456789++++++().")
# A fraction may only count the molecules after a dot, so CuSO4.5H2O is never read as 4.5 atoms of oxygen.
_PART = r"[A-Z(](?:[A-Za-z()]|(?<![0-9])[1-9][0-9]{0,3})*"
_FORMULA = re.compile(rf"(?:[1-9][0-9]?)?{_PART}(?:\+(?:[1-9][0-9]?|[0-9]\.[0-9]{{1,2}})?{_PART})*")
_LONGEST_FORMULA = 100
_MOST_BRACKETS = 8


class _Element(NamedTuple):
    """An element of a chemical formula."""

    symbol: str
    atoms: Decimal
    weight: Decimal
    # The uncertainty of its atomic weight, as IUPAC quotes it.
    quoted: Decimal


@shortcut(
    _("Purity"),
    _("From a reagent's label"),
    Amount("purity", _("Purity, %"), 6, required=True),
    Amount("tolerance", _("±, %"), 6, help=_("Leave empty where the label says “at least”.")),
)
def purity(given: Given, quantity: Quantity) -> Filling:
    stated = exactly(given.amount("purity"))
    texts = {key: numbers.exact(given.amount(key, 0)) for key in ("purity", "tolerance")}
    if not 1 < stated <= 101:
        raise UnfitError("purity", gettext("Give the purity in per cent, such as 99.5."))
    if "tolerance" in given:
        centre = stated
        half_width = exactly(given.amount("tolerance"))
        source = gettext("The stated purity is (%(purity)s ± %(tolerance)s) %%.") % texts
    elif stated < 100:
        centre = (100 + stated) / 2
        half_width = (100 - stated) / 2
        source = gettext("The purity is at least %(purity)s %%, so any value from that to 100 %% is as likely.") % texts
    else:
        raise UnfitError("tolerance", gettext("Fill this in."))
    factor = _factor("%", quantity.unit, "purity")
    defaults = _agreed(centre * factor, half_width * factor / 100, quantity, "purity")
    size = float(half_width * factor)
    impurity = component(gettext("Purity"), "object", source, distribution="rectangular", half_width=size)
    return Filling([impurity], defaults)


@shortcut(
    _("Molar mass from a formula"),
    _("By IUPAC's atomic weights"),
    Field("formula", _("Chemical formula"), required=True, placeholder="KHC8H4O4; CuSO4·5H2O"),
)
def molar_mass(given: Given, quantity: Quantity) -> Filling:
    formula = given.text("formula")
    unit = quantity.unit or gettext("g/mol")
    factor = _factor("g/mol", unit, "formula")
    total = Decimal(0)
    components = []
    half_widths = []
    for element in _elements_in(formula):
        total += element.atoms * element.weight
        half_width = float(element.atoms * element.quoted * factor)
        half_widths.append(half_width)
        components.append(_atomic_weight(element, formula, half_width))
    leeway = exactly(math.hypot(*half_widths))
    return Filling(components, {**_agreed(total * factor, leeway, quantity, "formula"), "unit": unit})


def _atomic_weight(element: _Element, formula: str, half_width: float) -> JsonDict:
    name = gettext("Atomic weight of %(element)s") % {"element": element.symbol}
    source = gettext("%(formula)s: %(count)s × %(element)s, atomic weight %(weight)s ± %(quoted)s (IUPAC, 2021).") % {
        "formula": formula,
        "element": element.symbol,
        "count": numbers.exact(float(element.atoms)),
        "weight": numbers.exact(float(element.weight)),
        "quoted": numbers.exact(float(element.quoted)),
    }
    # The atoms of one element share their error, in this molar mass and in any other (QUAM A2).
    shared_name = f"Ar({element.symbol})"
    return component(name, "method", source, distribution="rectangular", half_width=half_width, id=shared_name)


def _elements_in(formula: str) -> list[_Element]:
    # Imported here: it takes a tenth of a second to load its tables.
    import periodictable
    from pyparsing import ParseBaseException

    text = re.sub(r"\s*\+\s*", "+", formula.translate(_RESPELT))
    try:
        if len(text) > _LONGEST_FORMULA or text.count("(") > _MOST_BRACKETS or not _FORMULA.fullmatch(text):
            raise ValueError
        atoms = periodictable.formula(text).atoms
        if not atoms or not all(atoms.values()):
            raise ValueError
    except (ValueError, ParseBaseException):
        message = gettext("This formula cannot be read. Write it like KHC8H4O4, Ca(OH)2 or CuSO4·5H2O.")
        raise UnfitError("formula", message) from None
    elements = []
    for element, count in atoms.items():
        # The table documents this attribute as the uncertainty that IUPAC quotes.
        quoted = element._mass_unc
        if not quoted:
            message = gettext("%(element)s has no standard atomic weight.") % {"element": element.symbol}
            raise UnfitError("formula", message)
        elements.append(_Element(element.symbol, _decimal(count), _decimal(element.mass), _decimal(quoted)))
    return elements


def _decimal(number: float) -> Decimal:
    """Without the noise in a float's last digits."""
    return Decimal(f"{number:.12g}")


def _factor(given_unit: str, input_unit: str, key: str) -> Decimal:
    try:
        source, target = parse_unit(given_unit), parse_unit(input_unit)
        if source.dimensions == target.dimensions:
            return exactly(ratio(source, target))
    except DocumentError:
        pass
    message = gettext("This gives a value in %(unit)s, which cannot be converted to this quantity's unit.")
    raise UnfitError(key, message % {"unit": given_unit})


def _agreed(value: Decimal, leeway: Decimal, quantity: Quantity, key: str) -> JsonDict:
    """The input's value, unless one is typed there that says something else."""
    if quantity.value is not None and abs(exactly(quantity.value) - value) > leeway:
        message = gettext(
            "This gives the value %(value)s, but another is typed above. Clear that field, or correct it."
        )
        raise UnfitError(key, message % {"value": numbers.exact(float(value))})
    return {"value": float(value)}
