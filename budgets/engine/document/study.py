"""The keys of the fifteen kinds of study."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, TypeAdapter, model_validator

from budgets.engine import limits
from budgets.engine.document.fields import (
    Count,
    Flag,
    NonNegative,
    Number,
    Positive,
    RefusedError,
    Section,
    Series,
    Text,
    at_most,
    not_a_choice,
)
from budgets.engine.messages import Message as _

_LEAST_VARIOGRAM = 10


def _two(items: list[Any]) -> list[Any]:
    if len(items) != 2:
        raise RefusedError(_("Exactly two items are needed here."))
    return items


def _at_least(count: int) -> AfterValidator:
    def check(items: list[Any]) -> list[Any]:
        if len(items) < count:
            raise RefusedError(_("At least {least} items are needed here.", least=count))
        return items

    return AfterValidator(check)


Pair = Annotated[list[Number], AfterValidator(_two)]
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


class Replicates(Study, Sample):
    mean_of: Count | None = None
    relative: Flag = False


class Duplicates(Study):
    pairs: Annotated[Pairs, _at_least(2)]
    relative: Flag = False


class Anova(Study):
    groups: Annotated[list[Annotated[list[Number], Field(min_length=1)]], _at_least(2)]
    part: Literal["total", "within", "between"] = "total"
    mean_of: Count = 1
    relative: Flag = False

    @model_validator(mode="after")
    def _has_replicates(self) -> Self:
        if max(map(len, self.groups)) < 2:
            raise RefusedError(_("At least one group needs two results or more."), "groups")
        return self


class Recovery(Study, Sample):
    include_bias: Flag = False


class Comparison(Study):
    a: Sample
    b: Sample
    u_reference: NonNegative = 0.0

    @model_validator(mode="before")
    @classmethod
    def _takes_bare_lists(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return data | {key: {"values": data[key]} for key in "ab" if isinstance(data.get(key), list)}


class ReferenceMaterial(Study, Sample):
    certified: Number
    u_certified: NonNegative
    relative: Flag = False
    include_bias: Flag = False


class Collaborative(Study):
    s_R: NonNegative  # noqa: N815 ISO 5725 tells s_R from s_r by the letter's case
    s_r: Positive | None = None
    s_lab: NonNegative | None = None
    n_lab: Annotated[Count, Field(ge=2)] | None = None
    relative: Flag = False

    @model_validator(mode="after")
    def _can_be_checked(self) -> Self:
        if self.s_lab is not None or self.n_lab:
            self.require("s_r", "s_lab", "n_lab")
        if (self.s_r or 0) > self.s_R:
            raise RefusedError(_("Repeatability cannot be worse than reproducibility."), "s_r")
        return self


class Inhomogeneity(Study):
    portions: Count
    fraction: Annotated[Number, Field(ge=0, le=1)]
    level_1: NonNegative
    level_2: NonNegative


class SlopingLimit(Section):
    g: Number
    d: Number


_ONE_LIMIT, _A_LIMIT_EACH = TypeAdapter[float](Positive), TypeAdapter[list[float]](list[Positive])


def _permitted(data: Any) -> float | list[float] | SlopingLimit:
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

    def has(self, key: str) -> bool:
        return getattr(self, key) is not None and getattr(self, key) is not False

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        for keys in self.EXCLUSIVE:
            if len(given := list(filter(self.has, keys))) > 1:
                raise RefusedError(_("Give only one of: {keys}.", keys=", ".join(given)), given[1])
        for keys in (self.EXCLUSIVE[0], self.NEEDS.get(self.approach, ())):
            if keys and not any(map(self.has, keys)):
                raise RefusedError(_("One of these is required: {keys}.", keys=", ".join(keys)), keys[0])
        if self.standard_additions and self.line != "linear":
            raise RefusedError(_("Standard additions need a line with an intercept."), "line")
        if isinstance(self.max_deviation, list) and len(self.max_deviation) != len(self.points or ()):
            raise RefusedError(_("Give one permitted deviation for each point."), "max_deviation")
        return self


class Sampling(Study):
    targets: Annotated[list[Annotated[list[Pair], AfterValidator(_two)]], _at_least(2)]
    part: Literal["measurement", "sampling"] = "measurement"
    estimate: Literal["classical", "robust"] = "classical"
    relative: Flag = False


class Gy(Study):
    shape: Positive
    size_distribution: Positive
    liberation: Annotated[Number, Field(ge=0, le=1)]
    diameter: Positive
    content: Positive
    content_in_particles: Positive
    density_particles: Positive
    density_matrix: Positive
    sample_mass: Positive
    lot_mass: Positive

    @model_validator(mode="after")
    def _parts_are_within_wholes(self) -> Self:
        if self.content > self.content_in_particles:
            raise RefusedError(_("The content in the lot cannot exceed that in the particles."), "content")
        if self.sample_mass > self.lot_mass:
            raise RefusedError(_("The sample cannot be heavier than the lot."), "sample_mass")
        return self


class Variogram(Study):
    values: Annotated[Series, _at_least(_LEAST_VARIOGRAM)]


class Round(Section):
    label: Text = ""
    result: Number
    assigned: Number
    u_assigned: NonNegative | None = None
    s_R: NonNegative | None = None  # noqa: N815
    participants: Count | None = None
    sigma_pt: Positive | None = None
    u_lab: NonNegative | None = None

    @model_validator(mode="after")
    def _has_an_assigned_value(self) -> Self:
        if self.assigned == 0:
            raise RefusedError(_("A bias cannot be relative to an assigned value of zero."), "assigned")
        if self.u_assigned is None and (self.s_R is None or not self.participants):
            message = _("Give the u of the assigned value, or s_R with the number of participants.")
            raise RefusedError(message, "u_assigned")
        return self


class Proficiency(Study):
    rounds: Annotated[list[Round], Field(min_length=1)]


class Control(Study):
    values: Series
    centre: Number | None = None
    sigma: Positive | None = None
    relative: Flag = False


class Level(Study):
    points: Annotated[Pairs, _at_least(2)]
    form: Literal["quadrature", "linear"] = "quadrature"
    at: Number | None = None

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        for index, (_x, u) in enumerate(self.points):
            if u < 0:
                raise RefusedError(_("An uncertainty cannot be negative."), f"points.{index}.1")
        if len({abs(x) for x, _u in self.points}) < 2:
            raise RefusedError(_("To fit u against level, add points at two levels or more."), "points")
        return self


STUDIES: dict[str, type[Study]] = {
    "replicates": Replicates,
    "duplicates": Duplicates,
    "anova": Anova,
    "recovery": Recovery,
    "comparison": Comparison,
    "reference_material": ReferenceMaterial,
    "collaborative": Collaborative,
    "inhomogeneity": Inhomogeneity,
    "calibration": Calibration,
    "sampling": Sampling,
    "gy": Gy,
    "variogram": Variogram,
    "proficiency": Proficiency,
    "control": Control,
    "level": Level,
}


def study_of(data: Any) -> Study:
    """For a study inside a component."""
    kind = data.get("kind") if isinstance(data, dict) else None
    if not isinstance(kind, str) or kind not in STUDIES:
        raise RefusedError(not_a_choice(kind, ", ".join(STUDIES)), "kind")
    return STUDIES[kind].model_validate(data)
