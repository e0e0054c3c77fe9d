"""The keys that carry a budget across its range: its points and its scope."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from budgets.engine import limits
from budgets.engine.document.component import Component
from budgets.engine.document.fields import Number, RefusedError, Section, Symbol, Text, at_most
from budgets.engine.messages import Message as _


def _low_and_high(ends: list[float]) -> list[float]:
    if len(ends) != 2 or ends[0] > ends[1]:
        raise RefusedError(_("A range is two numbers: its low end, and then its high end."))
    return ends


Range = Annotated[list[Number], AfterValidator(_low_and_high)]


class Replacement(Section):
    value: Number | None = None
    components: list[Component] | None = None


class Point(Section):
    label: Text = ""
    inputs: dict[Text, Replacement] = Field(default_factory=dict)


class Subrange(Section):
    range: Range
    apply: Literal["constant", "relative"] = "constant"
    point: Text


class Scope(Section):
    range: Range | None = None
    matrix: Text = ""
    apply: Literal["constant", "relative", "level", "ranges", "model", "recalculate"] = "constant"
    reporting_limit: Number | None = None
    ranges: Annotated[list[Subrange], at_most(limits.POINTS)] = Field(default_factory=list)
    reading: Symbol | None = None
    # The input whose value changes with the level.
    varies: Symbol | None = None

    @model_validator(mode="after")
    def _keys_go_with_the_way(self) -> Self:
        if self.apply == "ranges" and not self.ranges:
            raise RefusedError(_("At least one item is needed."), "ranges")
        if self.apply == "recalculate" and not self.varies:
            raise RefusedError(_("Name the input that changes from sample to sample."), "varies")
        for key, way in (("ranges", "ranges"), ("reading", "model")):
            if getattr(self, key) and self.apply != way:
                raise RefusedError(_("This is used only where the budget is applied by “{way}”.", way=way), key)
        return self
