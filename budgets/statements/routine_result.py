"""A routine result, as it is asked about."""

import datetime
import json
import re
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from budgets.engine.document.fields import Flag, Number, RefusedError, Text, real_number
from budgets.engine.document.stating import Conformity
from budgets.engine.messages import Message as _
from budgets.engine.statements.censored import Bound, parse_bound

MOST_RESULTS = 10_000


def _day(value: Any) -> datetime.date:
    try:
        if found := re.fullmatch(r"(\d\d)\.(\d\d)\.(\d{4})", value):
            value = "-".join(found.groups()[::-1])
        return datetime.date.fromisoformat(value)
    except (TypeError, ValueError):
        raise RefusedError(_("Write the date as 2026-03-31.")) from None


def returnable(value: Any) -> Any:
    try:
        if type(value) is not int and not (type(value) is str and value.isprintable()):
            json.dumps(value, allow_nan=False, ensure_ascii=False).encode()
    except (ValueError, TypeError, RecursionError):
        raise RefusedError(_("This value is not accepted.")) from None
    return value


def _value(value: Any) -> float | Bound:
    return (isinstance(value, str) and parse_bound(value)) or real_number(value)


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
