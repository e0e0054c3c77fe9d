"""XLSX, ODS and XLS.

Each is read by a library that tells an error cell, and a formula that was never calculated, from an empty one.
A reader that blanks them would drop a result without a word.
"""

import datetime
import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.tables import grid
from budgets.tables.grid import Cell, Grid, GridBuilder, refuse

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# By name, each visible sheet, to be read when it is called.
Sheets = dict[str, Callable[[], Grid]]

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text")
)
_MOST_SCANNED = 5 * grid.CELLS


@contextmanager
def _unreadable_is_refused() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except DocumentError:
        raise
    except Exception:
        # A damaged file can make these libraries raise anything at all.
        message = _("The file is damaged, is protected by a password, or is not a spreadsheet.")
        raise refuse(message, code="syntax") from None


def sheets_of(content: bytes) -> Sheets:
    def guarded(read: Callable[[], Grid]) -> Grid:
        with _unreadable_is_refused():
            return read()

    with _unreadable_is_refused():
        if content.startswith(XLS_MARK):
            sheets = _xls(content)
        else:
            archive = zipfile.ZipFile(io.BytesIO(content))
            # zipfile never unpacks more than an entry declares.
            if sum(entry.file_size for entry in archive.infolist()) > grid.UNPACKED_BYTES:
                message = _("Unpacked, the file is larger than {size} MB.", size=grid.UNPACKED_BYTES // 2**20)
                raise refuse(message, code="limit")
            sheets = _ods(archive) if "content.xml" in archive.namelist() else _xlsx(content)
    return {name: partial(guarded, read) for name, read in sheets.items()}


def _cell(value: Cell | datetime.time | datetime.timedelta | None, number_format: str = "") -> Cell:
    if isinstance(value, datetime.datetime):
        return value.date()
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A sign in quotes or after a backslash is only printed, and does not scale the number.
        is_per_cent = "%" in "".join(number_format.replace("\\%", "").split('"')[::2])
        return f"{Decimal(repr(value)).scaleb(2):E}%" if is_per_cent else float(value)
    if isinstance(value, datetime.date):
        return value
    return "" if value is None else str(value).strip()


def _refuse_large(xml: bytes, end_of_row: bytes, marks_of_a_value: tuple[bytes, ...]) -> None:
    """By a count of tags, since parsing as far as the limit takes seconds. What this misses is counted then."""
    filled = xml[: max(map(xml.rfind, marks_of_a_value)) + 1]
    if filled.count(end_of_row) >= grid.ROWS or sum(map(xml.count, marks_of_a_value)) > grid.CELLS:
        raise grid.too_many_cells()


def _xlsx(content: bytes) -> Sheets:
    # Imported here: it takes a fifth of a second.
    import openpyxl

    load = partial(openpyxl.load_workbook, read_only=True)
    values = load(io.BytesIO(content), data_only=True)

    def read(name: str) -> Grid:
        with values[name]._get_source() as sheet:
            _refuse_large(sheet.read().replace(b"<v></v>", b""), b"</row>", (b"</v>", b"</is>"))
        builder = GridBuilder()
        scanned = 0
        unsure = set()
        values[name].reset_dimensions()
        for index, row in enumerate(values[name].iter_rows()):
            scanned += len(row) + 1
            if scanned > _MOST_SCANNED:
                raise grid.too_many_cells()
            builder.add([_cell(cell.value, cell.number_format or "") for cell in row])
            # A formula that gave an empty text is marked as a string; one that was never calculated is not.
            unsure |= {
                (index, place)
                for place, cell in enumerate(row)
                if cell.value is None and cell.number_format and cell.data_type == "n"
            }
        rows = builder.rows
        if not unsure:
            return rows
        formulas = load(io.BytesIO(content))[name]
        formulas.reset_dimensions()
        for index, row in enumerate(formulas.iter_rows()):
            for place, cell in enumerate(row):
                if cell.data_type != "f" or (index, place) not in unsure:
                    continue
                if index >= grid.ROWS or place >= grid.COLUMNS:
                    raise grid.too_many_cells()
                rows += [[] for _row in range(index + 1 - len(rows))]
                rows[index] += [""] * (place + 1 - len(rows[index]))
                rows[index][place] = f"#{cell.value}"
        return rows

    return {sheet.title: partial(read, sheet.title) for sheet in values.worksheets if sheet.sheet_state == "visible"}


def _xls(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )

    def cell_of(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return _cell(value, style.format_str if style else "")

    def read(name: str) -> Grid:
        sheet = book.sheet_by_name(name)
        is_hidden = bool(sheet.visibility)
        if is_hidden:
            return []
        builder = GridBuilder()
        for row in sheet.get_rows():
            builder.add([cell_of(cell) for cell in row])
        return builder.rows

    return {name: partial(read, name) for name in book.sheet_names()}


def _ods(archive: zipfile.ZipFile) -> Sheets:
    sheets: dict[str, Grid] = {}
    builder = GridBuilder()
    for table in archive.read("content.xml").split(b"</table:table>"):
        _refuse_large(table, b"</table:table-row>", (b"office:value-type=",))
    for _event, node in ElementTree.iterparse(archive.open("content.xml")):
        if node.tag == _TABLE + "table-row":
            builder.add(_ods_row(node), int(node.get(_TABLE + "number-rows-repeated", 1)))
            node.clear()
        elif node.tag == _TABLE + "table":
            sheets[node.get(_TABLE + "name", "")] = builder.rows
            builder = GridBuilder()
            if sum(len(row) + 1 for rows in sheets.values() for row in rows) > _MOST_SCANNED:
                raise grid.too_many_cells()
    return {name: rows.copy for name, rows in sheets.items()}


def _ods_row(node: Element) -> list[Cell]:
    row: list[Cell] = []
    gap = 0
    for cell in node:
        kind = cell.get(_OFFICE + "value-type")
        times = int(cell.get(_TABLE + "number-columns-repeated", 1))
        value: Cell = " ".join("".join(part.itertext()) for part in cell.findall(_TEXT + "p")).strip()
        if kind in ("float", "currency", "percentage"):
            value = _cell(float(cell.attrib[_OFFICE + "value"]), "%" if kind == "percentage" else "")
        elif kind == "date":
            value = datetime.date.fromisoformat(cell.attrib[_OFFICE + "date-value"][:10])
        if value == "":
            gap += times
        elif len(row) + gap + times > grid.COLUMNS:
            raise grid.too_many_cells()
        else:
            row += [""] * gap + [value] * times
            gap = 0
    return row
