"""The keys of one component of an input's uncertainty."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from budgets.engine.document.evidence import Bias, Certificate, Link
from budgets.engine.document.fields import (
    Count,
    Dof,
    Flag,
    Number,
    Positive,
    Probability,
    RefusedError,
    Section,
    Series,
    Size,
    Text,
)
from budgets.engine.json_data import Json
from budgets.engine.messages import Message as _
from budgets.engine.studies.registry import study_of
from budgets.engine.studies.study import Study

Distribution = Literal[
    "normal", "rectangular", "triangular", "arcsine", "trapezoidal", "curvilinear", "t", "lognormal", "gamma"
]
Category = Literal["method", "equipment", "environment", "object", "operator"]

_BOUNDED = (("half_width",), ("u",))
# For each kind of component, the sets of keys that may give its size.
SIZE_KEYS: dict[str, tuple[tuple[str, ...], ...]] = {
    "observations": (("observations",), ("observations", "mean_of")),
    "resolution": (("resolution",),),
    "study": (("study",),),
    "certificate": (("certificate",),),
    "normal": (("u",), ("expanded", "k"), ("expanded", "probability")),
    "rectangular": _BOUNDED,
    "triangular": _BOUNDED,
    "arcsine": _BOUNDED,
    "trapezoidal": (("half_width", "beta"),),
    "curvilinear": (("half_width", "limit_half_width"),),
    "t": (("u",),),
    "lognormal": (("u",),),
    "gamma": (("u",),),
}
_ALL_SIZE_KEYS = frozenset(key for choices in SIZE_KEYS.values() for keys in choices for key in keys)


def _latin_type(value: Json) -> Json:
    """RI writes the two types with the Cyrillic letters that look the same."""
    return value.translate(str.maketrans("АВ", "AB")) if isinstance(value, str) else value


class Component(Section):
    name: Text = ""
    source: Text = ""
    id: Text = ""
    type: Annotated[Literal["A", "B"], BeforeValidator(_latin_type)] | None = None
    category: Category | None = None
    relative: Flag = False
    # It moves against the other components of its `id`.
    negative: Flag = False
    # Written by the register, from the budget that the input is taken from.
    inherited: Flag = False
    # It belongs to the item that is calibrated, so it has no part in the CMC (RI 4.1).
    of_item: Flag = False
    # Its figures are a template's, and nobody has replaced or confirmed them.
    example: Flag = False
    dof: Dof | None = None

    observations: Series | None = None
    mean_of: Count | None = None
    resolution: Size | None = None
    distribution: Distribution | None = None
    u: Size | None = None
    expanded: Size | None = None
    k: Positive | None = None
    probability: Probability | None = None
    half_width: Size | None = None
    beta: Annotated[Number, Field(ge=0, le=1)] | None = None
    limit_half_width: Size | None = None
    study: Annotated[Study, PlainValidator(study_of, json_schema_input_type=dict[str, Any])] | None = None
    certificate: Certificate | None = None

    evidence: Link | None = None
    bias: Bias | None = None

    @property
    def kind(self) -> str:
        """A key of SIZE_KEYS."""
        given = (
            key for key in ("observations", "study", "certificate", "resolution") if getattr(self, key) is not None
        )
        return self.distribution or next(given, "")

    @property
    def formulas(self) -> list[str]:
        """The sizes that are written as expressions."""
        sizes = (self.u, self.expanded, self.half_width, self.limit_half_width, self.resolution)
        return [size for size in sizes if isinstance(size, str)]

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if not self.kind and self.evidence:
            raise RefusedError(_("This link has no data with it. Only its own register can fill them in."), "evidence")
        if not self.kind:
            message = _("A component needs observations, a distribution, a resolution, a study or a certificate.")
            raise RefusedError(message, "distribution")
        if self.bias and not (self.study and self.study.IS_BIAS):
            raise RefusedError(_("Only a recovery, a reference material or a comparison has a bias to treat."), "bias")
        given = _ALL_SIZE_KEYS & self.model_fields_set
        closest = max(SIZE_KEYS[self.kind], key=lambda keys: len(given.intersection(keys)))
        if extra := sorted(given.difference(closest)):
            raise RefusedError(
                _(
                    "“{key}” does not go with this component, which takes: {keys}.",
                    key=extra[0],
                    keys=", ".join(closest),
                ),
                extra[0],
            )
        if missing := [key for key in closest if key not in given]:
            raise RefusedError(_("This value is required."), missing[0])
        if self.certificate and self.relative:
            raise RefusedError(_("A certificate itself says whether it is relative."), "relative")
        if self.distribution == "t" and self.dof is None:
            raise RefusedError(_("This value is required."), "dof")
        return self
