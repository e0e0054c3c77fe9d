"""Data of no fixed shape, such as a document that has not been validated yet."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

# To read, or to write out whole. What is changed in place is a `JsonDict`.
Json: TypeAlias = Mapping[str, "Json"] | Sequence["Json"] | str | float | bool | None
JsonDict: TypeAlias = dict[str, Json]


def elements(value: Json) -> Sequence[Json]:
    """Those of a list. An empty field has none."""
    return value if isinstance(value, Sequence) else ()
