"""The one importer: from a file or a paste to rows, or to a fault that names its cell."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from budgets.engine.errors import DocumentError, Problem
from budgets.engine.messages import Message as _
from budgets.engine.statements.censored import split_bound
from budgets.tables import cells, grid, headings, workbooks
from budgets.tables.grid import AmbiguousError, Grid, Options, Question, refuse
from budgets.tables.layouts import Column, Layout
from budgets.tables.measures import Measure, to_standard_measures
from budgets.tables.outline import Outline, outline_of
from budgets.tables.roles import IGNORED, roles_of
from budgets.tables.text import decode, grid_of_text

OPTIONS = (
    "sheet",
    "delimiter",
    "header",
    "columns",
    "marks",
    "dates",
    "footer",
    "numbering",
    "groups",
    "k",
    "relative",
)
_MOST_PROBLEMS = 20
_LONGEST_TEXT = 200
# A recovery under a heading in per cent that is no larger than this is a fraction already.
_MOST_FRACTION = 3

# By the keys of a layout. A column that repeats gives a list, with None for an empty cell.
Row = dict[str, Any]


@dataclass
class Table:
    outline: Outline
    roles: list[str]
    rows: list[Row] = field(default_factory=list)
    unit: str = ""

    def places(self, key: str) -> list[int]:
        return [place for place, role in enumerate(self.roles) if role == key]

    def name(self, row: int, key: str) -> str:
        return self.outline.name(self.outline.data[row], self.places(key)[0])


def sheet_of(content: bytes, layout: Layout, options: Options) -> Grid:
    if unknown := set(options) - set(OPTIONS):
        raise refuse(_("“{key}” is not a known key. Check its spelling.", key=min(unknown)[:40]))
    if len(content) > grid.FILE_BYTES:
        raise refuse(_("The file is larger than {size} MB.", size=grid.FILE_BYTES // 2**20), code="limit")
    if not content.startswith((workbooks.ZIP_MARK, workbooks.XLS_MARK)):
        several = any(column.repeats for column in layout.numbers)
        return grid_of_text(decode(content), 2 if several else sum(own.required for own in layout.columns), options)
    sheets = workbooks.sheets_of(content)
    if options.get("sheet") in sheets:
        return sheets[options["sheet"]]()
    with_data: dict[str, Grid] = {}
    for name, read in sheets.items():
        rows = read()
        if sum(cells.loose_number(cell) is not None for row in rows[:200] for cell in row) > 1:
            with_data[name] = rows
        if len(with_data) > 1 or "sheet" in options:
            raise AmbiguousError(
                _("Say which sheet of the workbook to read."), "", Question("sheet", {own: own for own in sheets})
            )
    return next(iter(with_data.values()), [])


def read_table(content: bytes, layout: Layout, options: Options) -> Table:
    outline = outline_of(sheet_of(content, layout, options), layout, options)
    return filled(Table(outline, roles_of(outline, layout, options)), layout, options)


def filled(table: Table, layout: Layout, options: Options) -> Table:
    """Every cell is read, or nothing is: the faults come together."""
    outline, problems = table.outline, list[Problem]()
    used = [(place, layout[role]) for place, role in enumerate(table.roles) if role != IGNORED]
    numbers = cells.Numbers(
        (_signed(cell)[1] for place, own in used if own.type == "number" for cell in outline.column(place)), options
    )
    measures: list[Measure] = []
    table.rows = [{} for _row in outline.data]
    for place, column in used:
        reader = _ColumnReader(outline, place, column, problems)
        if column.type == "number":
            values = reader.numbers(numbers, layout.holds_fractions)
            for row, cell in zip(table.rows, outline.column(place), strict=True):
                row |= {"bound": sign} if column.takes_bounds and (sign := _signed(cell)[0]) else {}
            measures.append(
                Measure(
                    column,
                    grid.column_name(place),
                    cells.plain(outline.heading(place)),
                    reader.unit,
                    reader.was_in_per_cent,
                )
            )
            table.unit = table.unit or (reader.unit if column.required and column.key not in ("y", "u") else "")
        else:
            dates = cells.Dates(outline.column(place), options) if column.type == "date" else None
            values = reader.each(partial(_date_text, dates) if dates else _text)
        for row, value in zip(table.rows, values, strict=True):
            if column.repeats:
                row.setdefault(column.key, []).append(value)
            elif value is not None:
                row[column.key] = value
    if problems:
        raise DocumentError(problems[:_MOST_PROBLEMS])
    for row in table.rows:
        if headings.means(reason := row.get("left_out", "0"), headings.NOTHING) or not any(map(str.isalnum, reason)):
            row.pop("left_out", None)
    to_standard_measures(table.rows, measures, options)
    return table


def _signed(cell: grid.Cell) -> tuple[str, grid.Cell]:
    """The sign of a bound, if it has one, and the rest."""
    return split_bound(cells.plain(cell)) if isinstance(cell, str) else ("", cell)


def _date_text(dates: cells.Dates, cell: grid.Cell, name: str) -> str:
    return dates.read(cell, name).isoformat()


def _text(cell: grid.Cell, name: str) -> str:
    if len(text := cells.plain(cell)) > _LONGEST_TEXT:
        raise refuse(_("{cell} is longer than {most} characters.", cell=name, most=_LONGEST_TEXT), name)
    return "".join(letter if letter.isprintable() else " " for letter in text)


@dataclass
class _ColumnReader:
    outline: Outline
    place: int
    column: Column
    problems: list[Problem]
    unit: str = ""
    was_in_per_cent: bool = False

    def each(self, read: Callable[[grid.Cell, str], Any]) -> list[Any]:
        values = []
        for row in self.outline.data:
            cell, name, value = self.outline.cell(row, self.place), self.outline.name(row, self.place), None
            try:
                if cell != "" and (not isinstance(cell, str) or cells.plain(cell)):
                    value = read(cell, name)
                elif self.column.required and not self.column.repeats:
                    raise refuse(
                        _("{cell} is empty, where “{name}” is needed.", cell=name, name=self.column.label), name
                    )
            except AmbiguousError:
                raise
            except DocumentError as error:
                self.problems += error.problems
                if len(self.problems) >= _MOST_PROBLEMS:
                    raise DocumentError(self.problems) from None
            values.append(value)
        return values

    def numbers(self, numbers: cells.Numbers, are_fractions: bool) -> list[float | None]:
        takes_bounds = self.column.takes_bounds
        read = self.each(lambda cell, name: numbers.read(_signed(cell)[1] if takes_bounds else cell, name))
        self.unit = headings.split_unit(self.outline.heading(self.place))[1]
        given = [(row, *own) for row, own in zip(self.outline.data, read, strict=True) if own]
        bare = [(row, number) for row, number, is_per_cent in given if not is_per_cent]
        is_scaled = are_fractions and self.unit == "%" and any(number > _MOST_FRACTION for _row, number in bare)
        if (
            bare
            and len(bare) < len(given)
            and not (are_fractions and (is_scaled or max(own for _row, own in bare) <= _MOST_FRACTION))
        ):
            name = self.outline.name(bare[0][0], self.place)
            self.problems += refuse(
                _("{cell} has no per cent sign, but others in its column do.", cell=name), name
            ).problems
        self.was_in_per_cent = len(bare) < len(given)
        if are_fractions or self.was_in_per_cent:
            self.unit = ""
        return [own and (cells.hundredth(own[0]) if is_scaled and not own[1] else own[0]) for own in read]
