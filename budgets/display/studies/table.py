"""Between a study's table and its document. A record keeps rows, so that each can be named and left out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic

from django_stubs_ext import StrOrPromise

from budgets.engine.json_data import JsonDict
from budgets.engine.studies.kind import LAST, StudyT
from budgets.tables.grid import Options
from budgets.tables.layouts import LEFT_OUT, VALUES, Layout
from budgets.tables.reading import Table
from budgets.tables.rows import Row


def _as_read(table: Table, _options: Options) -> list[Row]:
    return table.rows


@dataclass(frozen=True, kw_only=True)
class StudyTable(Generic[StudyT]):
    # Where the kind stands among those that take a table, the lowest first.
    place: int = LAST
    layout: Layout
    # The document's keys that the table gives.
    keys: tuple[str, ...]
    to_keys: Callable[[list[Row]], JsonDict]
    from_study: Callable[[StudyT], list[Row]]
    # From the table as it was read to the rows that a record keeps.
    rows_of: Callable[[Table, Options], list[Row]] = _as_read
    # The columns of those rows, where they are not the layout's.
    kept: tuple[tuple[str, StrOrPromise], ...] = ()
    # The column of texts that splits the rows into groups. Other texts are remarks, and change no figure.
    grouped_by: str = ""

    def __post_init__(self) -> None:
        if LEFT_OUT not in self.layout.columns:
            raise TypeError("A study's layout needs LEFT_OUT, or a correction would bring back the rows left out")

    def columns(self, rows: list[Row]) -> list[tuple[str, StrOrPromise]]:
        """Those that these rows use, with the reason for leaving one out last."""
        present = {key for row in rows for key in row}
        return [(key, label) for key, label in self.kept or self.layout.labels if key in present]


def values_table(layout: Layout = VALUES, place: int = LAST) -> StudyTable[StudyT]:
    """One column, which gives the key `values`."""
    return StudyTable(
        place=place,
        layout=layout,
        keys=("values",),
        to_keys=lambda rows: {"values": [row["value"] for row in rows]},
        from_study=lambda study: [{"value": value} for value in getattr(study, "values", None) or ()],
    )


def pairs_table(layout: Layout, key: str, first: str, second: str, place: int = LAST) -> StudyTable[StudyT]:
    """The columns `first` and `second`, which give a list of pairs under `key`."""
    return StudyTable(
        place=place,
        layout=layout,
        keys=(key,),
        to_keys=lambda rows: {key: [[row[first], row[second]] for row in rows]},
        from_study=lambda study: rows_of_pairs(getattr(study, key), first, second),
    )


def rows_of_pairs(pairs: Iterable[Sequence[float]], first: str, second: str) -> list[Row]:
    return [{first: one, second: other} for one, other in pairs]
