"""What a table's columns are, and the columns and layouts that many tables share."""

from dataclasses import dataclass, replace
from typing import Literal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.tables.grid import Cell
from budgets.tables.headings import RESULT, means

_PLAIN_RESULT = (
    r"(our |наш )?(result|value|результат|значение|нәтиже|мән)\w?( (измерени|анализ|определени|контрол|лаб)\w*)?"
)
_SURE = {
    "value": rf"{_PLAIN_RESULT}( ?\d+)?|x ?\d*|recovery|извлечение|бөліп алу дәрежесі|s[12]a[12]",
    "first": rf"({_PLAIN_RESULT}|[a-z]) ?1|first|a",
    "second": rf"({_PLAIN_RESULT}|[a-z]) ?2|second|b",
    "x": r"((concentration|концентрация)( x)?|(level|уровень|деңгей) x|x|c)",
    "result": _PLAIN_RESULT,
}


@dataclass(frozen=True)
class Column:
    key: str
    label: StrOrPromise
    # A regular expression for the whole of a heading, in lower case and without its unit or punctuation.
    # It must match the label in every language, since that heads an export.
    heading_pattern: str
    type: Literal["number", "text", "date"] = "number"
    required: bool = True
    # Several columns of the file may be this one; each then gives a row of its own.
    repeats: bool = False
    # A cell may be a bound, as `<0,05`. Its row then has the sign under `bound`.
    takes_bounds: bool = False

    def is_surely(self, heading: Cell) -> bool:
        """As against a heading that only begins like one of its names, and may head something else."""
        return means(heading, _SURE.get(self.key, self.heading_pattern))


@dataclass(frozen=True)
class Layout:
    # Where two could take a heading, the earlier does.
    columns: tuple[Column, ...]
    # What a value under a heading in per cent is: a fraction, or a number whose unit is the per cent.
    holds_fractions: bool = False
    # Elsewhere, a column of means or standard deviations is ignored as derived from the others.
    holds_summaries: bool = False

    @property
    def numbers(self) -> list[Column]:
        return [column for column in self.columns if column.type == "number" and column.required]

    @property
    def labels(self) -> list[tuple[str, StrOrPromise]]:
        """Keys and labels in the order for a person: names, then what is required, then the rest."""

        def place(column: Column) -> tuple[bool, ...]:
            is_number = column.type == "number"
            return column is LEFT_OUT, is_number, is_number and not column.required, column.key == "u"

        return [(column.key, column.label) for column in sorted(self.columns, key=place)]

    def __getitem__(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)


def text_column(key: str, label: StrOrPromise, heading_pattern: str, required: bool = False) -> Column:
    return Column(key, label, heading_pattern, "text", required)


def optional_number(key: str, label: StrOrPromise, heading_pattern: str) -> Column:
    return Column(key, label, heading_pattern, required=False)


def _nth(number: int, others: str) -> str:
    return rf"(?:{RESULT}|.*) ?(no ?)?{number}|{number}( ?\w{{1,3}})?( [^\d]*)?|({others})"


# The end of a word, and any words after it.
ANY_ENDING = r"\w*( .*)?"
DATE = Column("date", _("Date"), r"(date|дата|күн|күні)( .*)?", "date", required=False)
REQUIRED_DATE = replace(DATE, required=True)
_SAMPLE = (
    rf"(sample|name|label|target|analyte|проб|образ|наименовани|названи|объект|мишень|сынама|үлгі|атауы){ANY_ENDING}"
)
NAME = text_column("label", _("Sample"), rf"((no|номер) )?(?!.*\d){_SAMPLE}")
LEFT_OUT = text_column(
    "left_out", _("Left out because"), rf"(left out|excluded|исключен|причина исключени|алып тастау){ANY_ENDING}"
)
VALUE = Column("value", _("Result"), RESULT)
FIRST = Column("first", _("Result 1"), _nth(1, rf"a|(first|перв|бірінші){ANY_ENDING}"))
SECOND = Column("second", _("Result 2"), _nth(2, rf"b|б|(second|втор|екінші){ANY_ENDING}"))
_GROUPS = (
    "group|day|run|series|batch|operator|analyst|lab|laboratory|method|matrix|группа|день|серия|оператор|исполнитель"
)
GROUP_NAMES = rf"{_GROUPS}|лаборатория|метод|методика|матрица|топ|күн|әдіс"
_GROUP = text_column(
    "group", _("Group"), rf"((no|номер) )?({GROUP_NAMES}|серии|группы|дня|date|дата|sample|проба|образец)"
)
_MANY = Column("value", _("Result"), rf"{RESULT}|({GROUP_NAMES}) .+|[abxб] ?\d*|\d+", repeats=True)
# The headings of a concentration or a level.
LEVEL_NAMES = (
    r"x( .*)?|c|(conc|content|amount|level|standard|added|концентраци|содержани|массов|уровень"
    rf"|добавк|введено|деңгей|мөлшер){ANY_ENDING}"
)

VALUES = Layout((DATE, NAME, LEFT_OUT, VALUE))
PAIRS = Layout((DATE, NAME, LEFT_OUT, FIRST, SECOND))
GROUPS = Layout((_GROUP, LEFT_OUT, _MANY))
