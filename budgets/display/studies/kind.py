"""What a module in `kinds/` declares."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Literal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.display.studies import data_rows
from budgets.display.studies.data_rows import DataRow
from budgets.display.studies.keys import Key
from budgets.display.studies.table import StudyTable
from budgets.display.studies.working import CalculatedStudy, Working
from budgets.display.topics.topic import Topic
from budgets.engine.studies.kind import LAST, Kind, ResultT, StudyT

_SAMPLING = _("Sampling")

# The list of the drafting form in which a study is offered. Those of sampling come first among the further effects.
# The first of the others is chosen at the start, as is the first of sampling where the procedure includes that.
Role = Literal["precision", "bias", "sampling", "further"]
# What an approach to drafting chooses by itself: the precision of QUAM A4 or of Nordtest, Nordtest's bias, or the
# check of bias beside a collaborative study.
Need = Literal["precision", "long_term_precision", "bias", "check_of_bias"]


@dataclass(frozen=True, kw_only=True)
class DraftingPart:
    """The part of a kind in a budget that is drafted from a procedure's data."""

    role: Role
    # Where it stands in that list, the lowest first.
    place: int = LAST
    # The needs that it meets, each with its rank. Of the studies at hand, an approach takes the lowest.
    meets: Mapping[Need, int] = field(default_factory=dict)
    # The name of its input, as an effect of sampling or a further one.
    input_name: StrOrPromise = _SAMPLING
    # Keys that the budget sets, whatever the record has.
    keys: Mapping[str, str] = field(default_factory=dict)
    # Its data may be taken as relative or as absolute, so the budget sets its key `relative`.
    has_free_scale: bool = False
    # When it gives the scatter within a run by itself. That alone falls in a mean of one run's results.
    can_be_averaged: Literal["never", "from_one_run", "always"] = "never"


@dataclass(frozen=True, kw_only=True)
class KindDisplay(Generic[StudyT, ResultT]):
    """How a kind of study is named, entered and shown."""

    kind: Kind[StudyT, ResultT]
    # Where it stands on the page of kinds, the lowest first.
    place: int = LAST
    name: StrOrPromise
    # What a person has to have, and how its table looks.
    hint: StrOrPromise
    # Those of its keys that its table does not give. Its form is made of them.
    keys: Mapping[str, Key] = field(default_factory=dict)
    # Whether its form asks for a unit.
    has_unit: bool = True
    # From its keys and result to its verdict, figures, arithmetic and picture.
    working: Callable[[CalculatedStudy[StudyT, ResultT]], Working]
    # Other ways of treating the same data, which its page compares.
    alternatives: Callable[[StudyT], Topic] | None = None
    # `values_table` makes one of one column, and `pairs_table` of two. None where it is entered by its keys alone.
    table: StudyTable[StudyT] | None = None
    # Its data as a report prints them, and the headings of their figures where those are not all results.
    data: Callable[[StudyT], list[DataRow]] = data_rows.of_values
    data_headings: Sequence[StrOrPromise] = ()
    # None where drafting does not offer it.
    drafting: DraftingPart | None = None

    def __post_init__(self) -> None:
        if self.table and self.table.keys != ("values",) and self.data is data_rows.of_values:
            raise TypeError(f"{self.kind.name}: give `data`, or a report would leave out the study's data")
