"""Files that a browser saves. In a workbook, a user's text stays text."""

import io
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header

_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "pdf": "application/pdf",
}


def as_download(content: bytes, name: str, extension: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, f"{name}.{extension}")}
    return HttpResponse(content, content_type=_TYPES[extension], headers=headers)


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
