"""The keys of a calibration line."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, PlainValidator, TypeAdapter, model_validator

from budgets.engine import limits
from budgets.engine.document.fields import (
    Flag,
    NonNegative,
    Number,
    Positive,
    RefusedError,
    Section,
    Whole,
    at_most,
)
from budgets.engine.json_data import Json
from budgets.engine.messages import Message as _
from budgets.engine.studies.lists import Pairs
from budgets.engine.studies.study import Study


class SlopingLimit(Section):
    g: Number
    d: Number


_ONE_LIMIT = TypeAdapter[float](Positive)
_A_LIMIT_EACH = TypeAdapter[list[float]](list[Positive])


def _permitted(data: Json) -> float | list[float] | SlopingLimit:
    if isinstance(data, dict):
        return SlopingLimit.model_validate(data)
    return _A_LIMIT_EACH.validate_python(data) if isinstance(data, list) else _ONE_LIMIT.validate_python(data)


class Calibration(Study):
    points: Pairs | None = None
    # Several calibrations of one method, in place of `points`.
    calibrations: Annotated[list[Pairs], Field(min_length=1), at_most(1000)] | None = None
    line: Literal["linear", "proportional"] = "linear"
    weights: Literal["none", "1/sqrt(x)", "1/x", "1/x^1.5", "1/x^2"] = "none"
    approach: Literal["experimental", "combined", "calculated", "normative"] = "experimental"
    u_x: NonNegative | None = None
    u_x_relative: NonNegative | None = None
    u_y: NonNegative | None = None
    u_y_relative: NonNegative | None = None
    max_deviation: Annotated[float | list[float] | SlopingLimit, PlainValidator(_permitted)] | None = None
    signals: Annotated[list[Number], Field(min_length=1)] | None = None
    at: Number | None = None
    # As a component: work at the input's value.
    at_value: Flag = False
    standard_additions: Flag = False
    # How many readings of the sample a result is the mean of; 0 where another component holds their scatter.
    mean_of: Annotated[Whole, Field(ge=0, le=limits.OBSERVATIONS)] | None = None

    EXCLUSIVE: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("points", "calibrations"),
        ("u_x", "u_x_relative"),
        ("u_y", "u_y_relative"),
        ("signals", "at", "at_value", "standard_additions"),
    )
    NEEDS: ClassVar[dict[str, tuple[str, ...]]] = {
        "combined": ("u_x_relative", "u_x"),
        "calculated": ("u_y_relative", "u_y"),
        "normative": ("max_deviation",),
    }

    @property
    def follows_value(self) -> bool:
        return self.at_value

    @property
    def fits_its_scatter(self) -> bool:
        """Its approach takes the scatter from the points, and not from stated figures."""
        return self.approach in ("experimental", "combined")

    def is_type_a(self, dof: float | None) -> bool:
        return self.fits_its_scatter

    def has(self, key: str) -> bool:
        return getattr(self, key) is not None and getattr(self, key) is not False

    @property
    def is_read(self) -> bool:
        """Whether it says at which level the line is used."""
        return any(map(self.has, ("signals", "at", "at_value", "standard_additions")))

    @property
    def sample_readings(self) -> int | None:
        """None where the document does not say."""
        return len(self.signals) if self.mean_of is None and self.signals else self.mean_of

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        for keys in self.EXCLUSIVE:
            given = list(filter(self.has, keys))
            if len(given) > 1:
                raise RefusedError(_("Give only one of: {keys}.", keys=", ".join(given)), given[1])
        for keys in (self.EXCLUSIVE[0], self.NEEDS.get(self.approach, ())):
            if keys and not any(map(self.has, keys)):
                raise RefusedError(_("One of these is required: {keys}.", keys=", ".join(keys)), keys[0])
        if self.standard_additions and self.line != "linear":
            raise RefusedError(_("Standard additions need a line with an intercept."), "line")
        if self.standard_additions and self.mean_of:
            raise RefusedError(_("With standard additions, the sample's readings are among the points."), "mean_of")
        if isinstance(self.max_deviation, list) and len(self.max_deviation) != len(self.points or ()):
            raise RefusedError(_("Give one permitted deviation for each point."), "max_deviation")
        return self
