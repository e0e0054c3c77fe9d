"""A routine result, as a caller sends it."""

import datetime
import json
import re
from contextlib import suppress
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from budgets.engine.document.fields import Flag, Number, RefusedError, Text, real_number
from budgets.engine.document.stating import Conformity
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.messages import Message as _
from budgets.engine.statements.censored import Bound, parse_bound

MOST_RESULTS = 10_000


def _day(value: Json) -> datetime.date:
    if isinstance(value, str):
        if day_first := re.fullmatch(r"(\d\d)\.(\d\d)\.(\d{4})", value):
            value = "-".join(reversed(day_first.groups()))
        with suppress(ValueError):
            return datetime.date.fromisoformat(value)
    raise RefusedError(_("Write the date as 2026-03-31."))


def returnable(value: Json) -> Json:
    """An id, unless it could not be written back as JSON."""
    try:
        if type(value) is not int and not (type(value) is str and value.isprintable()):
            json.dumps(value, allow_nan=False, ensure_ascii=False).encode()
    except (ValueError, TypeError, RecursionError):
        raise RefusedError(_("This value is not accepted.")) from None
    return value


def _value(value: Json) -> float | Bound:
    bound = parse_bound(value) if isinstance(value, str) else None
    return bound or real_number(value)


class Asked(Conformity):
    """A routine result. `limits` and `bounds` are in its own unit."""

    procedure: Text = Field(description="The procedure's code.")
    value: Annotated[float | Bound, PlainValidator(_value, json_schema_input_type=float | str)] | None = Field(
        None, description="Needed, unless `inputs` give it. It may be a bound, as `<0,05` or `>13`."
    )
    budget: Text = Field("", description="Its id, report number or title, where two budgets fit.")
    corrected: Flag | None = Field(None, description="Whether `value` is corrected for the budget's bias already.")
    id: Annotated[Any, PlainValidator(returnable)] = Field(None, description="Returned as it is given.")
    matrix: Text = ""
    unit: Text = Field("", description="The budget's by default. The answer is in it too.")
    date: Annotated[datetime.date, PlainValidator(_day, json_schema_input_type=datetime.date)] | None = None
    inputs: dict[Text, Number] = Field(default_factory=dict, description="The day's readings, for `apply: model`.")


def pop_limits(fields: JsonDict) -> JsonDict | None:
    """Takes `lower`, `upper` and `strict` out of a form's or a row's fields, and gives them as a result's `limits`."""
    limits: JsonDict = {end: fields.pop(end) for end in ("lower", "upper") if end in fields}
    is_strict = fields.pop("strict", False)
    if limits and is_strict:
        limits["strict"] = True
    return limits or None
