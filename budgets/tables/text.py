"""CSV and pasted text: its encoding, and what separates its cells."""

import codecs
import csv
import io
import json
import re

from budgets.engine.document.numbers import parse_number
from budgets.engine.messages import Message as _
from budgets.tables.grid import AmbiguousError, Grid, GridBuilder, Options, Question, refuse

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": "\x1f"}
_SAMPLE_LINES = 200
_QUOTED = re.compile(r'"[^"]*"')
_WITH_A_COMMA = re.compile(r"[-+−]?[\d\s]*,\d[\d\s]*(?:[eEеЕ][-+]?\d+|[×·*xх].*|%)?")


def _unicode_encoding(content: bytes) -> str:
    """With no mark, UTF-16 shows by the zero bytes of its digits."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)):
        return json.detect_encoding(content)
    start = content[:4096]
    if b"\0" not in start:
        return "utf-8"
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def decode(content: bytes) -> str:
    encoding = _unicode_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # The Kazakh code page has every Russian letter where Windows-1251 has it, so one reading serves both.
        text = content.decode("kz1048", "replace") if encoding == "utf-8" else "\0"
    if re.search("[\x00-\x08\ud800-\udfff]", text):
        raise refuse(_("This is not a table. Use CSV, XLSX, XLS or ODS, or paste the cells."), code="syntax")
    return text


def grid_of_text(text: str, least_columns: int, options: Options) -> Grid:
    """`least_columns` of numbers are expected, which tells a decimal comma from one that separates."""
    text = re.sub("\r\n?", "\n", text.replace("\ufeff", "").rstrip("\x1a"))
    builder = GridBuilder()
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter = declared[1]
        text = text[declared.end() :]
    else:
        delimiter = DELIMITERS.get(options.get("delimiter", "")) or _delimiter(text, least_columns)
    # An open quotation mark takes the lines after it into its cell.
    mark = re.escape(delimiter)
    swallowed = re.compile(rf"\n *[-−]?\d[\d.,]* *({mark}|\n|$)|\n[^\n]{{0,500}}{mark} *[-−]?\d")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=False)
    try:
        for row in reader:
            if any("\n" in cell and swallowed.search(cell) for cell in row):
                raise csv.Error
            builder.add([" ".join(cell.split("\n")).strip() for cell in row])
    except (csv.Error, ValueError):
        message = _(
            "A quotation mark before line {line} is never closed, or a cell is far too long.", line=reader.line_num
        )
        raise refuse(message, code="syntax") from None
    return builder.rows


def _delimiter(text: str, least_columns: int) -> str:
    lines = [line for line in _QUOTED.sub('"0"', text[:100_000]).split("\n") if line.strip()][:_SAMPLE_LINES]
    data = [line.strip(" ") for line in lines if re.search(r"\d", line)]

    def is_in_most_lines(mark: str) -> bool:
        return 2 * sum(mark in line for line in data) >= len(data) > 0

    if marked := next((mark for mark in "\t;|" if is_in_most_lines(mark)), None):
        return marked
    spaced = [line.split(" ") for line in data if parse_number(line) is None or least_columns > 1]
    are_numbers = [len(parts) > 1 and all(parse_number(part) is not None for part in parts if part) for parts in spaced]
    if 2 * sum(are_numbers) > len(data):
        return " "
    if least_columns > 1:
        return ","
    with_commas = [line for line in data if "," in line and not re.match(r"[^\W\d]{2}[^,]*(, [^,]*)?$", line)]
    decimals = [line for line in with_commas if _WITH_A_COMMA.fullmatch(line.lstrip("<>≤≥ '"))]
    if 2 * len(decimals) < len(with_commas):
        return ","
    above = [line.strip(" ") for line in lines]
    heading = ["", *above][above.index(decimals[0])] if decimals else ""
    whole_parts = [line.partition(",")[0] for line in decimals]
    counts_up = len(decimals) > 2 and whole_parts == [str(n + 1) for n in range(len(decimals))]
    has_two_names = bool(re.search(r"\D,\S|,[^\d\s]", heading))
    if counts_up and has_two_names:
        return ","
    if counts_up or (has_two_names and not re.search(r",[^,]*[/%]", heading)):
        message = _(
            "In “{text}”, the comma could be a decimal mark or could separate two columns.", text=decimals[0][:40]
        )
        choices = {"none": _("It is a decimal mark"), "comma": _("It separates columns")}
        raise AmbiguousError(message, "", Question("delimiter", choices))
    return DELIMITERS["none"]
