"""The one importer: from a file or a paste to rows, or to a fault that names its cell."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from budgets.engine.errors import DocumentError, Problem
from budgets.engine.messages import Message as _
from budgets.engine.statements.censored import split_bound
from budgets.tables import cells, grid, headings, workbooks
from budgets.tables.grid import AmbiguousError, Grid, Options, Question, refuse
from budgets.tables.layouts import Column, Layout
from budgets.tables.measures import Measure, to_standard_measures
from budgets.tables.outline import Outline, outline_of
from budgets.tables.roles import IGNORED, roles_of
from budgets.tables.rows import Row, repeats_in, text_in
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

T = TypeVar("T")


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
        least_columns = 2 if several else sum(column.required for column in layout.columns)
        return grid_of_text(decode(content), least_columns, options)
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
                _("Say which sheet of the workbook to read."), "", Question("sheet", {title: title for title in sheets})
            )
    return next(iter(with_data.values()), [])


def read_table(content: bytes, layout: Layout, options: Options) -> Table:
    outline = outline_of(sheet_of(content, layout, options), layout, options)
    return read_rows(Table(outline, roles_of(outline, layout, options)), layout, options)


def read_rows(table: Table, layout: Layout, options: Options) -> Table:
    """Every cell is read, or nothing is: the faults come together."""
    outline = table.outline
    problems: list[Problem] = []
    used = [(place, layout[role]) for place, role in enumerate(table.roles) if role != IGNORED]
    numeric = [place for place, column in used if column.type == "number"]
    numbers = cells.Numbers((_signed(cell)[1] for place in numeric for cell in outline.column(place)), options)
    measures: list[Measure] = []
    table.rows = [{} for _row in outline.data]
    for place, column in used:
        reader = _ColumnReader(outline, place, column, problems)
        if column.type != "number":
            for row, text in zip(table.rows, reader.texts(options), strict=True):
                if text is not None:
                    row[column.key] = text
            continue
        _put_numbers(table, place, column, reader.numbers(numbers, layout.holds_fractions))
        heading = cells.plain(outline.heading(place))
        measures.append(Measure(column, grid.column_name(place), heading, reader.unit, reader.was_in_per_cent))
        if not table.unit and column.required and column.key not in ("y", "u"):
            table.unit = reader.unit
    if problems:
        raise DocumentError(problems[:_MOST_PROBLEMS])
    for row in table.rows:
        if "left_out" in row and not _is_a_reason(text_in(row, "left_out")):
            del row["left_out"]
    to_standard_measures(table.rows, measures, options)
    return table


def _put_numbers(table: Table, place: int, column: Column, numbers: list[float | None]) -> None:
    for row, cell, number in zip(table.rows, table.outline.column(place), numbers, strict=True):
        sign = _signed(cell)[0] if column.takes_bounds else ""
        if sign:
            row["bound"] = sign
        if column.repeats:
            row.setdefault(column.key, [])
            repeats_in(row, column.key).append(number)
        elif number is not None:
            row[column.key] = number


def _is_a_reason(text: str) -> bool:
    """As against a "no" or a dash."""
    return not headings.means(text, headings.NOTHING) and any(map(str.isalnum, text))


def _signed(cell: grid.Cell) -> tuple[str, grid.Cell]:
    """The sign of a bound, if it has one, and the rest."""
    return split_bound(cells.plain(cell)) if isinstance(cell, str) else ("", cell)


def _text(cell: grid.Cell, name: str) -> str:
    text = cells.plain(cell)
    if len(text) > _LONGEST_TEXT:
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

    def _values(self, read: Callable[[grid.Cell, str], T]) -> list[T | None]:
        """One for each row; None for a cell that is empty or at fault."""
        values = []
        for row in self.outline.data:
            cell = self.outline.cell(row, self.place)
            name = self.outline.name(row, self.place)
            value = None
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

    def texts(self, options: Options) -> list[str | None]:
        if self.column.type != "date":
            return self._values(_text)
        dates = cells.Dates(self.outline.column(self.place), options)
        return self._values(lambda cell, name: dates.read(cell, name).isoformat())

    def numbers(self, numbers: cells.Numbers, are_fractions: bool) -> list[float | None]:
        takes_bounds = self.column.takes_bounds
        readings = self._values(lambda cell, name: numbers.read(_signed(cell)[1] if takes_bounds else cell, name))
        self.unit = headings.split_unit(self.outline.heading(self.place))[1]
        given = [(row, *reading) for row, reading in zip(self.outline.data, readings, strict=True) if reading]
        # By row, the numbers that have no per cent sign.
        bare = {row: number for row, number, is_per_cent in given if not is_per_cent}
        exceeds_a_fraction = any(number > _MOST_FRACTION for number in bare.values())
        is_scaled = are_fractions and self.unit == "%" and exceeds_a_fraction
        may_be_mixed = are_fractions and (is_scaled or not exceeds_a_fraction)
        self.was_in_per_cent = len(bare) < len(given)
        if bare and self.was_in_per_cent and not may_be_mixed:
            name = self.outline.name(next(iter(bare)), self.place)
            message = _("{cell} has no per cent sign, but others in its column do.", cell=name)
            self.problems += refuse(message, name).problems
        if are_fractions or self.was_in_per_cent:
            self.unit = ""

        def scaled(number: float, is_per_cent: bool) -> float:
            return cells.hundredth(number) if is_scaled and not is_per_cent else number

        return [scaled(*reading) if reading else None for reading in readings]
