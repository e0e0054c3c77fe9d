"""What a topic is made of, and what it is made from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Generic, TypeVar

from django.utils.safestring import SafeString

from budgets.display import numbers, stating
from budgets.display.formulas import symbol_text
from budgets.engine.document.budget import Budget
from budgets.engine.document.evidence import Certificate
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.simulation import MonteCarloResult
from budgets.engine.studies.study import Study

ResultT_co = TypeVar("ResultT_co", covariant=True)


@dataclass(frozen=True)
class Table:
    """Its first columns hold text, and the others figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    names_are_symbols: bool = False
    title: str = ""
    text_columns: int = 1

    @property
    def letters_across(self) -> int:
        """The width of its columns of figures, which do not wrap."""
        columns = list(zip_longest(*self.rows, fillvalue=""))[self.text_columns :]
        return sum(max(map(len, column)) + 2 for column in columns)


@dataclass(frozen=True)
class Topic:
    """A titled part of a result: a section of a page, or an annex of a report."""

    key: str
    title: str
    # One plain sentence, and whether it is good news; None where it is neither.
    verdict: str = ""
    is_good: bool | None = None
    tables: Sequence[Table] = ()
    facts: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()
    # Titled tables that a page folds away.
    details: Sequence[Table] = ()
    # The studies or certificates that it shows.
    bases: Sequence[Study | Certificate] = ()
    draw: Callable[[], SafeString | None] | None = None

    @cached_property
    def chart(self) -> SafeString | None:
        return self.draw() if self.draw else None


@dataclass(frozen=True)
class Measured(Generic[ResultT_co]):
    """A result, with the name and the unit of what it measures."""

    result: ResultT_co
    symbol: str
    unit: str

    def amount(self, text: str) -> str:
        return text if text == numbers.NOTHING else numbers.with_unit(text, self.unit)

    def heading(self, name: str) -> str:
        return ", ".join(filter(None, (name, self.unit)))

    @property
    def short_symbol(self) -> str:
        return symbol_text(self.symbol)

    @property
    def axis(self) -> str:
        return self.heading(self.short_symbol)

    def interval(self, ends: Sequence[float], u: float) -> str:
        return stating.interval([numbers.estimate(end, u) for end in ends], self.unit)


@dataclass(frozen=True)
class Calculated(Measured[BudgetResult]):
    """A budget with its result."""

    budget: Budget

    @property
    def simulation(self) -> MonteCarloResult | None:
        """The full one, or a draft's quick check."""
        if "monte_carlo" in self.result:
            return self.result["monte_carlo"]
        if "quick_check" in self.result:
            return self.result["quick_check"]
        return None
