import datetime
from dataclasses import dataclass
from typing import Any

from budgets.register.models import Cause


@dataclass(frozen=True)
class Finding:
    """What a check found. The fields are a flag's."""

    cause: Cause
    key: str
    link: str
    params: dict[str, Any]
    expanded_today: float | None = None


def day(date: datetime.date) -> str:
    return f"{date:%d.%m.%Y}"
