"""The CMC that a budget gives (RI 4.1), in the form of a document's `cmc`."""

from typing import NotRequired

from typing_extensions import TypedDict


class CapabilityEntryResult(TypedDict):
    """The least U at one value."""

    low: float
    expanded: float
    k: float


class CapabilityResult(TypedDict):
    """One figure, or for a budget with points, a table."""

    unit: str
    expanded: NotRequired[float]
    entries: NotRequired[list[CapabilityEntryResult]]
