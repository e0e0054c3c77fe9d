"""Numbers as people type them: `1,5`, `2,1e-4`, `1 000,5`, `−3·10⁻⁵`."""

import math
import re
from decimal import Decimal

SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
MINUS_SIGNS = str.maketrans("−–", "--")
_SPACE = "[ \u00a0\u2009\u202f]"
_LONGEST = 400

# Spaces may only split whole groups of three, so that two numbers side by side never become one.
_NUMBER = re.compile(
    rf"""(?P<sign>[+-]?)
    (?P<whole>[1-9][0-9]{{0,2}}(?:{_SPACE}[0-9]{{3}})+|[0-9]*)
    (?:[.,](?P<fraction>(?:[0-9]{{3}}{_SPACE})+[0-9]{{1,3}}|[0-9]*))?
    (?:[eEеЕ](?P<exponent>[+-]?[0-9]+)
      |{_SPACE}?[·×*⋅]{_SPACE}?10(?:\^(?P<power>[+-]?[0-9]+)|(?P<raised>[⁻⁺]?[⁰¹²³⁴-⁹]+)))?""",
    re.VERBOSE,
)


def raised(number: int | Decimal) -> str:
    return str(number).translate({plain: high for high, plain in SUPERSCRIPTS.items()})


def parse_number(text: str) -> float | None:
    """The number that the text spells, or None if it is not exactly one finite number."""
    text = text.strip().translate(MINUS_SIGNS)
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST else None
    if not match or not (match["whole"] or match["fraction"]):
        return None
    exponent = (match["exponent"] or match["power"] or match["raised"] or "0").translate(SUPERSCRIPTS)
    number = float(re.sub(_SPACE, "", f"{match['sign']}{match['whole']}.{match['fraction'] or 0}e{exponent}"))
    return number if math.isfinite(number) else None
