"""The keys by which a component rests on evidence: a certificate, a link to a record, and how a bias is treated."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from budgets.engine.document.fields import (
    Count,
    Flag,
    Level,
    NonNegative,
    Number,
    Positive,
    RefusedError,
    Section,
    Size,
    Text,
    at_most,
)
from budgets.engine.messages import Message as _


class CertifiedUncertainty(Section):
    """At the point `low`, over the range from `low` to `high`, or with neither, everywhere."""

    low: Number | None = None
    high: Number | None = None
    expanded: NonNegative
    k: Positive
    relative: Flag = False

    @model_validator(mode="after")
    def _is_a_point_or_a_range(self) -> Self:
        if self.high is not None and (self.low is None or self.low > self.high):
            raise RefusedError(_("A range is two numbers: its low end, and then its high end."), "high")
        return self


class Certificate(Section):
    unit: Text = ""
    entries: Annotated[list[CertifiedUncertainty], Field(min_length=1), at_most(1000)]
    # The reading at which it is used, where that is not the input's own value.
    at: Level | None = None

    @model_validator(mode="after")
    def _says_where_each_holds(self) -> Self:
        if len(self.entries) > 1 and any(entry.low is None for entry in self.entries):
            raise RefusedError(_("With several uncertainties, each needs its point or its range."), "entries")
        return self


class Bias(Section):
    """QUAM 7.16."""

    treatment: Literal["correct", "neglect", "include", "report"] | None = None
    reason: Text = ""


class Link(Section):
    """Which record of a register the data came from. The register fills the data in; the engine only reads them."""

    kind: Literal["study", "qc", "rounds", "certificate"]
    id: Count | None = None
    ids: Annotated[list[Count], at_most(1000)] = Field(default_factory=list)
    since: Text = ""
    until: Text = ""
    # Keys of the study or the certificate that this use replaces.
    set: dict[str, Any] = Field(default_factory=dict)
    # Written by the register: what the record was called, and what tells it from those of another register.
    label: Text = ""
    stamp: Text = ""
    version: Count | None = None
    has_expired: Flag = False

    @model_validator(mode="after")
    def _names_its_records(self) -> Self:
        if self.kind != "rounds":
            self.require("id")
        elif not self.ids:
            raise RefusedError(_("At least one item is needed."), "ids")
        return self


class BudgetLink(Section):
    """The budget that an input is taken from. The register writes the input's value and components."""

    id: Count
    revision: Count | None = None
    label: Text = ""
    stamp: Text = ""
    # The numbers of the revisions behind it, at any remove.
    rests_on: list[Text] = Field(default_factory=list)
    # By the id of a component that stands for several correlated sources: their ids.
    merged: dict[Text, list[Text]] = Field(default_factory=dict)
    is_nonlinear: Flag = False


class Capability(Section):
    """The least expanded uncertainty that a calibration laboratory may state: its CMC (RI 4.1)."""

    unit: Text = ""
    # A number, or a formula in the level x.
    expanded: Size | None = None
    entries: Annotated[list[CertifiedUncertainty], Field(min_length=1), at_most(1000)] | None = None
    source: Text = ""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.expanded is None) == (self.entries is None):
            raise RefusedError(_("Give only one of: {keys}.", keys="expanded, entries"), "expanded")
        return self
