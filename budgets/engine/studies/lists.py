"""The lists of numbers that several kinds of study take."""

from collections.abc import Sized
from typing import Annotated, Self, TypeVar

from pydantic import AfterValidator, Field, model_validator

from budgets.engine import limits
from budgets.engine.document.fields import Count, NonNegative, Number, RefusedError, Section, Series, at_most
from budgets.engine.messages import Message as _

Items = TypeVar("Items", bound=Sized)


def exactly_two(items: Items) -> Items:
    if len(items) != 2:
        raise RefusedError(_("Exactly two items are needed here."))
    return items


def at_least(count: int) -> AfterValidator:
    def check(items: Items) -> Items:
        if len(items) < count:
            raise RefusedError(_("At least {least} items are needed here.", least=count))
        return items

    return AfterValidator(check)


Pair = Annotated[list[Number], AfterValidator(exactly_two)]
Pairs = Annotated[list[Pair], at_most(limits.OBSERVATIONS // 2)]


class Sample(Section):
    """A series: its values, or their summary."""

    values: Series | None = None
    mean: Number | None = None
    s: NonNegative | None = None
    n: Annotated[Count, Field(ge=2)] | None = None

    @model_validator(mode="after")
    def _is_values_or_summary(self) -> Self:
        given = [key for key in ("mean", "s", "n") if getattr(self, key) is not None]
        if (self.values is None) == (not given):
            raise RefusedError(_("Give the values, or their mean, s and n, but not both."), "values")
        if given:
            self.require("mean", "s", "n")
        return self
