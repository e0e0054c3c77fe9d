"""Where a table's data end, and its statistics and signatures begin."""

import re
import statistics

from budgets.engine.messages import Message as _
from budgets.tables import cells, headings
from budgets.tables.grid import AmbiguousError, Cell, Grid, Options, Question, cell_name

_MOST_FOOT_ROWS = 15


def holds_data(row: list[Cell]) -> bool:
    return any(map(cells.stands_for_a_result, row))


def count_filled(row: list[Cell]) -> int:
    return sum(cell != "" for cell in row)


def is_foot(row: list[Cell]) -> bool:
    first = next(cell for cell in row if cell != "")
    return isinstance(first, str) and ("\u0304" in first or headings.means(re.split("[:=]", first)[0], headings.FOOTER))


def _is_a_remark(row: list[Cell]) -> bool:
    """A signature or a note, as against a word that stands for a result."""
    text = " ".join(cells.plain(cell) for cell in row)
    return not holds_data(row) and not any(map(cells.is_date, row)) and (":" in text or len(text) > 25)


def _is_indexed(row: list[Cell], place: int) -> bool:
    """The row begins with its number or its date."""
    cell = row[place] if place < len(row) else ""
    number = cells.loose_number(cell)
    return cells.is_date(cell) if number is None else number.is_integer()


def without_foot(grid: Grid, body: list[int], options: Options) -> list[int]:
    data = list(body)
    while len(data) > 1 and (_is_a_remark(grid[data[-1]]) or is_foot(grid[data[-1]])):
        data.pop()
    rows = [grid[index] for index in data]
    tail = range(max(len(rows) - _MOST_FOOT_ROWS, 2), len(rows))
    labelled = next((place for place in tail if is_foot(rows[place])), None)
    unnumbered = _end_of_numbering(rows, tail)
    if labelled is not None and (unnumbered == labelled or len(data) < len(body)):
        return data[:labelled]
    unnamed = next((place for place in tail[-4:] if place > 2 and _is_a_mean(grid, data, place)), None)
    start = min((place for place in (labelled, unnumbered, unnamed) if place is not None), default=None)
    if start is None or options.get("footer") == "keep":
        return data
    if options.get("footer") != "skip":
        message = _("From row {row} on, the table looks like statistics of the rows above. Is it?", row=data[start] + 1)
        choices = {"skip": _("It is: skip those rows"), "keep": _("They are results")}
        raise AmbiguousError(message, cell_name(data[start], 0), Question("footer", choices))
    return data[:start]


def _end_of_numbering(rows: Grid, tail: range) -> int | None:
    """Where rows that each have their own number or date give way to rows that have none."""
    if not rows or count_filled(rows[0]) < 2:
        return None
    place = next(place for place, cell in enumerate(rows[0]) if cell != "")
    end = next((index for index, row in enumerate(rows) if not _is_indexed(row, place)), len(rows))
    if end not in tail or any(_is_indexed(row, place) for row in rows[end:]):
        return None
    numbers = [cells.loose_number(row[place]) for row in rows[:end]]
    if numbers[0] is not None and numbers != list(range(1, end + 1)):
        return None
    # What stands in for a result is a fault in the data, and is named as one later.
    return None if place < len(rows[end]) and cells.stands_for_a_result(rows[end][place]) else end


def _decimals(cell: Cell) -> int:
    fraction = re.search(r"[.,](\d+)", cells.as_text(cell))
    return len(fraction[1]) if fraction else 0


def _shows(cell: Cell, figure: float) -> bool:
    number = cells.loose_number(cell)
    return number is not None and abs(number - figure) <= 0.5000001 * 10.0 ** -_decimals(cell) + 1e-12 * abs(figure)


def _is_a_mean(grid: Grid, data: list[int], at: int) -> bool:
    """The row equals the mean of those above, and something sets it apart from a result that happens to."""
    above = [grid[index] for index in data[:at]]
    row = grid[data[at]]
    following = grid[data[at + 1]] if at + 1 < len(data) else []
    stands_apart = data[at] - data[at - 1] > 1 and data[at - 1] - data[at - 2] == 1
    stands_apart |= count_filled(row) < min(map(count_filled, above))
    places = [place for place, cell in enumerate(row) if cells.loose_number(cell) is not None]
    for place in places:
        column = [earlier[place] for earlier in above if place < len(earlier) and earlier[place] != ""]
        numbers = [cells.loose_number(cell) or 0 for cell in column]
        if len(numbers) < 2 or not _shows(row[place], sum(number / len(numbers) for number in numbers)):
            return False
        stands_apart |= _decimals(row[place]) > max(map(_decimals, column))
        is_sd = place < len(following) and _decimals(following[place]) > 0 and max(map(abs, numbers)) < 1e100
        stands_apart |= is_sd and _shows(following[place], statistics.stdev(numbers))
    return stands_apart and bool(places)
