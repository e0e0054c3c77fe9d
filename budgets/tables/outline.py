"""Where in a sheet the table is: its title, its headings, its data and its foot."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from budgets.engine.messages import Message as _
from budgets.tables import cells, headings
from budgets.tables.foot import count_filled, holds_data, is_foot, without_foot
from budgets.tables.grid import AmbiguousError, Cell, Grid, Options, Question, cell_name, refuse
from budgets.tables.layouts import Layout

_MOST_TITLE_ROWS = 40
_UNIT = re.compile(r"[^\W\d]/[^\W\d]|^%$|^[(\[]\D.*[)\]]$|^(мг|г|мл|см3|mg|g|ml|ppm|ед\. ?[pр][HН])$", re.IGNORECASE)


@dataclass
class Outline:
    grid: Grid
    headings: list[Cell]
    # The indexes of rows.
    data: list[int]
    skipped: list[int] = field(default_factory=list)
    # Where rows were turned into columns: the row that each was.
    turned_from: list[int] | None = None

    @property
    def width(self) -> int:
        return max(len(self.headings), *(len(self.grid[row]) for row in self.data))

    def cell(self, row: int, column: int) -> Cell:
        return self.grid[row][column] if column < len(self.grid[row]) else ""

    def heading(self, column: int) -> Cell:
        return self.headings[column] if column < len(self.headings) else ""

    def column(self, column: int) -> list[Cell]:
        return [self.cell(row, column) for row in self.data]

    def name(self, row: int, column: int) -> str:
        return cell_name(row, column) if self.turned_from is None else cell_name(self.turned_from[column], row)


class _Score(NamedTuple):
    """How much a row looks like headings. An earlier field outweighs a later one."""

    # It has several cells, and one at least is a known heading.
    has_names: bool = False
    filled: int = 0
    known: int = 0


def outline_of(grid: Grid, layout: Layout, options: Options) -> Outline:
    filled = [index for index, row in enumerate(grid) if any(cells.plain(cell) for cell in row)]
    header = _header_row(grid, filled, layout, options)
    names = list(grid[header]) if header is not None else []
    body = [index for index in filled if header is None or index > header]
    if header is not None and len(body) > 1 and _continues_headings(grid[body[0]], layout):
        names = _joined_rows(names, grid[body.pop(0)])
    if (
        header is not None
        and len(body) > 1
        and _is_numbering(names, [grid[index] for index in body[:6]], body[0], options)
    ):
        numbering = grid[body.pop(0)]
        if count_filled(names) < count_filled(numbering) or numbering[0] == "":
            names = _joined_rows(names, numbering)
    if header is not None:
        body = [index for index in body if grid[index] != grid[header]]
    data = without_foot(grid, body, options)
    if not data:
        raise refuse(_("The table holds no data."))
    kept = {*data, header}
    skipped = [index for index in filled if index not in kept]
    return _turned(grid, names, data, layout, skipped) or Outline(grid, names, data, skipped)


def _turned(grid: Grid, names: list[Cell], data: list[int], layout: Layout, skipped: list[int]) -> Outline | None:
    """A table that runs along its rows, as one that runs down its columns."""
    rows = [grid[index] for index in data]
    is_one_series = len(rows) == len(layout.numbers) == 1 and not layout.numbers[0].repeats and _is_a_series(rows[0])
    labels = [row[0] for row in rows]
    are_columns = (
        len(rows) == len(layout.numbers) == 2
        and min(map(len, rows)) > 3
        and all(any(headings.means(label, column.heading_pattern) for label in labels) for column in layout.numbers)
    )
    if not is_one_series and not are_columns:
        return None
    has_labels = not is_one_series or not cells.stands_for_a_result(labels[0]) or _is_known(labels[0], layout)
    unused = rf"{headings.ROW_NUMBER}|{headings.DERIVED}|s|(проба|образец|sample)"
    places = [
        place
        for place in range(1 if has_labels else 0, max(map(len, rows)))
        if any(row[place : place + 1] not in ([], [""]) for row in rows)
        and not (place < len(names) and headings.means(names[place], unused))
    ]
    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    return Outline(columns, [] if is_one_series else labels, places, skipped, turned_from=data)


def _joined_rows(upper: list[Cell], lower: list[Cell]) -> list[Cell]:
    return [_joined(cells.plain(above), cells.plain(below)) for above, below in zip_longest(upper, lower, fillvalue="")]


def _is_numbering(names: list[Cell], rows: Grid, index: int, options: Options) -> bool:
    """The row of 1, 2, 3 that forms put under their headings."""
    first = rows[0]
    filled = [cell for cell in first if cell != ""]
    if len(filled) < 2 or [cells.plain(cell) for cell in filled] != [str(number + 1) for number in range(len(filled))]:
        return False
    starts_again = (
        headings.means(names[0] if names else "", headings.ROW_NUMBER) and cells.loose_number(rows[1][0]) == 1
    )
    if starts_again or first[0] == "" or not cells.stands_for_a_result(rows[1][0]):
        return True
    if all((cells.loose_number(cell) or 0.0).is_integer() for row in rows[1:] for cell in row):
        return False
    if options.get("numbering") not in ("skip", "keep"):
        choices = {"skip": _("Headings"), "keep": _("Results")}
        raise AmbiguousError(
            _("Row {row} could hold headings or results.", row=index + 1),
            cell_name(index, 0),
            Question("numbering", choices),
        )
    return options["numbering"] == "skip"


def _is_a_series(row: list[Cell]) -> bool:
    return sum(map(cells.stands_for_a_result, row)) > 1 and not any(map(cells.is_date, row))


def _joined(upper: str, lower: str) -> str:
    is_a_unit = re.search(r"[/%°]|^[(\[]", lower) and upper
    return f"{upper}, {lower.strip('()[]')}" if is_a_unit else f"{upper} {lower}".strip()


def _is_known(cell: Cell, layout: Layout) -> bool:
    names = [headings.ROW_NUMBER, *(column.heading_pattern for column in layout.columns)]
    return (
        cells.loose_number(cell) is None
        and not _hides_a_number(cell)
        and any(headings.means(cell, pattern) for pattern in names)
    )


def _hides_a_number(cell: Cell) -> bool:
    """Such as `about 10.1`, which is likelier a result than a heading."""
    return isinstance(cell, str) and bool(
        re.fullmatch(r"([^\W\d]{1,9}\.? ?)?(?<!\w)\d+[.,．]\d+( ?[^\W\d][\w/]{0,9})?", cell)
    )


def _continues_headings(row: list[Cell], layout: Layout) -> bool:
    """A row of units, or the lower half of headings that take two rows."""
    if holds_data(row) or any(map(cells.is_date, row)):
        return False
    return all(_is_known(cell, layout) or _UNIT.search(cells.plain(cell)) for cell in row if cell != "")


def _header_row(grid: Grid, filled: list[int], layout: Layout, options: Options) -> int | None:
    answer = options.get("header", "")
    if answer.isdecimal() and len(answer) < 7:
        if int(answer) > len(grid):
            raise refuse(_("The table has no row {row}.", row=answer))
        return int(answer) - 1 if int(answer) else None
    best = None
    best_score = _Score()
    for place, index in enumerate(filled[:_MOST_TITLE_ROWS]):
        row = grid[index]
        below = [grid[later] for later in filled[place + 1 : place + _MOST_TITLE_ROWS]]
        known = [_is_known(cell, layout) for cell in row]
        results = [
            cell for cell, is_known in zip(row, known, strict=True) if not is_known and cells.stands_for_a_result(cell)
        ]
        if results and not best_score.has_names and _numbers_its_columns(row, any(known), below[:5], index):
            return index
        if any(map(_hides_a_number, row)) and not results and not best_score.known:
            raise _headings_or_results(index, best)
        if any(map(_hides_a_number, row)) or (results and not _is_a_caption(row, below)):
            break
        # A title is narrower than the headings. Of two rows that score alike, the headings are the nearer to the data.
        score = _Score(any(known) and count_filled(row) > 1, count_filled(row), sum(known))
        if not results and score >= best_score:
            best, best_score = index, score
    return best


def _headings_or_results(index: int, above: int | None) -> AmbiguousError:
    choices = {str(index + 1): _("Headings"), str(0 if above is None else above + 1): _("Results")}
    return AmbiguousError(
        _("Row {row} could hold headings or results.", row=index + 1), cell_name(index, 0), Question("header", choices)
    )


def _is_a_caption(row: list[Cell], below: Grid) -> bool:
    """A line of the title that holds a number, such as `Protocol No.; 15`, with headings still to come."""
    texts = [cell for cell in row if cell != ""]
    if cells.stands_for_a_result(texts[0]) or cells.is_date(texts[0]) or len(texts) > 2:
        return False
    following = next((place for place, later in enumerate(below) if not holds_data(later)), None)
    if following is None or following > 3 or is_foot(below[following]):
        return False
    rest = below[following:]
    return any(map(holds_data, rest)) and count_filled(rest[0]) >= max(map(count_filled, rest))


def _numbers_its_columns(row: list[Cell], has_a_name: bool, below: Grid, index: int) -> bool:
    """Headings such as `Sample; 1; 2`, above values that are not all whole."""
    numbers = [number for number in map(cells.loose_number, row) if number is not None]
    others = [cells.loose_number(cell) or 0.0 for later in below for cell in later]
    if (
        len(numbers) < 2
        or numbers != list(range(1, len(numbers) + 1))
        or all(number.is_integer() and number < 20 for number in others)
    ):
        return False
    if has_a_name or row[0] == "":
        return True
    if any(re.search("[.,]", cell) for cell in row if isinstance(cell, str)):
        return False
    raise _headings_or_results(index, None)
