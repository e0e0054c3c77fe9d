"""What a module in `kinds/` declares."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from budgets.engine.messages import Message
from budgets.engine.studies.result import StudyResult
from budgets.engine.studies.study import Study

StudyT = TypeVar("StudyT", bound=Study)
ResultT = TypeVar("ResultT", bound=StudyResult)

# The place of a kind that states none. Kinds with the same place stand in the order of their names.
LAST = 1000


@dataclass(frozen=True, kw_only=True)
class Kind(Generic[StudyT, ResultT]):
    """A kind of study. Its traits are on its class of keys: see `Study`."""

    # As a document's `kind`, and the module, spell it.
    name: str
    # Where it stands in messages and in the schema, the lowest first.
    place: int = LAST
    keys: type[StudyT]
    result: type[ResultT]
    calculate: Callable[[StudyT], ResultT]
    # By their codes, the texts of the warnings that are this kind's alone: those to decide, and the notes.
    to_decide: Mapping[str, Message] = field(default_factory=dict)
    notes: Mapping[str, Message] = field(default_factory=dict)
