"""Numbers as the reader's language writes them: `0,087`, `2,1·10⁻⁵`, never `e-05`."""

from decimal import ROUND_DOWN, Context, Decimal

from django.utils.formats import get_format

from budgets.engine.document.numbers import raised
from budgets.engine.document.stating import Rounding
from budgets.engine.statements.rounding import decimal_value, last_place, round_at, round_to_digits, round_uncertainty

NOTHING = "—"


def local(text: str) -> str:
    """A number written with a point, in the reader's spelling."""
    return text.replace(".", get_format("DECIMAL_SEPARATOR")).replace("-", "−")


def _written(number: Decimal, largest: int = 6) -> str:
    if not number or -5 <= number.adjusted() < largest:
        return local(f"{number if number else number.copy_abs():f}")
    return times_ten(*f"{number:e}".split("e"))


def times_ten(mantissa: str, exponent: str) -> str:
    return f"{local(mantissa)}·10{raised(Decimal(exponent))}"


def with_one_power(*rounded: str) -> tuple[list[str], str]:
    """Figures that stand together, and the power of ten that they share where it saves a run of zeros."""
    figures = [Decimal(text) for text in rounded]
    exact_context = Context(prec=max(map(len, rounded)))
    power = max(figure.adjusted() for figure in figures if figure) if any(figures) else 0
    last = min(last_place(figure.normalize(exact_context)) for figure in figures if figure or not power)
    if power >= -5 and (power < 9 or last < 3):
        return [local(text) for text in rounded], ""
    # Zeros that end a whole number only hold its places.
    last_kept = last if power > 0 else last_place(figures[-1])
    place = Decimal(1).scaleb(last_kept - power)
    shifted = (figure.scaleb(-power, exact_context).quantize(place, context=exact_context) for figure in figures)
    return [local(f"{figure:f}") for figure in shifted], f"·10{raised(Decimal(power))}"


def exact(number: float) -> str:
    """Every digit that was typed."""
    return _written(decimal_value(number).normalize(), largest=12)


def as_typed(number: float) -> str:
    """For a field: it reads back as the very same number."""
    return repr(number).removesuffix(".0").replace(".", get_format("DECIMAL_SEPARATOR"))


def significant(number: float | None, digits: int = 4) -> str:
    """Zeros at the end are kept only where digits were rounded off."""
    if number is None:
        return NOTHING
    rounded = round_to_digits(number, digits) if number else Decimal(0)
    return _written(rounded.normalize() if rounded == Decimal(f"{number:.11e}") else rounded)


def at_most(number: float, digits: int) -> str:
    """Cut, not rounded, so that a limit is never shown looser than it is."""
    return _written(Context(digits, ROUND_DOWN).plus(Decimal(f"{number:.11e}")).normalize())


def stated(expanded: float, rounding: Rounding) -> str:
    return _written(round_uncertainty(expanded, rounding)) if expanded else "0"


def _uncertainty_digits(number: float) -> int:
    digits = Decimal(f"{number:.11e}").normalize().as_tuple().digits
    return 3 if digits[0] <= 2 or len(digits) <= 3 else 2


def uncertainty(number: float | None) -> str:
    """Two digits; three where the first is 1 or 2, or where three are all there is."""
    return NOTHING if number is None else significant(number, _uncertainty_digits(number))


def estimate(value: float | None, u: float | None) -> str:
    """A calculated value, down to the last digit that is shown of its uncertainty."""
    if value is None:
        return NOTHING
    if not u:
        return significant(value, 10)
    full = decimal_value(value)
    place = max(last_place(round_to_digits(u, _uncertainty_digits(u))), last_place(full))
    return _written(round_at(full, place), largest=12)


def at_step(value: float, step: float) -> str:
    """A tick of an axis, down to the digit in which its neighbours differ."""
    return _written(round_at(decimal_value(value), decimal_value(step).adjusted()), largest=9)


def places(number: float | None, count: int) -> str:
    return NOTHING if number is None else local(f"{round_at(decimal_value(number), -count):f}")


def dof(number: float | None) -> str:
    if number is None:
        return "∞"
    if number >= 1000:
        return significant(number, 3)
    # Cut, not rounded: t is taken at the whole part, and 9.96 must not read as 10.
    return exact(int(number * 10 + 1e-7) / 10)


def count(number: int) -> str:
    return f"{number:,}".replace(",", "\u00a0") if number >= 10_000 else str(number)


def with_unit(text: str, unit: str) -> str:
    return f"{text}\u00a0{unit}" if unit else text
