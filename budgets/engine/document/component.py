"""The keys of one component of an input's uncertainty."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from budgets.engine.document.fields import (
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
    Whole,
)
from budgets.engine.messages import Message as _

Distribution = Literal[
    "normal", "rectangular", "triangular", "arcsine", "trapezoidal", "curvilinear", "t", "lognormal", "gamma"
]
Category = Literal["method", "equipment", "environment", "object", "operator"]

_BOUNDED = (("half_width",), ("u",))
# For each kind of component, the sets of keys that may give its size.
SIZE_KEYS: dict[str, tuple[tuple[str, ...], ...]] = {
    "observations": (("observations",), ("observations", "mean_of")),
    "resolution": (("resolution",),),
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


def _latin_type(value: Any) -> Any:
    """RI writes the two types with the Cyrillic letters that look the same."""
    return value.translate(str.maketrans("АВ", "AB")) if isinstance(value, str) else value


class Component(Section):
    name: Text = ""
    source: Text = ""
    id: Text = ""
    type: Annotated[Literal["A", "B"], BeforeValidator(_latin_type)] | None = None
    category: Category | None = None
    relative: Flag = False
    dof: Dof | None = None

    observations: Series | None = None
    mean_of: Annotated[Whole, Field(ge=1, le=10**9)] | None = None
    resolution: Size | None = None
    distribution: Distribution | None = None
    u: Size | None = None
    expanded: Size | None = None
    k: Positive | None = None
    probability: Probability | None = None
    half_width: Size | None = None
    beta: Annotated[Number, Field(ge=0, le=1)] | None = None
    limit_half_width: Size | None = None

    @property
    def kind(self) -> str:
        """A key of SIZE_KEYS."""
        return self.distribution or ("resolution" if self.observations is None else "observations")

    @property
    def formulas(self) -> list[str]:
        """The sizes that are written as expressions."""
        sizes = (self.u, self.expanded, self.half_width, self.limit_half_width, self.resolution)
        return [size for size in sizes if isinstance(size, str)]

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if self.distribution is None and self.observations is None and self.resolution is None:
            raise RefusedError(_("A component needs observations, a distribution or a resolution."), "distribution")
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
        if self.distribution == "t" and self.dof is None:
            raise RefusedError(_("This value is required."), "dof")
        return self
