"""What a cell holds: a number or a date, in the spellings that people use."""

import datetime
import math
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cache

from babel.dates import get_month_names

from budgets.engine.document.numbers import parse_number
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.tables.grid import AmbiguousError, Cell, Options, Question, refuse

_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff\u00ad]")
# One mark before exactly three digits: it may be decimal, or may group thousands.
_DOUBTFUL = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}([.,'’])\d{3}(?:\1\d{3})*(?!\1)([.,]\d*)?")
_NOT_A_RESULT = re.compile(
    r"([<>≤≥~≈]|#[^ ]|(менее|более|ниже|выше|меньше|больше|не ?об|не ?опр|not det|below|above|анықталма|табылма)).*"
    r"|[-–—?*xх]+|н[./ ]? ?[одп]\.?|n[./ ]? ?[ad]\.?|nan|null|none|inf|b?l?[od]?[dlq]l?"
    r"|нет( данных)?|отс\w*\.?|следы|брак|жоқ|true|false",
    re.IGNORECASE,
)
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
_YEARS = range(1950, 2100)


def plain(cell: Cell) -> str:
    """Without what a spreadsheet adds to keep a text from being a number, and what cannot be seen."""
    text = _INVISIBLE.sub("", cell if isinstance(cell, str) else as_text(cell)).strip()
    return re.sub(r'^="(.*)"$', r"\1", text).removeprefix("'").strip()


def as_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _spelt(cell: str) -> tuple[str, bool]:
    """The text for `parse_number`, and whether it is in per cent."""
    text = plain(cell)
    number = re.sub(r"(?<=\d)\s*[xXхХ∙]\s*(?=10)", "×", text.removesuffix("%").strip())
    number = re.sub(r"^([-−–+])\s+", r"\1", number)
    grouped = _GROUPED.fullmatch(number)
    if grouped and not _DOUBTFUL.fullmatch(number):
        number = number.replace(grouped[1], "")
    return number, text.endswith("%")


def loose_number(cell: Cell) -> float | None:
    """Good for telling a table's parts apart. `Numbers` reads its data."""
    if isinstance(cell, str):
        return parse_number(_spelt(cell)[0]) if cell else None
    return cell if isinstance(cell, float) and math.isfinite(cell) else None


def stands_for_a_result(cell: Cell) -> bool:
    """A number, or something that is written where a number should be, such as `<0,01` or a slip of the keyboard."""
    if not isinstance(cell, str):
        return isinstance(cell, float)
    text = plain(cell)
    is_a_slip = re.fullmatch(r"[-+−(]?[\dOoОоlЗ]*[.,]+\s?\d.{0,12}|[-+−(]?\d+[.,]\S{0,8}|\d+[OoОо*?)]\d*", text)
    return loose_number(cell) is not None or bool(_NOT_A_RESULT.fullmatch(text) or (is_a_slip and not is_date(cell)))


class Numbers:
    """Reads the numbers of one table, knowing which marks its other numbers use."""

    def __init__(self, cells: Iterable[Cell], options: Options) -> None:
        self._answer = options.get("marks")
        texts = [_spelt(cell)[0] for cell in cells if isinstance(cell, str) and cell]
        sure = [text for text in texts if not _DOUBTFUL.fullmatch(text) and parse_number(text) is not None]
        self._marks = {mark for mark in ".," if any(mark in text for text in sure)}
        self._has_hundreds = any(re.fullmatch(r"[-−]?\d{3}", text) for text in sure)

    def read(self, cell: Cell, name: str) -> tuple[float, bool]:
        """The number, as a fraction if it is in per cent; and whether it is."""
        if isinstance(cell, datetime.date):
            message = _("{cell} holds the date {text}, where a number is needed.", cell=name, text=str(cell))
            raise refuse(message, name)
        text, is_per_cent = _spelt(cell) if isinstance(cell, str) else (repr(cell), False)
        doubtful = _DOUBTFUL.fullmatch(text) if isinstance(cell, str) else None
        if doubtful and self._groups_thousands(doubtful, name):
            text = text.replace(doubtful[1], "")
        if (number := parse_number(text)) is None:
            message = _(
                "{cell} holds “{text}”, which is not a number. Correct it, or remove its row.",
                cell=name,
                text=excerpt(cell),
            )
            raise refuse(message, name)
        if is_per_cent:
            number = hundredth(number)
        return number, is_per_cent

    def _groups_thousands(self, doubtful: re.Match[str], name: str) -> bool:
        other = ".,".replace(doubtful[1], "")
        if other not in self._marks and (doubtful[1] in self._marks or not self._has_hundreds):
            return False
        if self._answer in ("decimal", "thousands"):
            return self._answer == "thousands" and doubtful[1] not in self._marks
        message = _(
            "{cell} holds “{text}”. In this table, its mark could be decimal or could group thousands.",
            cell=name,
            text=doubtful[0],
        )
        choices = {"decimal": _("It is a decimal mark"), "thousands": _("It groups thousands")}
        raise AmbiguousError(message, name, Question("marks", choices))


def hundredth(number: float) -> float:
    return float(Decimal(repr(number)).scaleb(-2))


@cache
def _months() -> dict[str, int]:
    names = {
        name.lower().rstrip("."): number
        for language in ("en", "ru", "kk")
        for width in ("wide", "abbreviated")
        for context in ("format", "stand-alone")
        for number, name in get_month_names(width, context, language).items()
    }
    return {name[:3]: number for name, number in names.items()} | names | {"sept": 9}


def _date_parts(cell: str) -> tuple[list[str], str]:
    """Its three parts, and their order: `ymd`, `dmy`, or empty where it may be either `dmy` or `mdy`."""
    text = re.sub(r"[t ,]+\d{1,2}:\d\d.*$", "", plain(cell).lower())
    text = re.sub(r"(?<=\d)\s*(г(ода)?|ж(ылғы|ыл)?|st|nd|rd|th)\b\.?", " ", text).strip()
    if re.fullmatch(r"(19|20)\d{6}", text):
        return [text[:4], text[4:6], text[6:]], "ymd"
    parts = re.split(r"[\s./,-]+", text.strip(".«»").replace("»", ""))
    month_names = [part for part in parts if part in _months()] if len(parts) == 3 else []
    if month_names:
        first, last = (part for part in parts if part != month_names[0]) if len(month_names) == 1 else ("", "")
        day, year = (last, first) if len(first) == 4 else (first, last)
        return [day, str(_months()[month_names[0]]), year], "dmy"
    if len(parts[0]) == 4:
        return parts, "ymd"
    return parts, "dmy" if "." in text else ""


def _date(parts: list[str], order: str) -> datetime.date | None:
    if len(parts) != 3 or not all(re.fullmatch("[0-9]{1,4}", part) for part in parts):
        return None
    year, month, day = (int(parts[order.index(letter)]) for letter in "ymd")
    if len(parts[order.index("y")]) == 2:
        year += 2000 if year < 70 else 1900
    try:
        return datetime.date(year, month, day) if year in _YEARS else None
    except ValueError:
        return None


def _readings(cell: Cell) -> dict[str, datetime.date]:
    """Each date that a cell can be, by the order of its parts; under the empty key if the order is certain."""
    if isinstance(cell, datetime.date):
        return {"": cell}
    parts, order = _date_parts(cell) if isinstance(cell, str) and len(cell) < 60 else ([], "dmy")
    orders = {"": order} if order else {"dmy": "dmy", "mdy": "mdy"}
    dates = {key: _date(parts, letters) for key, letters in orders.items()}
    return {key: date for key, date in dates.items() if date}


def is_date(cell: Cell) -> bool:
    return bool(_readings(cell)) and loose_number(cell) is None


class Dates:
    """Reads the dates of one column. One date that can be read in one order alone settles the order for all."""

    def __init__(self, cells: Iterable[Cell], options: Options) -> None:
        proven = {key for readings in map(_readings, set(cells)) if len(readings) == 1 for key in readings} - {""}
        proven_order = proven.pop() if len(proven) == 1 else ""
        self._order = options.get("dates") or proven_order

    def read(self, cell: Cell, name: str) -> datetime.date:
        readings = _readings(cell)
        serial = loose_number(cell) or 0
        if not readings and 18_264 <= serial < 73_051:
            return _SPREADSHEET_EPOCH + datetime.timedelta(int(serial))
        if date := readings.get("") or readings.get(self._order):
            return date
        if self._order or not readings:
            raise refuse(_("{cell} holds “{text}”, which is not a date.", cell=name, text=excerpt(as_text(cell))), name)
        if len(readings) == 2 and readings["dmy"] == readings["mdy"]:
            return readings["dmy"]
        message = _("{cell} holds “{text}”. Does the day or the month come first?", cell=name, text=excerpt(cell))
        raise AmbiguousError(message, name, Question("dates", {"dmy": _("The day"), "mdy": _("The month")}))
