"""A study's data, as a report prints them."""

from collections.abc import Iterable, Sequence

from budgets.engine.studies.study import Study

# Its name, which is the number of its first item or of its group, and its figures.
DataRow = tuple[str, Sequence[float]]

MOST_ROWS = 150
_VALUES_IN_A_ROW = 8


def wrapped(values: Sequence[float], name: str = "") -> list[DataRow]:
    """A long series gives one row more than is printed, which shows that it goes on."""
    starts = range(0, min(len(values), (MOST_ROWS + 1) * _VALUES_IN_A_ROW), _VALUES_IN_A_ROW)
    return [(name or str(start + 1), values[start : start + _VALUES_IN_A_ROW]) for start in starts]


def numbered(rows: Iterable[Sequence[float]]) -> list[DataRow]:
    return [(str(number), row) for number, row in enumerate(rows, 1)]


def of_values(study: Study) -> list[DataRow]:
    """Its key `values`, if it has one."""
    return wrapped(getattr(study, "values", None) or [])
