"""The rows of table Б.2."""

from collections.abc import Iterator
from typing import NamedTuple

from budgets.display.rows import Row

_MOST_ALONE, _MOST_SHOWN = 20, 1000
_LETTERS_IN_A_CELL = 40


class ObservationRow(NamedTuple):
    """One reading of a component, or several of a long series."""

    row: Row
    part: Row
    is_first: bool
    # Their places in the series, as `3` or `6–10`.
    numbers: str
    readings: str
    is_cut_after: bool


def observation_rows(rows: list[Row]) -> Iterator[ObservationRow]:
    for row in rows:
        for part in row.components:
            if part.observations:
                yield from _rows_of_series(row, part)


def _rows_of_series(row: Row, part: Row) -> Iterator[ObservationRow]:
    readings = part.observations[:_MOST_SHOWN]
    fitting = _LETTERS_IN_A_CELL // (max(map(len, readings)) + 2)
    together = 1 if len(readings) <= _MOST_ALONE else max(1, min(5, fitting))
    for start in range(0, len(readings), together):
        end = min(start + together, len(readings))
        yield ObservationRow(
            row,
            part,
            is_first=not start,
            numbers=f"{start + 1}–{end}" if end - start > 1 else str(end),
            readings="; ".join(readings[start:end]),
            is_cut_after=end == len(readings) < len(part.observations),
        )
