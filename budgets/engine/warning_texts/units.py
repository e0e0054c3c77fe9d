"""Warnings about units."""

from budgets.engine.messages import Message
from budgets.engine.messages import Message as _

TO_DECIDE: dict[str, Message] = {
    "dimension": _("{term} is in {unit}, where {other} is expected. Check the formula, or have the units converted."),
    "converted_twice": _(
        "Units seem to be converted twice in {term}: automatically, and by the formula's own number ({numbers}). "
        "Remove that number (for 100 − W write 1 − W), or choose that units are labels. "
        "If it is a true quantity, such as a dilution, enter it through inputs with units."
    ),
    "other_quantity": _(
        "{term} has a value in {unit}, which is taken as one in {other}. These are different quantities. "
        "Check that the formula has the molar masses or densities that lead from one to the other."
    ),
    "absolute_temperature": _(
        "{term} is multiplied or divided as an absolute temperature, in kelvins. If it is a difference, give it in Δ°C."
    ),
    "temperature_difference": _("{term} is taken as a difference of temperatures, so 273.15 is not subtracted."),
}
NOTES: dict[str, Message] = {}
