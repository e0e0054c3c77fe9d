"""A row that has been read, and its values by their types.

Its keys are those of a layout, and each kind of study brings its own layout. So no one `TypedDict` can list them.
"""

from typing import TypeAlias

# What a column that repeats gives, with None for an empty cell.
Repeats: TypeAlias = list[float | None]
# A date is a text, as 2026-03-31. A row has no key for an empty cell.
Row: TypeAlias = dict[str, str | float | Repeats]


def number_in(row: Row, key: str) -> float:
    value = row[key]
    if isinstance(value, str | list):
        raise TypeError(f"{key} is not a column of numbers")
    return value


def text_in(row: Row, key: str) -> str:
    """It is empty where the cell was."""
    value = row.get(key, "")
    if not isinstance(value, str):
        raise TypeError(f"{key} is not a column of texts or dates")
    return value


def repeats_in(row: Row, key: str) -> Repeats:
    value = row[key]
    if not isinstance(value, list):
        raise TypeError(f"{key} is not a column that repeats")
    return value
