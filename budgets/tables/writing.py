"""A table out, as XLSX or CSV. A user's text stays text, and the importer reads either back."""

import csv
import datetime
import io
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django.utils.formats import get_format
from django_stubs_ext import StrOrPromise

from budgets.tables.reading import Row

Columns = Sequence[tuple[str, StrOrPromise]]
_MEASURED = ("value", "first", "second", "x", "u", "result", "assigned")


class Export(NamedTuple):
    columns: Columns
    rows: Iterable[Row]
    unit: str = ""

    def xlsx(self) -> bytes:
        return xlsx_of(_lines(*self))

    def csv(self) -> bytes:
        return _csv(_lines(*self)).encode("utf-8-sig")


def as_text(columns: Columns, rows: Iterable[Row]) -> str:
    """For a person to correct in place."""
    return _csv(_lines(columns, rows, "")).replace("\r\n", "\n")


def _lines(columns: Columns, rows: Iterable[Row], unit: str) -> list[list[Any]]:
    titles = [f"{label} [{unit}]" if unit and key in _MEASURED else str(label) for key, label in columns]
    return [titles, *([_cell(key, row.get(key)) for key, _label in columns] for row in rows)]


def _cell(key: str, value: Any) -> Any:
    return datetime.date.fromisoformat(value) if key == "date" and isinstance(value, str) else value


def _csv(lines: list[list[Any]]) -> str:
    def text(value: Any) -> str:
        if isinstance(value, int | float):
            # 1,2340 cannot be taken for a thousand.
            written = repr(float(value)).removesuffix(".0")
            return (written + "0" * (written[-4:-3] == "." and "e" not in written)).replace(
                ".", get_format("DECIMAL_SEPARATOR")
            )
        written = "" if value is None else str(value)
        return "'" + written if written.startswith(("=", "+", "-", "@", "'", "\t", "\r")) else written

    # The last separator shows, even in a table of one column, that a comma is not one.
    csv.writer(file := io.StringIO(), delimiter=";").writerows(
        [*map(text, line), *[""] * (len(line) == 1)] for line in lines
    )
    return file.getvalue()


def xlsx_of(lines: list[list[Any]]) -> bytes:
    import xlsxwriter

    options = {
        "in_memory": True,
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "default_date_format": "dd.mm.yyyy",
    }
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        for column in range(len(lines[0])):
            longest = max(len(str(line[column])) for line in lines[:200] if column < len(line))
            sheet.set_column(column, column, min(max(longest + 2, 12), 60))
        sheet.freeze_panes(1, 0)
        for row, line in enumerate(lines):
            for column, value in enumerate(line):
                # `write` would still take a text in braces for an array formula.
                (sheet.write_string if isinstance(value, str) else sheet.write)(
                    row, column, value, None if row else bold
                )
    return file.getvalue()
