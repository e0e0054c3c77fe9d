"""Warnings about a calibration line."""

from budgets.engine.messages import Message
from budgets.engine.messages import Message as _

TO_DECIDE: dict[str, Message] = {
    "curvature": _("The points bend away from a straight line by more than chance explains. Narrow the range."),
    "intercept_needed": _("The points miss the origin by more than chance explains. Use a line with an intercept."),
    "weights_needed": _("The scatter of the signals grows with the level. Use weights, or stronger ones."),
    "weights_too_strong": _("The scatter of the signals grows less than these weights assume. Use weaker ones."),
    "sample_reading_left_out": _(
        "The uncertainty of {symbol} has its calibration line, but not the scatter of the sample's own reading. "
        "Give the number of readings averaged in a result, or 0 if another component holds that scatter."
    ),
    "line_correlation_replaced": _(
        "{first} and {second} are read from one calibration line, which gives them r = {r}. "
        "The stated r is used instead. Remove it, unless they have something else in common."
    ),
    "deviation_exceeds": _("Points that deviate by more than is permitted: {count}."),
    "model_not_negligible": _(
        "Points that deviate by more than the known uncertainties explain: {count}. Use the combined approach."
    ),
}
NOTES: dict[str, Message] = {
    "few_standards": _("The line rests on {count} levels; this approach needs at least {needed}."),
    "calibration_not_accepted": _("Calibrations that are left out for a deviation above the permitted: {count}."),
}
