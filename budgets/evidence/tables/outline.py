"""Where in a sheet the table is: its title, its headings, its data and its foot."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest

from budgets.engine.messages import Message as _
from budgets.evidence.tables import cells, headings
from budgets.evidence.tables.grid import AmbiguousError, Cell, Grid, Options, Question, cell_name, refuse
from budgets.evidence.tables.layouts import Layout

_MOST_TITLE_ROWS = 40
_UNIT = re.compile(r"[^\W\d]/[^\W\d]|^%$|^[(\[]\D.*[)\]]$|^(мг|г|мл|см3|mg|g|ml|ppm|ед\. ?[pр][HН])$", re.IGNORECASE)


@dataclass
class Outline:
    grid: Grid
    headings: list[Cell]
    # The indexes of rows.
    data: list[int]
    skipped: list[int] = field(default_factory=list)
    # One row of values was turned into a column.
    turned_from: int | None = None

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
        return cell_name(row, column) if self.turned_from is None else cell_name(self.turned_from, row)


def outline_of(grid: Grid, layout: Layout, options: Options) -> Outline:
    filled = [index for index, row in enumerate(grid) if any(cells.plain(cell) for cell in row)]
    header = _header_row(grid, filled, layout, options)
    names = list(grid[header]) if header is not None else []
    body = [index for index in filled if header is None or index > header]
    if header is not None and len(body) > 1 and _continues_headings(grid[body[0]], layout):
        pairs = zip_longest(names, grid[body.pop(0)], fillvalue="")
        names = [_joined(cells.plain(upper), cells.plain(lower)) for upper, lower in pairs]
    if header is not None:
        body = [index for index in body if grid[index] != grid[header]]
    data = _without_foot(grid, body, options)
    if not data:
        raise refuse(_("The table holds no data."))
    kept = {*data, header}
    skipped = [index for index in filled if index not in kept]
    if len(data) == 1 and len(layout.numbers) == 1 and not layout.numbers[0].repeats and _is_a_series(grid[data[0]]):
        row = grid[data[0]]
        places = [place for place, cell in enumerate(row) if cell != "" and (place or cells.stands_for_a_result(cell))]
        return Outline([[cell] for cell in row], [], places, skipped, turned_from=data[0])
    return Outline(grid, names, data, skipped)


def _is_a_series(row: list[Cell]) -> bool:
    return sum(map(cells.stands_for_a_result, row)) > 1 and not any(map(cells.is_date, row))


def _joined(upper: str, lower: str) -> str:
    is_a_unit = re.search(r"[/%°]|^[(\[]", lower) and upper
    return f"{upper}, {lower.strip('()[]')}" if is_a_unit else f"{upper} {lower}".strip()


def _holds_data(row: list[Cell]) -> bool:
    return any(map(cells.stands_for_a_result, row))


def _is_known(cell: Cell, layout: Layout) -> bool:
    names = [headings.ROW_NUMBER, *(column.names for column in layout.columns)]
    return (
        cells.loose_number(cell) is None
        and not _hides_a_number(cell)
        and any(headings.means(cell, own) for own in names)
    )


def _hides_a_number(cell: Cell) -> bool:
    """Such as `about 10.1`, which is likelier a result than a heading."""
    return isinstance(cell, str) and bool(
        re.fullmatch(r"([^\W\d]{1,9}\.? ?)?(?<!\w)\d+[.,．]\d+( ?[^\W\d][\w/]{0,9})?", cell)
    )


def _continues_headings(row: list[Cell], layout: Layout) -> bool:
    """A row of units, or the lower half of headings that take two rows."""
    if _holds_data(row) or any(map(cells.is_date, row)):
        return False
    return all(_is_known(cell, layout) or _UNIT.search(cells.plain(cell)) for cell in row if cell != "")


def _header_row(grid: Grid, filled: list[int], layout: Layout, options: Options) -> int | None:
    if (asked := options.get("header", "")).isdecimal() and len(asked) < 7:
        if int(asked) > len(grid):
            raise refuse(_("The table has no row {row}.", row=asked))
        return int(asked) - 1 if int(asked) else None
    best, best_score = None, (False, 0, 0)
    for place, index in enumerate(filled[:_MOST_TITLE_ROWS]):
        row, below = grid[index], [grid[own] for own in filled[place + 1 : place + _MOST_TITLE_ROWS]]
        known = [_is_known(cell, layout) for cell in row]
        results = [
            cell for cell, is_known in zip(row, known, strict=True) if not is_known and cells.stands_for_a_result(cell)
        ]
        if results and not best_score[0] and _numbers_its_columns(row, any(known), below[:5], index):
            return index
        if any(map(_hides_a_number, row)) and not results and not best_score[2]:
            raise _headings_or_results(index, best)
        if any(map(_hides_a_number, row)) or (results and not _is_a_caption(row, below)):
            break
        # A title is narrower than the headings. Of two rows that score alike, the headings are the nearer to the data.
        score = (any(known) and _count_filled(row) > 1, _count_filled(row), sum(known))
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
    following = next((place for place, own in enumerate(below) if not _holds_data(own)), None)
    if following is None or following > 3 or _is_foot(below[following]):
        return False
    rest = below[following:]
    return any(map(_holds_data, rest)) and _count_filled(rest[0]) >= max(map(_count_filled, rest))


def _count_filled(row: list[Cell]) -> int:
    return sum(cell != "" for cell in row)


def _numbers_its_columns(row: list[Cell], has_a_name: bool, below: Grid, index: int) -> bool:
    """Headings such as `Sample; 1; 2`, above values that are not all whole."""
    numbers = [number for cell in row if (number := cells.loose_number(cell)) is not None]
    others = [cells.loose_number(cell) or 0.0 for own in below for cell in own]
    if (
        len(numbers) < 2
        or numbers != list(range(1, len(numbers) + 1))
        or all(own.is_integer() and own < 20 for own in others)
    ):
        return False
    if has_a_name or row[0] == "":
        return True
    if any(re.search("[.,]", cell) for cell in row if isinstance(cell, str)):
        return False
    raise _headings_or_results(index, None)


def _is_foot(row: list[Cell]) -> bool:
    first = next(cell for cell in row if cell != "")
    return isinstance(first, str) and headings.means(re.split("[:=]", first)[0], headings.FOOTER)


def _is_a_remark(row: list[Cell]) -> bool:
    """A signature or a note, as against a word that stands for a result."""
    text = " ".join(cells.plain(cell) for cell in row)
    return (
        not _holds_data(row)
        and isinstance(row[0], str)
        and not cells.is_date(row[0])
        and (":" in text or len(text) > 25)
    )


def _without_foot(grid: Grid, body: list[int], options: Options) -> list[int]:
    data = list(body)
    while len(data) > 1 and (_is_a_remark(grid[data[-1]]) or _is_foot(grid[data[-1]])):
        data.pop()
    if len(data) > 3 and options.get("footer") != "keep" and _is_an_unnamed_mean(grid, data):
        if options.get("footer") != "skip":
            message = _("Row {row} equals the mean of the rows above. Is it a result?", row=data[-1] + 1)
            choices = {"skip": _("It is their mean: skip it"), "keep": _("It is a result")}
            raise AmbiguousError(message, cell_name(data[-1], 0), Question("footer", choices))
        data.pop()
    return data


def _decimals(cell: Cell) -> int:
    found = re.search(r"[.,](\d+)", cells.shown(cell))
    return len(found[1]) if found else 0


def _is_an_unnamed_mean(grid: Grid, data: list[int]) -> bool:
    *above, last = (grid[index] for index in data)
    stands_apart = data[-1] - data[-2] > 1 and data[-2] - data[-3] == 1
    stands_apart |= _count_filled(last) < min(map(_count_filled, above))
    matches = []
    for place, cell in enumerate(last):
        column = [row[place] for row in above if place < len(row) and row[place] != ""]
        if (number := cells.loose_number(cell)) is not None and column:
            centre = sum(cells.loose_number(own) or 0 for own in column) / len(column)
            matches.append(abs(number - centre) <= 0.5000001 * 10.0 ** -_decimals(cell) + 1e-12 * abs(centre))
            stands_apart |= _decimals(cell) > max(map(_decimals, column))
    return stands_apart and bool(matches) and all(matches)
