"""The keys that every study has, and the traits by which a budget knows how to use it."""

from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from budgets.engine import limits
from budgets.engine.document.fields import RefusedError, Section, Text
from budgets.engine.json_data import Json
from budgets.engine.messages import Message as _

# What two studies can both hold, so that a budget of the two would count it twice.
Effect = Literal["repeatability", "sampling", "laboratory's bias", "method's bias"]


def _count_numbers(data: Json) -> int:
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
    """A kind's subclass adds its own keys, and states those of the traits below in which it differs.

    A trait in capitals holds for the whole kind. One that is a property may depend on a study's keys.
    """

    format: Literal["labuncert/1"] | None = None
    kind: str
    title: Text = ""
    unit: Text = ""
    about: About = About()
    # For the report: what a person took out of the data, and why.
    left_out: list[LeftOut] = Field(default_factory=list)

    # Its u is a fraction of the value, with no `relative` key to say so.
    ALWAYS_RELATIVE: ClassVar[bool] = False
    # Its results are themselves fractions, as recoveries are. They have no unit, and are shown in per cent.
    IS_FRACTION: ClassVar[bool] = False
    # Its u is fitted to results, so it is of type A even where it has no degrees of freedom.
    IS_FITTED: ClassVar[bool] = False
    # Its u is the laboratory's precision. That depends on what was allowed to vary, so a record must say what was.
    IS_PRECISION: ClassVar[bool] = False
    # Its u holds what changes between laboratories, and so between runs too.
    IS_REPRODUCIBILITY: ClassVar[bool] = False
    # Its value is a bias, to correct for, neglect, include or report. Its result is a `BiasStudyResult`.
    IS_BIAS: ClassVar[bool] = False
    # It may also measure the effect of a factor, so a budget lists it as a bias only where a component treats it.
    MAY_BE_NO_BIAS: ClassVar[bool] = False

    @property
    def is_relative(self) -> bool:
        """Its u is a fraction of the value."""
        return getattr(self, "relative", self.ALWAYS_RELATIVE)

    @property
    def effects(self) -> set[Effect]:
        """Those that its u holds."""
        return {"repeatability"} if self.IS_PRECISION else set()

    @property
    def follows_value(self) -> bool:
        """As a component, it is calculated with its key `at` set to the input's value."""
        return False

    @property
    def gives_a_difference(self) -> bool:
        """Of a bias: its value is 0 where there is no bias. Otherwise it is a ratio, and 1.

        A ratio must also be relative or `IS_FRACTION`, and a difference must be neither.
        """
        return False

    @property
    def includes_bias(self) -> bool:
        """Its u holds the bias that it found. Its result is a `BiasStudyResult`."""
        return getattr(self, "include_bias", False)

    @property
    def must_include_bias_itself(self) -> bool:
        """Of a bias: a budget that includes it sets the key `include_bias`, and does not add it in quadrature."""
        return False

    def is_type_a(self, dof: float | None) -> bool:
        """Whether u comes from the laboratory's own results (GUM 4.2). `dof` is that of the study's result."""
        return self.IS_FITTED or bool(dof)

    @model_validator(mode="after")
    def _traits_agree(self) -> Self:
        """A drafted budget divides by a relative bias and subtracts any other, so a mismatch gives a wrong value."""
        if self.IS_BIAS and self.gives_a_difference == (self.IS_FRACTION or self.is_relative):
            name = type(self).__name__
            raise TypeError(
                f"{name}: a bias either `gives_a_difference`, or is a ratio that is relative or IS_FRACTION"
            )
        return self

    @model_validator(mode="before")
    @classmethod
    def _is_within_the_limit(cls, data: Json) -> Json:
        tables = [value for value in data.values() if isinstance(value, list)] if isinstance(data, dict) else []
        if any(_count_numbers(table) > limits.OBSERVATIONS for table in tables):
            raise RefusedError(_("A study holds at most {most} values.", most=limits.OBSERVATIONS), code="limit")
        return data
