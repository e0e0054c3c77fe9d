"""The columns that each sort of table has."""

from dataclasses import dataclass, replace
from typing import Literal

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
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
    # An export's heading, so `names` must match it in every language.
    label: StrOrPromise
    names: str
    type: Literal["number", "text", "date"] = "number"
    required: bool = True
    # Several columns of the file may be this one; each then gives a row of its own.
    repeats: bool = False
    # A cell may be a bound, as `<0,05`. Its row then has the sign under `bound`.
    takes_bounds: bool = False

    def is_surely(self, heading: Cell) -> bool:
        """As against a heading that only begins like one of its names, and may head something else."""
        return means(heading, _SURE.get(self.key, self.names))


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
    def shown(self) -> list[tuple[str, StrOrPromise]]:
        """Keys and labels in the order for a person: names, then what is required, then the rest."""
        ordered = sorted(
            self.columns,
            key=lambda own: (
                own is LEFT_OUT,
                own.type == "number",
                own.type == "number" and not own.required,
                own.key == "u",
            ),
        )
        return [(column.key, column.label) for column in ordered]

    def __getitem__(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)


def _text(key: str, label: StrOrPromise, names: str, required: bool = False) -> Column:
    return Column(key, label, names, "text", required)


def _optional(key: str, label: StrOrPromise, names: str) -> Column:
    return Column(key, label, names, required=False)


def _nth(number: int, others: str) -> str:
    return rf"(?:{RESULT}|.*) ?(no ?)?{number}|{number}( ?\w{{1,3}})?( [^\d]*)?|({others})"


_REST = r"\w*( .*)?"
_DATE = Column("date", _("Date"), r"(date|дата|күн|күні)( .*)?", "date", required=False)
_SAMPLE = rf"(sample|name|label|target|analyte|проб|образ|наименовани|названи|объект|мишень|сынама|үлгі|атауы){_REST}"
_NAME = _text("label", _("Sample"), rf"((no|номер) )?(?!.*\d){_SAMPLE}")
LEFT_OUT = _text(
    "left_out", _("Left out because"), rf"(left out|excluded|исключен|причина исключени|алып тастау){_REST}"
)
_VALUE = Column("value", _("Result"), RESULT)
_RECOVERY = rf"(recovery|rec|извлечени|степень извлечени|открываемост|выход|шығым|бөліп алу){_REST}|r"
_FIRST = Column("first", _("Result 1"), _nth(1, rf"a|(first|перв|бірінші){_REST}"))
_SECOND = Column("second", _("Result 2"), _nth(2, rf"b|б|(second|втор|екінші){_REST}"))
_GROUPS = (
    "group|day|run|series|batch|operator|analyst|lab|laboratory|method|matrix|группа|день|серия|оператор|исполнитель"
)
GROUP_NAMES = rf"{_GROUPS}|лаборатория|метод|методика|матрица|топ|күн|әдіс"
_GROUP = _text("group", _("Group"), rf"((no|номер) )?({GROUP_NAMES}|серии|группы|дня|date|дата|sample|проба|образец)")
_MANY = Column("value", _("Result"), rf"{RESULT}|({GROUP_NAMES}) .+|[abxб] ?\d*|\d+", repeats=True)
_X = (
    r"x( .*)?|c|(conc|content|amount|level|standard|added|концентраци|содержани|массов|уровень"
    rf"|добавк|введено|деңгей|мөлшер){_REST}"
)
_Y = (
    r"y( ?\d+| .*)?|[ads] ?\d*|(signal|response|abs|area|height|intensity|сигнал"
    r"|аналитический сигнал|отклик|оптическ|поглощени"
    rf"|площадь|высота|интенсивност|показани|оптикалық|аудан){_REST}"
)
_U = (
    r"[us]( .*)?|sd|sr|(uncertainty|expanded|расширенн|standard (unc|dev)|неопредел|стандартн|ско"
    rf"|белгісіздік|стандартты){_REST}"
)
_OPERATOR = _text(
    "operator", _("Operator"), rf"(operator|analyst|оператор|исполнител|аналитик|лаборант|орындаушы){_REST}"
)
_LOT = _text("lot", _("Lot"), rf"((no|номер) )?(lot|batch|парти|лот|серия){_REST}")
_ASSIGNED = "assigned|reference|target|приписан|аттестован|опорн|берілген|тағайындалған"
_OF = r"(u|(standard |стандартная |expanded |расширенная )?(uncertainty|неопределенность))( of( the)?)? ?"

