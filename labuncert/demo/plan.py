"""The keys of laboratory.yaml, which says what the demonstration holds."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from budgets.engine.json_data import JsonDict


class DemoExample(TypedDict):
    """A procedure with its evidence and its budget."""

    procedure: dict[str, str | int | bool]
    status: Literal["draft", "submitted", "approved"]
    studies: NotRequired[list[JsonDict]]
    made_up_year: NotRequired[bool]
    # One of these two: a file under budgets/, or the answers with which the budget is drafted from the evidence.
    budget: NotRequired[str]
    drafting: NotRequired[JsonDict]


class DemoPlan(TypedDict):
    """The whole file."""

    laboratory: JsonDict
    # Full names, by role.
    accounts: dict[str, str]
    # The code of a procedure.
    misses_a_round: str
    examples: list[DemoExample]
