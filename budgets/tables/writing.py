"""A table out, as XLSX or CSV. A user's text stays text, and the importer reads either back."""

import csv
import datetime
import io
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.formats import get_format
from django_stubs_ext import StrOrPromise

from budgets.tables.rows import Repeats

Columns = Sequence[tuple[str, StrOrPromise]]
# What a cell is written from; None leaves it empty.
Writable = StrOrPromise | float | Decimal | datetime.date | None
Rows = Iterable[Mapping[str, Writable | Repeats]]
_MEASURED = ("value", "first", "second", "x", "u", "result", "assigned")


class Export(NamedTuple):
    columns: Columns
    rows: Rows
    unit: str = ""

    def xlsx(self) -> bytes:
        return xlsx_of(_lines(*self))

    def csv(self) -> bytes:
        return _csv(_lines(*self)).encode("utf-8-sig")


def as_text(columns: Columns, rows: Rows) -> str:
    """For a person to correct in place."""
    return _csv(_lines(columns, rows, "")).replace("\r\n", "\n")


def _lines(columns: Columns, rows: Rows, unit: str) -> list[Sequence[Writable]]:
    titles = [f"{label} [{unit}]" if unit and key in _MEASURED else str(label) for key, label in columns]
    return [titles, *([_cell(key, row.get(key)) for key, _label in columns] for row in rows)]


def _cell(key: str, value: Writable | Repeats) -> Writable:
    if isinstance(value, list):
        raise TypeError(f"{key} has several values for one cell")
    return datetime.date.fromisoformat(value) if key == "date" and isinstance(value, str) else value


def _csv_text(value: Writable) -> str:
    if isinstance(value, int | float):
        written = repr(float(value)).removesuffix(".0")
        if written[-4:-3] == "." and "e" not in written:
            # 1,2340 cannot be taken for a thousand.
            written += "0"
        return written.replace(".", get_format("DECIMAL_SEPARATOR"))
    written = "" if value is None else str(value)
    return "'" + written if written.startswith(("=", "+", "-", "@", "'", "\t", "\r")) else written


def _csv(lines: Sequence[Sequence[Writable]]) -> str:
    file = io.StringIO()
    writer = csv.writer(file, delimiter=";")
    for line in lines:
        texts = [_csv_text(value) for value in line]
        if len(texts) == 1:
            # The last separator shows, even in a table of one column, that a comma is not one.
            texts.append("")
        writer.writerow(texts)
    return file.getvalue()


def xlsx_of(lines: Sequence[Sequence[Writable]]) -> bytes:
    import xlsxwriter

    options = {
        "in_memory": True,
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "default_date_format": "dd.mm.yyyy",
    }
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        bold = book.add_format({"bold": True})
        for column in range(len(lines[0])):
            longest = max(len(str(line[column])) for line in lines[:200] if column < len(line))
            sheet.set_column(column, column, min(max(longest + 2, 12), 60))
        sheet.freeze_panes(1, 0)
        for row, line in enumerate(lines):
            for column, value in enumerate(line):
                # `write` would still take a text in braces for an array formula.
                write = sheet.write_string if isinstance(value, str) else sheet.write
                write(row, column, value, None if row else bold)
    return file.getvalue()
