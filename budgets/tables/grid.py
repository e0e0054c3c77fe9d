"""A sheet as rows of cells, and the ways in which reading it can stop."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass

from budgets.engine.errors import Code, DocumentError, Problem
from budgets.engine.messages import Message
from budgets.engine.messages import Message as _

# An empty cell is "". A per cent or an error in a workbook is given as the text that it shows.
Cell = str | float | datetime.date
Grid = list[list[Cell]]
# The user's answers to questions, by the name of each.
Options = Mapping[str, str]

FILE_BYTES = 20 * 2**20
UNPACKED_BYTES = 60 * 2**20
ROWS = 110_000
COLUMNS = 1_000
CELLS = 1_000_000


@dataclass(frozen=True)
class Question:
    option: str
    choices: Mapping[str, Message | str]


class AmbiguousError(DocumentError):
    """The table can be read in more than one way; an answer to the question settles it."""

    def __init__(self, message: Message, path: str, question: Question) -> None:
        super().__init__([Problem("invalid", path, message)])
        self.question = question


def refuse(message: Message, path: str = "", code: Code = "invalid") -> DocumentError:
    return DocumentError.of(code, message, path)


def too_many_cells() -> DocumentError:
    message = _(
        "A table may have {rows} rows, {columns} columns and {cells} cells.", rows=ROWS, columns=COLUMNS, cells=CELLS
    )
    return refuse(message, code="limit")


def column_name(column: int) -> str:
    leading = column_name(column // 26 - 1) if column >= 26 else ""
    return leading + chr(ord("A") + column % 26)


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"


class GridBuilder:
    """Stops at the limits as the rows come, before a huge sheet can fill the memory."""

    def __init__(self) -> None:
        self.rows: Grid = []
        self._cells = self._empty_rows = 0

    def add(self, row: list[Cell], times: int = 1) -> None:
        while row and row[-1] == "":
            row.pop()
        if not row:
            self._empty_rows += times
            return
        self._cells += len(row) * times
        if len(row) > COLUMNS or self._cells > CELLS or len(self.rows) + self._empty_rows + times > ROWS:
            raise too_many_cells()
        self.rows += [[] for _row in range(self._empty_rows)] + [list(row) for _row in range(times)]
        self._empty_rows = 0
