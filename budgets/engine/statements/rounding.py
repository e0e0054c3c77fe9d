"""Rounding a result for its statement, in decimal arithmetic (RI 5.8.3; QUAM 9.5)."""

from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal

from budgets.engine.document.stating import Rounding
from budgets.engine.results.stating import RoundedStatement

# Enough digits for the largest double rounded at the place of the smallest.
_EXACT = Context(prec=700)


def decimal_value(value: float) -> Decimal:
    return Decimal(f"{value:.14e}")


def decimal_uncertainty(uncertainty: float) -> Decimal:
    return Decimal(f"{uncertainty:.11e}")


def round_at(number: Decimal, exponent: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    rounded = number.quantize(Decimal(1).scaleb(exponent), rounding, _EXACT)
    return rounded if rounded else rounded.copy_abs()


def round_to_places(number: float, places: int) -> float:
    return float(round_at(decimal_uncertainty(number), -places))


def last_place(number: Decimal) -> int:
    return int(number.as_tuple().exponent)


def round_to_digits(uncertainty: float, digits: int, up: bool = False) -> Decimal:
    exact = decimal_uncertainty(uncertainty)
    rounded = round_at(exact, exact.adjusted() - digits + 1, ROUND_UP if up else ROUND_HALF_UP)
    # After a carry (0.0996 → 0.100) the number of digits is kept.
    return round_at(rounded, rounded.adjusted() - digits + 1)


def round_uncertainty(uncertainty: float, rounding: Rounding) -> Decimal:
    digits = rounding.digits
    if digits == "gost":
        digits = 2 if decimal_uncertainty(uncertainty).as_tuple().digits[0] <= 3 else 1
    return round_to_digits(uncertainty, digits, rounding.up)


def rounding_over(least: float, uncertainty: float, rounding: Rounding) -> Rounding:
    """Upwards, where the usual rounding would take U below the CMC."""
    is_below = least and round_uncertainty(uncertainty, rounding) < decimal_uncertainty(least)
    return rounding.model_copy(update={"up": True}) if is_below else rounding


def round_like(value: float, uncertainty: Decimal) -> str:
    return f"{round_at(decimal_value(value), last_place(uncertainty)):f}"


def statement(
    value: float, u: float, expanded: float, rounding: Rounding, interval: list[float] | None = None
) -> RoundedStatement | None:
    """None where there is no uncertainty: a result is never stated as ± 0."""
    if not expanded:
        return None
    rounded = round_uncertainty(expanded, rounding)
    stated: RoundedStatement = {
        "value": round_like(value, rounded),
        "expanded": f"{rounded:f}",
        "concise": _concise(value, u, rounding) if u else None,
    }
    if interval:
        stated["interval"] = [round_like(end, rounded) for end in interval]
    return stated


def _concise(value: float, u: float, rounding: Rounding) -> str:
    """100.02147(35): the standard uncertainty, in units of the value's last written digit."""
    rounded = round_uncertainty(u, rounding)
    return f"{round_like(value, rounded)}({rounded.scaleb(-min(last_place(rounded), 0)):f})"
