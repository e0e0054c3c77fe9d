"""The kinds of value that a document's keys take."""

import math
import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, model_validator
from pydantic.json_schema import JsonSchemaValue

from budgets.engine import limits
from budgets.engine.document.numbers import parse_number
from budgets.engine.errors import Code, Problem
from budgets.engine.json_data import Json
from budgets.engine.messages import Message, excerpt
from budgets.engine.messages import Message as _
from budgets.engine.model.parser import is_symbol

_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class RefusedError(ValueError):
    """Carries our own message through pydantic. `key` is below the place being checked."""

    def __init__(self, message: Message, key: str = "", code: Code = "invalid") -> None:
        super().__init__(message.template)
        self.problem = Problem(code, key, message)


def real_number(value: Json) -> float:
    number = None
    if isinstance(value, str):
        number = parse_number(value)
    elif isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e308:
        number = float(value)
    if number is None:
        raise RefusedError(_("“{text}” is not a number.", text=excerpt(value)))
    return number


def whole_number(value: Json) -> int:
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    if isinstance(value, str) and re.fullmatch("[0-9]{1,30}", value):
        return int(value)
    number = real_number(value)
    if not number.is_integer():
        raise RefusedError(_("A whole number is needed."))
    return int(number)


def _text(value: Json) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise RefusedError(_("Text is needed."))
    text = str(value)
    if _UNSTORABLE.search(text):
        raise RefusedError(_("The text holds a control character. Type it again."))
    return text


def _symbol(text: str) -> str:
    text = text.strip()
    if not is_symbol(text):
        raise RefusedError(
            _("“{text}” cannot be a symbol. Begin with a letter, and use letters, digits, _ and '.", text=excerpt(text))
        )
    return text


def _is_formula(value: Json) -> bool:
    return isinstance(value, str) and bool(value.strip()) and parse_number(value) is None


def _size(value: Json) -> float | str:
    if _is_formula(value):
        return _text(value)
    number = real_number(value)
    if number < 0:
        raise RefusedError(_("An uncertainty cannot be negative."))
    return number


def _level(value: Json) -> float | str:
    return _text(value) if _is_formula(value) else real_number(value)


def _dof(value: Json) -> float:
    if value in (math.inf, "inf", "∞"):
        return math.inf
    number = real_number(value)
    if number < 1:
        raise RefusedError(_("Degrees of freedom must be at least 1."))
    return number


def _probability(number: float) -> float:
    if not 0.01 <= number <= 1 - 1e-9:
        raise RefusedError(_("A probability lies between 0.01 and 1: for 95 %, write 0.95."))
    return number


def _without_default(schema: JsonSchemaValue) -> None:
    del schema["default"]


Number = Annotated[float, BeforeValidator(real_number)]
Positive = Annotated[Number, Field(gt=0)]
Whole = Annotated[int, BeforeValidator(whole_number)]
NonNegative = Annotated[Number, Field(ge=0)]
Count = Annotated[Whole, Field(ge=1, le=10**9)]
Text = Annotated[str, PlainValidator(_text, json_schema_input_type=str)]
Symbol = Annotated[Text, AfterValidator(_symbol)]
Size = Annotated[float | str, PlainValidator(_size, json_schema_input_type=float | str)]
Level = Annotated[float | str, PlainValidator(_level, json_schema_input_type=float | str)]
Dof = Annotated[float, PlainValidator(_dof, json_schema_input_type=float | str)]
Probability = Annotated[Number, AfterValidator(_probability)]
# Beside a fixed k, to give the usual value is to claim it. So the schema names no default, which clients would send.
LevelOfConfidence = Annotated[
    Probability,
    Field(
        description="Left out, it is 0.9545, or what a fixed k gives.",
        json_schema_extra=_without_default,
    ),
]
Flag = Annotated[bool, Field(strict=True)]


def not_a_choice(value: Json, choices: str) -> Message:
    return _("“{text}” is not accepted here. Choose from: {choices}.", text=excerpt(value), choices=choices)


def at_most(count: int) -> BeforeValidator:
    """Refuses a long list before any of its items is looked at."""

    def check(value: Json) -> Json:
        if isinstance(value, list) and len(value) > count:
            raise RefusedError(_("At most {most} items are allowed here.", most=count), code="limit")
        return value

    return BeforeValidator(check)


def _two_or_more(values: list[float]) -> list[float]:
    if len(values) < 2:
        raise RefusedError(_("At least two observations are needed to estimate their scatter."))
    return values


Series = Annotated[list[Number], at_most(limits.OBSERVATIONS), AfterValidator(_two_or_more)]


class Section(BaseModel):
    """A mapping in a document. An unknown key is an error; a known one set to null counts as left out."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, data: Json) -> Json:
        if not isinstance(data, dict) or None not in data.values():
            return data
        known = {field.alias or name for name, field in cls.model_fields.items()}
        return {key: value for key, value in data.items() if value is not None or key not in known}

    def require(self, *keys: str) -> None:
        for key in keys:
            if getattr(self, key) is None:
                raise RefusedError(_("This value is required."), key)
