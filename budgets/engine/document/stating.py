"""The keys that say how a result is stated."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from budgets.engine.document.fields import Flag, Section

DEFAULT_PROBABILITY = 0.9545


def _digits(value: Any) -> Any:
    return int(value) if value in ("1", "2") else value


class Rounding(Section):
    digits: Annotated[Literal[2, 1, "gost"], BeforeValidator(_digits)] = 2
    up: Flag = False
