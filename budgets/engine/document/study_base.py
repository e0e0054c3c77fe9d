"""The keys that every study has, and the lists that several take."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from budgets.engine import limits
from budgets.engine.document.fields import (
    Count,
    NonNegative,
    Number,
    RefusedError,
    Section,
    Series,
    Text,
    at_most,
)
from budgets.engine.messages import Message as _


def exactly_two(items: list[Any]) -> list[Any]:
    if len(items) != 2:
        raise RefusedError(_("Exactly two items are needed here."))
    return items


def at_least(count: int) -> AfterValidator:
    def check(items: list[Any]) -> list[Any]:
        if len(items) < count:
            raise RefusedError(_("At least {least} items are needed here.", least=count))
        return items

    return AfterValidator(check)


Pair = Annotated[list[Number], AfterValidator(exactly_two)]
Pairs = Annotated[list[Pair], at_most(limits.OBSERVATIONS // 2)]


def _count_numbers(data: Any) -> int:
    return sum(map(_count_numbers, data)) if isinstance(data, list) else 1


class About(Section):
    """Where the data came from. Only `conditions` has an effect, and that on warnings alone."""

    conditions: Literal["repeatability", "intermediate"] | None = None
    dates: Text = ""
    operator: Text = ""
    matrix: Text = ""
    level: Text = ""
    notes: Text = ""


class LeftOut(Section):
    data: Text
    reason: Text


class Study(Section):
    format: Literal["labuncert/1"] | None = None
    kind: str
    title: Text = ""
    unit: Text = ""
    about: About = About()
    # For the report: what a person took out of the data, and why.
    left_out: list[LeftOut] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _is_within_the_limit(cls, data: Any) -> Any:
        tables = [own for own in data.values() if isinstance(own, list)] if isinstance(data, dict) else []
        if any(_count_numbers(table) > limits.OBSERVATIONS for table in tables):
            raise RefusedError(_("A study holds at most {most} values.", most=limits.OBSERVATIONS), code="limit")
        return data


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
        if given and (missing := [key for key in ("mean", "s", "n") if key not in given]):
            raise RefusedError(_("This value is required."), missing[0])
        return self
