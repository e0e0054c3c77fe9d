"""A table out, as XLSX or CSV. A user's text stays text, and the importer reads either back."""

import csv
import datetime
import io
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django.http import Http404, HttpResponse
from django.utils.formats import get_format
from django_stubs_ext import StrOrPromise

from budgets.access.downloads import as_download, xlsx_of
from budgets.evidence.tables.reading import Row

Columns = Sequence[tuple[str, StrOrPromise]]
_MEASURED = ("value", "first", "second", "x", "u", "result", "assigned")


class Export(NamedTuple):
    columns: Columns
    rows: Iterable[Row]
    unit: str = ""

    def xlsx(self) -> bytes:
        return xlsx_of(_lines(*self))

    def download(self, name: str, extension: str) -> HttpResponse:
        if extension not in ("xlsx", "csv"):
            raise Http404
        content = self.xlsx() if extension == "xlsx" else _csv(_lines(*self)).encode("utf-8-sig")
        return as_download(content, name, extension)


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
