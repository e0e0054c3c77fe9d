"""Small spreadsheets, made in memory."""

import io
import zipfile

import openpyxl

_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def xlsx(*sheets, formats=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Лист{number}")
        for row in rows:
            sheet.append(row)
        for cell, number_format in dict(formats).items():
            sheet[cell].number_format = number_format
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


def ods(*rows):
    """Each row is the attributes of the row, and then those of each cell with its text."""
    body = "".join(
        f"<table:table-row {row_attributes}>"
        + "".join(f"<table:table-cell {keys}><text:p>{text}</text:p></table:table-cell>" for keys, text in cells)
        + "</table:table-row>"
        for row_attributes, *cells in rows
    )
    table = f'<table:table table:name="A">{body}</table:table>'
    return zipped("content.xml", f"<office:document-content {_SPACES}>{table}</office:document-content>")