VALUES = Layout((_DATE, _NAME, LEFT_OUT, _VALUE))
RECOVERIES = Layout((_DATE, _NAME, LEFT_OUT, Column("value", _("Recovery"), _RECOVERY)), holds_fractions=True)
PAIRS = Layout((_DATE, _NAME, LEFT_OUT, _FIRST, _SECOND))
GROUPS = Layout((_GROUP, LEFT_OUT, _MANY))
LINE = Layout(
    (
        _text(
            "series",
            pgettext_lazy("of a line", "Calibration"),
            r"((no|номер) )?(calibration|градуирлеу|градуировк\w|калибровк\w|series|сери\w|run|day|день|date|дата)",
        ),
        LEFT_OUT,
        Column("x", _("Concentration x"), _X),
        Column("y", _("Signal y"), _Y, repeats=True),
    )
)
LEVELS = Layout(
    (
        _NAME,
        LEFT_OUT,
        Column("u", _("Standard uncertainty u"), _U),
        Column("x", _("Level x"), rf"{_X}|(mean|средн|орташа){_REST}"),
    ),
    holds_summaries=True,
)
TARGETS = Layout(
    (
        _text(
            "label",
            _("Target"),
            r"((no|номер) )?(target|sampling target|site|location|объект\w?( отбора)?|мишен\w|участ\w+"
            r"|точк\w( отбора)?|нысан)",
        ),
        _text("sample", _("Sample"), r"((no|номер) )?(sample|проб\w|образец|сынама)"),
        LEFT_OUT,
        Column("value", _("Result"), rf"{RESULT}|\w+ ?[12] ?\w+ ?[12]|a ?[12]", repeats=True),
    )
)
ROUNDS = Layout(
    (
        _DATE,
        _text("provider", _("Provider"), rf"(provider|провайдер|организатор){_REST}"),
        _text("label", _("Round"), rf"((no|номер) )?(round|scheme|name|label|раунд|тур|программ|наименовани){_REST}"),
        LEFT_OUT,
        _optional("u_assigned", _("u of the assigned value"), rf"{_OF}({_ASSIGNED}|x ?pt|ref){_REST}"),
        _optional(
            "u_lab",
            _("u that the laboratory claims"),
            rf"{_OF}(that the )?(lab|лаб|заявленн|result|результат|зертхана){_REST}|u",
        ),
        _optional("sigma_pt", "σ_pt", r"(σ|sigma|сигма|s) ?(pt|p)?(?<!^s)|sdpa"),
        _optional("s_R", "s_R", rf"s ?r|(reproducibility|(ско )?воспроизводимост){_REST}"),
        _optional(
            "participants",
            _("Participants"),
            rf"((number of|число|количество) )?(participants|labs|участник|лабораторий|қатысушы){_REST}|n|p",
        ),
        Column("result", _("Result"), rf"(result|lab|our|результат|нәтиже|зертхана){_REST}|x( ?lab| ?i)?"),
        Column("assigned", _("Assigned value"), rf"({_ASSIGNED}){_REST}|x ?(pt|ref)"),
    ),
    holds_summaries=True,
)
_DAY = Column("date", _DATE.label, _DATE.names, "date")
QC_RESULTS = Layout((_DAY, _LOT, _OPERATOR, LEFT_OUT, _VALUE))
QC_PAIRS = Layout((_DAY, _LOT, _OPERATOR, LEFT_OUT, _FIRST, _SECOND))
DATED_ROUNDS = replace(ROUNDS, columns=(_DAY, *ROUNDS.columns[1:]))
