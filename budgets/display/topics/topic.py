"""What a topic is made of, and what it is made from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Any

from django.utils.safestring import SafeString

from budgets.display import numbers, stating
from budgets.display.formulas import symbol_text
from budgets.engine.document.budget import Budget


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
        """Of its figures, which do not wrap."""
        columns = list(zip_longest(*self.rows, fillvalue=""))[self.text_columns :]
        return sum(max(map(len, column)) + 2 for column in columns)


@dataclass(frozen=True)
class Topic:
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
    bases: Sequence[Any] = ()
    draw: Callable[[], SafeString | None] | None = None

    @cached_property
    def chart(self) -> SafeString | None:
        return self.draw() if self.draw else None


@dataclass(frozen=True)
class Measured:
    """A result, with the name and the unit of what it measures."""

    result: dict[str, Any]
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
class Calculated(Measured):
    budget: Budget

    @property
    def simulation(self) -> dict[str, Any] | None:
        """The full one, or a draft's quick check."""
        return self.result.get("monte_carlo") or self.result.get("quick_check")
