"""An input at another level of the range, with the components that depend on the level following it."""

from budgets.engine.document.budget import Input
from budgets.engine.document.component import Component
from budgets.engine.studies.kinds.calibration import Calibration


def at_level(item: Input, value: float) -> Input:
    """The input as it would be for a sample of this value, read as many times and on the same line."""
    return item.model_copy(update={"value": value, "components": list(map(_following_value, item.components))})


def _following_value(component: Component) -> Component:
    if component.observations:
        # With `mean_of`, a series lends its scatter to the value, which then need not be its mean.
        return component.model_copy(update={"mean_of": component.mean_of or len(component.observations)})
    study = component.study
    if isinstance(study, Calibration) and study.is_read and not component.relative:
        # Standard additions stay so: the same additions, with the same scatter, to a sample of another content.
        changes = {"signals": None, "at": None, "at_value": True, "mean_of": study.sample_readings}
        return component.model_copy(update={"study": study.model_copy(update=changes)})
    return component
