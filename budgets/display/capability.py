"""A CMC as text, which is also how it is typed in."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.formulas import as_typed

_MOST_SHOWN = 12


def lines_of(cmc: dict[str, Any] | None) -> list[str]:
    if not cmc:
        return []
    if (size := cmc.get("expanded")) is not None:
        return [size if isinstance(size, str) else numbers.as_typed(float(size))]

    def line(entry: dict[str, Any]) -> str:
        is_relative = entry.get("relative", False)
        size = numbers.as_typed(float(Decimal(repr(entry["expanded"])).scaleb(2 * is_relative))) + " %" * is_relative
        return "; ".join([*(numbers.as_typed(float(entry[key])) for key in ("low", "high") if key in entry), size])

    return [line(entry) for entry in cmc["entries"]]


def in_words(cmc: dict[str, Any]) -> str:
    unit = cmc.get("unit") or ""
    if (size := cmc.get("expanded")) is not None:
        return numbers.with_unit(as_typed(size) if isinstance(size, str) else numbers.exact(size), unit)

    def line(entry: dict[str, Any]) -> str:
        scale, own_unit = (100, "%") if entry.get("relative") else (1, unit)
        where = "…".join(numbers.exact(entry[key]) for key in ("low", "high") if entry.get(key) is not None)
        return numbers.with_unit(numbers.exact(scale * entry["expanded"]), own_unit) + f" (x = {where})" * bool(where)

    return "; ".join(map(line, cmc["entries"][:_MOST_SHOWN])) + "; …" * (len(cmc["entries"]) > _MOST_SHOWN)


def never_below(cmc: dict[str, Any], unit: str) -> str:
    """`unit` is the budget's, in which a CMC with none is taken."""
    return _("but the CMC wherever that is larger: %(cmc)s") % {
        "cmc": in_words({**cmc, "unit": cmc.get("unit") or unit})
    }
