"""The keys of a budget."""

from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from budgets.engine import limits
from budgets.engine.document.component import Category, Component
from budgets.engine.document.evidence import BudgetLink, Capability
from budgets.engine.document.fields import (
    Flag,
    LevelOfConfidence,
    Number,
    Positive,
    RefusedError,
    Section,
    Series,
    Symbol,
    Text,
    Whole,
    at_most,
    whole_number,
)
from budgets.engine.document.range import Point, Scope
from budgets.engine.document.stating import DEFAULT_PROBABILITY, Conformity, Rounding
from budgets.engine.json_data import Json
from budgets.engine.messages import Message, excerpt
from budgets.engine.messages import Message as _
from budgets.engine.warning_texts import TEXTS

DEFAULT_TRIALS = 10**6
_FEWEST_TRIALS = 10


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
    # What the laboratory's data, or a collaborative study, do not cover, and what is done about it.
    not_covered: Text = ""


class Input(Section):
    symbol: Symbol
    value: Number | None = None
    name: Text = ""
    unit: Text = ""
    source: Text = ""
    sensitivity: Number | None = None
    components: list[Component] = Field(default_factory=list)
    from_budget: BudgetLink | None = None
    # Its value is a template's.
    example: Flag = False

    def lacks_value(self) -> Message | None:
        series = sum(component.observations is not None for component in self.components)
        # Whether a study gives a value is known only once it is calculated.
        if self.value is not None or series == 1 or any(component.study for component in self.components):
            return None
        if series:
            return _("There are several series of observations, so give the value to use.")
        return _("Give a value, or observations to take the mean of.")

    @model_validator(mode="after")
    def _has_a_value(self) -> Self:
        if message := self.lacks_value():
            raise RefusedError(message, "value")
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


class Negligible(Section):
    """A source that was considered, and left out."""

    category: Category
    name: Text = ""
    reason: Text


class Coverage(Section):
    probability: LevelOfConfidence = DEFAULT_PROBABILITY
    rule: Literal["auto", "normal", "student", "rectangular", "monte_carlo", "fixed"] = "auto"
    k: Positive | None = None

    @model_validator(mode="after")
    def _k_goes_with_fixed(self) -> Self:
        if self.rule == "fixed" and self.k is None:
            raise RefusedError(_("This value is required."), "k")
        if self.k is not None and self.rule not in ("auto", "fixed"):
            raise RefusedError(_("This rule calculates k. Remove k, or choose the fixed rule."), "k")
        return self


def _trials(value: Json) -> int | Literal["adaptive"]:
    if value == "adaptive":
        return "adaptive"
    trials = whole_number(value)
    if trials > limits.TRIALS:
        raise RefusedError(_("At most {most} trials are allowed.", most=limits.TRIALS), code="limit")
    if trials < _FEWEST_TRIALS:
        raise RefusedError(_("The value must be at least {ge}.", ge=_FEWEST_TRIALS))
    return trials


class MonteCarlo(Section):
    trials: Annotated[int | Literal["adaptive"], PlainValidator(_trials, json_schema_input_type=int | str)] = (
        DEFAULT_TRIALS
    )
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    digits: Annotated[Whole, Field(ge=1, le=6)] = 1
    sampling: Literal["random", "sobol"] = "random"
    indices: Flag = False


class Target(Section):
    expanded: Positive | None = None
    expanded_relative: Positive | None = None

    @model_validator(mode="after")
    def _is_one_of_them(self) -> Self:
        if (self.expanded is None) == (self.expanded_relative is None):
            raise RefusedError(_("Give the target in the measurand's unit or as a fraction, but not both."), "expanded")
        return self


class Accepted(Section):
    """Why the analyst lets the warnings with this code stand."""

    code: Text
    reason: Text

    @model_validator(mode="after")
    def _names_a_warning_and_a_reason(self) -> Self:
        if self.code not in TEXTS or self.code == "example_figures":
            raise RefusedError(
                _("“{code}” is not the code of a warning that can be accepted.", code=excerpt(self.code)), "code"
            )
        if not self.reason.strip():
            raise RefusedError(_("This value is required."), "reason")
        return self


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
    units: Literal["labels", "convert"] = "labels"
    points: Annotated[list[Point], at_most(limits.POINTS)] = Field(default_factory=list)
    error_bounds: Flag = False
    scope: Scope | None = None
    target: Target | None = None
    replicates: Series | None = None
    conformity: Conformity | None = None
    cmc: Capability | None = None
    negligible: Annotated[list[Negligible], at_most(limits.POINTS)] = Field(default_factory=list)
    accepted: Annotated[list[Accepted], at_most(limits.POINTS)] = Field(default_factory=list)
