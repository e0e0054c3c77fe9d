"""The rows of table Б.2."""

from collections.abc import Iterator
from typing import Any

from budgets.display.rows import Row

_MOST_ALONE, _MOST_SHOWN = 20, 1000
_LETTERS_IN_A_CELL = 40


def observation_rows(rows: list[Row]) -> Iterator[dict[str, Any]]:
    """A long series has several readings in a row."""
    for row in rows:
        for part in (own for own in row.components if own.observations):
            readings = part.observations[:_MOST_SHOWN]
            fitting = _LETTERS_IN_A_CELL // (max(map(len, readings)) + 2)
            together = 1 if len(readings) <= _MOST_ALONE else max(1, min(5, fitting))
            for start in range(0, len(readings), together):
                end = min(start + together, len(readings))
                yield {
                    "row": row,
                    "part": part,
                    "is_first": not start,
                    "numbers": f"{start + 1}–{end}" if end - start > 1 else str(end),
                    "readings": "; ".join(readings[start:end]),
                    "is_cut_after": end == len(readings) < len(part.observations),
                }
