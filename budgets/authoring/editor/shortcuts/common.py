"""What the shortcuts share."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.authoring.editor.fields import Field, Flag, Formula
from budgets.authoring.editor.kinds import Filling, Kind, UnfitError
from budgets.display import numbers
from budgets.engine.document.numbers import parse_number
from budgets.engine.model.parser import is_symbol

# What was typed into the shortcut, and the keys of the input that it is added to.
Keys = dict[str, Any]

IN_PER_CENT = Flag("in_per_cent", _("It is in per cent of the value"), 6)
READING = Formula("reading", _("Reading"), 6, help=_("A number or a symbol. If empty, this quantity's value."))
_DOCUMENT = Field("document", _("Document: its name, number and date"))


def shortcut(
    label: StrOrPromise, hint: StrOrPromise, *fields: Field
) -> Callable[[Callable[[Keys, Keys], Filling]], Kind]:
    """The document that the user names is added to the source of each component."""

    def as_kind(make: Callable[[Keys, Keys], Filling]) -> Kind:
        def fill(given: Keys, owner: Keys) -> Filling:
            filling = make(given, owner)
            for own in filling.components:
                own["source"] = " ".join(filter(None, (own["source"], given.get("document"))))
            return filling

        return Kind(label, (*fields, _DOCUMENT), hint=hint, fill=fill)

    return as_kind


def component(name: str, category: str, source: str, **keys: Any) -> dict[str, Any]:
    return {"name": name, **keys, "category": category, "source": source}


def exactly(number: float) -> Decimal:
    return Decimal(repr(number))


def with_unit(number: float, owner: Keys) -> str:
    return numbers.with_unit(numbers.exact(number), owner.get("unit", ""))


def size_of(key: str, given: Keys, owner: Keys) -> tuple[float, Keys, str]:
    """A size that may be in per cent: its number, the key that says so, and how a source writes it."""
    if given.get("in_per_cent"):
        return float(exactly(given[key]) / 100), {"relative": True}, numbers.with_unit(numbers.exact(given[key]), "%")
    return given[key], {}, with_unit(given[key], owner)


def reading_of(given: Keys, owner: Keys) -> str:
    """The size of the reading, for a formula. As a symbol, it follows the value from point to point."""
    if (reading := given.get("reading")) is None:
        if parse_number(str(owner.get("value"))) == 0:
            raise UnfitError("reading", gettext("This quantity is 0, as a correction is. Give the reading itself."))
        reading = owner["symbol"] or "x"
    if not isinstance(reading, str):
        return repr(abs(reading))
    if not is_symbol(reading):
        raise UnfitError("reading", gettext("Give a number, or the symbol of a quantity."))
    return f"abs({reading})"
