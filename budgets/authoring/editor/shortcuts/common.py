"""What the shortcuts share."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.authoring.editor.fields import Field, Flag, Formula
from budgets.authoring.editor.kinds import Fill, Filling, Given, Kind, Quantity, UnfitError
from budgets.display import numbers
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.model.parser import is_symbol

IN_PER_CENT = Flag("in_per_cent", _("It is in per cent of the value"), 6)
READING = Formula("reading", _("Reading"), 6, help=_("A number or a symbol. If empty, this quantity's value."))
_DOCUMENT = Field("document", _("Document: its name, number and date"))


class Size(NamedTuple):
    """A size that may have been typed in per cent."""

    number: float
    # The component's key that says so, if it was.
    scale: JsonDict
    # As a source writes it.
    text: str


def shortcut(label: StrOrPromise, hint: StrOrPromise, *fields: Field) -> Callable[[Fill], Kind]:
    """The document that the user names is added to the source of each component."""

    def as_kind(fill: Fill) -> Kind:
        def fill_and_cite(given: Given, quantity: Quantity) -> Filling:
            filling = fill(given, quantity)
            if document := given.text("document"):
                for keys in filling.components:
                    keys["source"] = f"{keys['source']} {document}"
            return filling

        return Kind(label, (*fields, _DOCUMENT), hint=hint, fill=fill_and_cite)

    return as_kind


def component(name: str, category: str, source: str, **keys: Json) -> JsonDict:
    return {"name": name, **keys, "category": category, "source": source}


def exactly(number: float) -> Decimal:
    return Decimal(repr(number))


def with_unit(number: float, unit: str) -> str:
    return numbers.with_unit(numbers.exact(number), unit)


def size_of(key: str, given: Given, quantity: Quantity) -> Size:
    amount = given.amount(key)
    if "in_per_cent" in given:
        return Size(float(exactly(amount) / 100), {"relative": True}, with_unit(amount, "%"))
    return Size(amount, {}, with_unit(amount, quantity.unit))


def reading_of(given: Given, quantity: Quantity) -> str:
    """The size of the reading, for a formula. As a symbol, it follows the value from point to point."""
    if "reading" not in given and quantity.value == 0:
        raise UnfitError("reading", gettext("This quantity is 0, as a correction is. Give the reading itself."))
    reading = given.values.get("reading", quantity.symbol or "x")
    if not isinstance(reading, str):
        return repr(abs(given.amount("reading")))
    if not is_symbol(reading):
        raise UnfitError("reading", gettext("Give a number, or the symbol of a quantity."))
    return f"abs({reading})"
