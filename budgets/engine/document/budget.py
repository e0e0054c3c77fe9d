"""The keys of a budget."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from budgets.engine import limits
from budgets.engine.document.component import Component
from budgets.engine.document.fields import (
    Number,
    Positive,
    Probability,
    RefusedError,
    Section,
    Symbol,
    Text,
    Whole,
    at_most,
)
from budgets.engine.document.stating import DEFAULT_PROBABILITY, Rounding
from budgets.engine.messages import Message as _

DEFAULT_TRIALS = 10**6


class Measurand(Section):
    symbol: Symbol
    name: Text = ""
    unit: Text = ""


class Description(Section):
    """Texts for the report; none enters the calculation."""

    method: Text = ""
    scheme: Text = ""
    equipment: Text = ""
    conditions: Text = ""
    sampling: Text = ""
    independence: Text = ""


class Input(Section):
    symbol: Symbol
    value: Number | None = None
    name: Text = ""
    unit: Text = ""
    source: Text = ""
    sensitivity: Number | None = None
    components: list[Component] = Field(default_factory=list)

    @model_validator(mode="after")
    def _has_a_value(self) -> Self:
        series = sum(component.observations is not None for component in self.components)
        if self.value is None and series == 0:
            raise RefusedError(_("Give a value, or observations to take the mean of."), "value")
        if self.value is None and series > 1:
            raise RefusedError(_("There are several series of observations, so give the value to use."), "value")
        return self


class Correlation(Section):
    between: Annotated[list[Symbol], at_most(limits.INPUTS)]
    r: Annotated[Number, Field(ge=-1, le=1)] | None = None
    origin: Literal["observations"] | None = Field(None, alias="from")
    source: Text = ""

    @model_validator(mode="after")
    def _is_stated_or_observed(self) -> Self:
        if len(set(self.between)) < max(2, len(self.between)):
            raise RefusedError(_("Name at least two inputs, each of them once."), "between")
        if (self.r is None) == (self.origin is None):
            raise RefusedError(_("Give a coefficient r, or take it from paired observations, but not both."), "r")
        if self.r is not None and len(self.between) > 2:
            raise RefusedError(_("A coefficient r ties exactly two inputs."), "between")
        return self


class Coverage(Section):
    probability: Probability = DEFAULT_PROBABILITY
    rule: Literal["auto", "normal", "student", "rectangular", "monte_carlo", "fixed"] = "auto"
    k: Positive | None = None

    @model_validator(mode="after")
    def _k_goes_with_fixed(self) -> Self:
        if self.rule == "fixed" and self.k is None:
            raise RefusedError(_("This value is required."), "k")
        if self.k is not None and self.rule not in ("auto", "fixed"):
            raise RefusedError(_("This rule calculates k. Remove k, or choose the fixed rule."), "k")
        return self


def _within_trial_limit(trials: int) -> int:
    if trials > limits.TRIALS:
        raise RefusedError(_("At most {most} trials are allowed.", most=limits.TRIALS), code="limit")
    return trials


class MonteCarlo(Section):
    trials: Annotated[Whole, Field(ge=10), AfterValidator(_within_trial_limit)] = DEFAULT_TRIALS
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    digits: Annotated[Whole, Field(ge=1, le=6)] = 1
    sampling: Literal["random"] = "random"


class Budget(Section):
    format: Literal["labuncert/1"]
    kind: Literal["budget"]
    title: Text = ""
    description: Description = Description()
    measurand: Measurand
    model: Annotated[list[Text], Field(min_length=1), at_most(limits.EQUATIONS)]
    inputs: Annotated[list[Input], Field(min_length=1), at_most(limits.INPUTS)]
    correlations: list[Correlation] = Field(default_factory=list)
    coverage: Coverage = Coverage()
    rounding: Rounding = Rounding()
    monte_carlo: MonteCarlo | None = None
    units: Literal["labels"] = "labels"
