"""Warnings about a calibration line."""

from budgets.engine.messages import Message
from budgets.engine.messages import Message as _

TO_DECIDE: dict[str, Message] = {
    "curvature": _("The signs of the deviations do not alternate, so the dependence may not be a straight line."),
    "weights_needed": _("The relative deviations shrink as the level rises. Try stronger weights."),
    "deviation_exceeds": _("Points that deviate by more than is permitted: {count}."),
    "model_not_negligible": _(
        "Points that deviate by more than the known uncertainties explain: {count}. Use the combined approach."
    ),
}
NOTES: dict[str, Message] = {
    "few_standards": _("The line rests on {count} levels; this approach needs at least {needed}."),
    "calibration_not_accepted": _("Calibrations that are left out for a deviation above the permitted: {count}."),
}
