"""What each kind of study is shown from, and what it gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.safestring import SafeString

from budgets.display import numbers
from budgets.display.topics.topic import Measured, Table

Facts = list[tuple[str, str]]


@dataclass(frozen=True)
class Shown(Measured):
    study: Any

    def size(self, key: str) -> str:
        """A figure in the study's unit."""
        return self.amount(self.figure(key))

    def figure(self, key: str, digits: int = 3) -> str:
        return numbers.significant(self.result[key], digits)

    def like_u(self, number: float) -> str:
        """In per cent where the study is relative."""
        is_fraction = self.result["relative"] or self.study.kind == "recovery"
        return per_cent(number) if is_fraction else self.amount(numbers.significant(number, 3))

    @property
    def u(self) -> str:
        return self.like_u(self.result["u"])

    @property
    def mean(self) -> str:
        return numbers.estimate(self.result["mean"], self.result.get("s") or self.result.get("s_within"))

    @property
    def over_mean(self) -> str:
        return f"/{numbers.significant(abs(self.result['mean']))}" if self.result["relative"] else ""


@dataclass(frozen=True)
class Account:
    """The working of a study. `arithmetic` leads up to its u."""

    verdict: str
    facts: Facts
    arithmetic: str
    is_good: bool | None = None
    tables: Sequence[Table] = ()
    draw: Callable[[], SafeString | None] | None = None


def per_cent(fraction: float | None, digits: int = 3) -> str:
    return numbers.NOTHING if fraction is None else numbers.with_unit(numbers.significant(100 * fraction, digits), "%")
