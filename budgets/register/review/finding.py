import datetime
from dataclasses import dataclass

from budgets.register.models import Cause
from budgets.register.models.flags import FlagParams


@dataclass(frozen=True)
class Finding:
    """What a check found. The fields are a flag's."""

    cause: Cause
    # Names the event: what it is about, a colon, and which time. One event raises one flag.
    key: str
    # The address of the page that shows the cause.
    link: str
    params: FlagParams
    expanded_today: float | None = None


def day(date: datetime.date) -> str:
    return f"{date:%d.%m.%Y}"
