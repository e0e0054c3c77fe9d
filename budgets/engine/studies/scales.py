"""Whether a per cent of a value means anything on its scale."""

import re

from budgets.engine.errors import DocumentError
from budgets.engine.units.spelling import parse_unit

_LOGARITHMIC = re.compile(r"(?<![^\W\d])([pр][HН]|dB[A-Za-z]?|дБ[А-Яа-я]?|lg|log|ln)(?![^\W\d])")


def is_interval_scale(unit: str) -> bool:
    """Its zero is a convention, as that of °C, of pH or of any logarithm."""
    if _LOGARITHMIC.search(unit):
        return True
    try:
        return bool(unit.strip() and parse_unit(unit).zero)
    except DocumentError:
        return False


def is_a_factor(unit: str, estimate: float | None) -> bool:
    """Whether an input of this unit and value looks like a correction factor."""
    return estimate == 1 and unit.strip() in ("", "1")
