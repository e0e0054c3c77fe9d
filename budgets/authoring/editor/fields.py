"""The kinds of field in the editor: each turns a document's value into text, and back."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import ClassVar

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from budgets.authoring.editor.pasted_numbers import split_points, split_readings
from budgets.display import document_fields
from budgets.display.numbers import as_typed
from budgets.display.wording import problem_lines
from budgets.engine import DocumentError, read_document
from budgets.engine.document.numbers import parse_number
from budgets.engine.json_data import Json, elements
from budgets.engine.messages import excerpt

_EXACT_WHOLE = 2**53
_LARGEST_AMOUNT = 1e100


class OutOfRangeError(ValueError):
    """For a field whose text would mean something else in the document: `kept` goes there in its place."""

    def __init__(self, message: str, kept: Json) -> None:
        super().__init__(message)
        self.kept = kept


def _show_line(value: Json) -> str:
    return "" if value is None else " ".join(str(value).splitlines())


def _show_number(value: Json) -> str:
    return as_typed(value) if isinstance(value, float) else _show_line(value)


def _show_numbers(value: Json, separator: str) -> str:
    return separator.join(_show_number(number) for number in elements(value))


def _read_number(text: str) -> float | str:
    """What is not a number stays text: it may be an expression, and if not, the engine says so."""
    if text.isascii() and text.isdigit() and len(text) < 30:
        return int(text)
    if (number := parse_number(text)) is None:
        return text
    return int(number) if number.is_integer() and abs(number) < _EXACT_WHOLE else number


@dataclass(frozen=True)
class Field:
    """One key of the document, as a line of text."""

    key: str
    # If empty, the label that the key has in `document_fields`.
    label: StrOrPromise = ""
    # In twelfths of a row.
    width: int = 12
    required: bool = False
    help: StrOrPromise = ""
    placeholder: str = ""
    widget: ClassVar[str] = "text"
    is_formula: ClassVar[bool] = False

    def __post_init__(self) -> None:
        # To ask whether a lazy text is empty would translate it on import.
        if isinstance(self.label, str) and not self.label:
            object.__setattr__(self, "label", document_fields.LABELS[self.key])

    def show(self, value: Json) -> str:
        return _show_line(value)

    def read(self, text: str) -> Json:
        """May raise ValueError with a message; the text is then kept as it was typed."""
        return text


class Paragraph(Field):
    widget = "area"

    def show(self, value: Json) -> str:
        return "" if value is None else str(value)


class Number(Field):
    widget = "number"

    def show(self, value: Json) -> str:
        return _show_number(value)

    def read(self, text: str) -> float | str:
        return _read_number(text)


class Amount(Number):
    """For a shortcut, which has to calculate with it."""

    def read(self, text: str) -> float | str:
        if (number := parse_number(text)) is None:
            raise ValueError(_("“{text}” is not a number.").format(text=excerpt(text)))
        if not 0 <= number < _LARGEST_AMOUNT:
            raise ValueError(_("Give its size, without a sign, and under 10¹⁰⁰."))
        return super().read(text)


class Percent(Number):
    """The document holds the fraction."""

    def show(self, value: Json) -> str:
        number = parse_number(str(value))
        return super().show(value if number is None else float(Decimal(repr(number)).scaleb(2)))

    def read(self, text: str) -> float | str:
        number = parse_number(text.removesuffix("%"))
        return text if number is None else float(Decimal(repr(number)).scaleb(-2))


class ResultCount(Number):
    """Asks for n, where the document holds the degrees of freedom n − 1."""

    def show(self, value: Json) -> str:
        dof = parse_number(str(value))
        return super().show(value if dof is None else self._plus(dof, 1))

    def read(self, text: str) -> float | str:
        if (count := parse_number(text)) is None:
            return text
        if count < 2:
            raise OutOfRangeError(_("A standard deviation needs at least two results."), self._plus(count, -1))
        return self._plus(count, -1)

    def _plus(self, number: float, step: int) -> float | str:
        return super().read(str(Decimal(repr(number)) + step))


class Trials(Number):
    def show(self, value: Json) -> str:
        return _("auto") if value == "adaptive" else super().show(value)

    def read(self, text: str) -> float | str:
        return "adaptive" if text.lower() in ("auto", _("auto")) else super().read(text)


class Ends(Field):
    """A few numbers on one line, such as the ends of a range."""

    widget = "number"

    def show(self, value: Json) -> str:
        return _show_numbers(value, "; ")

    def read(self, text: str) -> list[float | str]:
        return [_read_number(end.strip()) for end in text.split(";")]


class Readings(Field):
    widget = "readings"

    def show(self, value: Json) -> str:
        return _show_numbers(value, "\n") if isinstance(value, list) else str(value or "")

    def read(self, text: str) -> list[float | str]:
        return [_read_number(cell) for cell in split_readings(text)]


class Points(Field):
    """A level and a signal on each line."""

    widget = "readings"

    def show(self, value: Json) -> str:
        if not isinstance(value, list):
            return str(value or "")
        return "\n".join(_show_numbers(point if isinstance(point, list) else [point], "; ") for point in value)

    def read(self, text: str) -> list[list[float | str]]:
        return [[_read_number(cell) for cell in point] for point in split_points(text)]


class Equations(Field):
    widget = "equations"

    def show(self, value: Json) -> str:
        return "\n".join(_show_line(line) for line in elements(value))

    def read(self, text: str) -> list[str]:
        return [line.strip() for line in text.splitlines() if line.strip()]


class Symbols(Field):
    def show(self, value: Json) -> str:
        return "; ".join(map(str, elements(value)))

    def read(self, text: str) -> list[str]:
        return text.replace(";", " ").replace(",", " ").split()


class Flag(Field):
    widget = "flag"

    def show(self, value: Json) -> str:
        return "on" if value else ""

    def read(self, text: str) -> bool:
        return True


class Emptied(Field):
    """Tells a list that is given as empty from one that is left out."""

    widget = "flag"

    def show(self, value: Json) -> str:
        return "on" if value == [] else ""

    def read(self, text: str) -> list[Json]:
        return []


@dataclass(frozen=True)
class Choice(Field):
    """The choice under the empty key leaves the key out of the document."""

    # If empty, the choices that the key has in `document_fields`.
    choices: Mapping[str, StrOrPromise] = field(default_factory=dict)
    widget: ClassVar[str] = "choice"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.choices:
            object.__setattr__(self, "choices", document_fields.CHOICES[self.key])

    def show(self, value: Json) -> str:
        # A type may be written with a Cyrillic letter.
        text = super().show(value).translate(str.maketrans("АВ", "AB"))
        return text if text in self.choices else ""

    def read(self, text: str) -> int | str:
        return int(text) if text in self.choices and text.isdigit() else text


class Switch(Choice):
    """Yes, no, or left out."""

    def show(self, value: Json) -> str:
        return str(value).lower() if isinstance(value, bool) else ""

    def read(self, text: str) -> bool:
        return text == "true"


class Day(Field):
    widget = "date"


class Embedded(Field):
    """A part of an uploaded document that has no form of its own, as JSON or YAML."""

    widget = "equations"

    def show(self, value: Json) -> str:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else str(value or "")

    def read(self, text: str) -> Json:
        try:
            return read_document(text)
        except DocumentError as error:
            raise ValueError(" ".join(problem_lines(error))) from None


@dataclass(frozen=True)
class RecordField(Field):
    """The page is given the records to choose from, under the name `source`."""

    source: str = ""


class Picker(RecordField):
    """A record's id."""

    widget = "picker"

    def show(self, value: Json) -> str:
        return _show_number(value)

    def read(self, text: str) -> float | str:
        return _read_number(text)


class Pickers(RecordField):
    """The ids of several records."""

    widget = "pickers"

    def show(self, value: Json) -> str:
        return " ".join(map(str, elements(value)))

    def read(self, text: str) -> list[float | str]:
        return [_read_number(record_id) for record_id in text.split()]


class Example(Flag):
    """Shown only while it is set, as a mark with a button that confirms the figures."""

    widget = "example"


class Formula(Number):
    """A number, or a formula whose symbols are renamed with their quantities."""

    is_formula = True


class Hidden(Field):
    """A button sets it, and the group's note says what it means."""

    widget = "hidden"
