"""Warnings about units."""

from budgets.engine.messages import Message
from budgets.engine.messages import Message as _

TO_DECIDE: dict[str, Message] = {
    "dimension": _("{term} is in {unit}, where {other} is expected. Check the formula, or have the units converted."),
    "absolute_temperature": _(
        "{term} is multiplied or divided as an absolute temperature, in kelvins. If it is a difference, give it in Δ°C."
    ),
    "temperature_difference": _("{term} is taken as a difference of temperatures, so 273.15 is not subtracted."),
}
NOTES: dict[str, Message] = {}
