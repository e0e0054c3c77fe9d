"""The keys of the fifteen kinds of study."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from budgets.engine.document.calibration import Calibration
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
    not_a_choice,
)
from budgets.engine.document.study_base import Pair, Pairs, Sample, Study, at_least, exactly_two
from budgets.engine.messages import Message as _

_LEAST_VARIOGRAM = 10
NO_RELATIVE_BIAS = _("Biases cannot be relative where the assigned values reach zero. Take them as absolute.")


class Replicates(Study, Sample):
    mean_of: Count | None = None
    relative: Flag = False


class Duplicates(Study):
    pairs: Annotated[Pairs, at_least(2)]
    relative: Flag = False
    # If it is left out: from the differences, unless they lean to one side.
    estimate: Literal["differences", "pooled"] | None = None


class Anova(Study):
    groups: Annotated[list[Annotated[list[Number], Field(min_length=1)]], at_least(2)]
    part: Literal["total", "within", "between"] = "total"
    mean_of: Count = 1
    relative: Flag = False

    @model_validator(mode="after")
    def _has_replicates(self) -> Self:
        if max(map(len, self.groups)) < 2:
            raise RefusedError(_("At least one group needs two results or more."), "groups")
        return self


class Recovery(Study, Sample):
    estimate: Literal["mean", "rms"] = "mean"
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


class Sampling(Study):
    targets: Annotated[list[Annotated[list[Pair], AfterValidator(exactly_two)]], at_least(2)]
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
    values: Annotated[Series, at_least(_LEAST_VARIOGRAM)]


class Round(Section):
    label: Text = ""
    result: Number
    assigned: Number
    u_assigned: NonNegative | None = None
    s_R: NonNegative | None = None  # noqa: N815
    participants: Count | None = None
    sigma_pt: Positive | None = None
    u_lab: NonNegative | None = None


class Proficiency(Study):
    rounds: Annotated[list[Round], Field(min_length=1)]
    # If it is left out: relative, unless the assigned values or the unit rule that out.
    scale: Literal["relative", "absolute"] | None = None

    @model_validator(mode="after")
    def _has_a_scale_that_fits(self) -> Self:
        for index, entry in enumerate(self.rounds if self.scale == "relative" else ()):
            if entry.assigned == 0 or (entry.assigned > 0) != (self.rounds[0].assigned > 0):
                raise RefusedError(NO_RELATIVE_BIAS, f"rounds.{index}.assigned")
        return self


class Control(Study):
    values: Series
    centre: Number | None = None
    sigma: Positive | None = None
    relative: Flag = False


class Level(Study):
    points: Annotated[Pairs, at_least(2)]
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
