"""What the working of a study is written from, and what it consists of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.utils.safestring import SafeString

from budgets.display import numbers
from budgets.display.topics.topic import Table
from budgets.engine.studies.result import StudyResult
from budgets.engine.studies.study import Study

Facts = list[tuple[str, str]]
StudyT_co = TypeVar("StudyT_co", bound=Study, covariant=True)
ResultT_co = TypeVar("ResultT_co", bound=StudyResult, covariant=True)


@dataclass(frozen=True)
class CalculatedStudy(Generic[StudyT_co, ResultT_co]):
    """A study with its result, and the ways of writing a figure in its unit."""

    study: StudyT_co
    result: ResultT_co

    @property
    def unit(self) -> str:
        return "" if self.study.IS_FRACTION else self.study.unit

    @property
    def is_in_per_cent(self) -> bool:
        return self.result["relative"] or self.study.IS_FRACTION

    @property
    def u(self) -> str:
        return self.like_u(self.result["u"])

    def amount(self, text: str) -> str:
        return text if text == numbers.NOTHING else numbers.with_unit(text, self.unit)

    def heading(self, name: str) -> str:
        return ", ".join(filter(None, (name, self.unit)))

    def size(self, number: float | None) -> str:
        """A figure in the study's unit."""
        return self.amount(figure(number))

    def like_u(self, number: float | None) -> str:
        """In per cent where u is."""
        return per_cent(number) if self.is_in_per_cent else self.size(number)

    def over_mean(self, mean: float) -> str:
        """The division that makes u relative, where it is."""
        return f"/{numbers.significant(abs(mean))}" if self.result["relative"] else ""


@dataclass(frozen=True)
class Working:
    """The working of a study. `arithmetic` leads up to its u."""

    verdict: str
    facts: Facts
    arithmetic: str
    is_good: bool | None = None
    tables: Sequence[Table] = ()
    draw: Callable[[], SafeString | None] | None = None


def figure(number: float | None, digits: int = 3) -> str:
    return numbers.significant(number, digits)


def per_cent(fraction: float | None, digits: int = 3) -> str:
    return numbers.NOTHING if fraction is None else numbers.with_unit(figure(100 * fraction, digits), "%")
