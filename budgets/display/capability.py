"""A CMC as text, which is also how it is typed in."""

from decimal import Decimal
from typing import Any

from budgets.display import numbers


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
