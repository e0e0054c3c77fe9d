"""What every list shares: search, a filter, order and export, all kept in the address."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import or_
from typing import Any, Generic, TypeVar

from django.core.paginator import Page, Paginator
from django.db.models import Model, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_stubs_ext import StrOrPromise

from budgets.tables.writing import Writable, xlsx_of
from budgets.web.downloads import as_download

ROWS_ON_A_PAGE = 50
MOST_EXPORTED = 100_000
_MOST_WORDS = 8
_LONGEST_WORD = 60

M = TypeVar("M", bound=Model)
T = TypeVar("T")

# The name of a text field, or what makes the condition from a word's pattern.
Searched = str | Callable[[str], Q]


def page_of(request: HttpRequest, rows: QuerySet[Model, T] | Sequence[T]) -> Page[T]:
    return Paginator(rows, ROWS_ON_A_PAGE).get_page(request.GET.get("page"))


def _in_any_case(word: str) -> str:
    """Spelt out letter by letter: SQLite folds no Cyrillic, and PostgreSQL does only in some locales."""

    def either(letter: str) -> str:
        forms = {"е", "ё", "Е", "Ё"} if letter.lower() in "её" else {letter, letter.lower()[0], letter.upper()[0]}
        return f"[{''.join(sorted(forms))}]" if letter.isalpha() else re.escape(letter)

    return "".join(map(either, word))


def _condition(searched: Searched, pattern: str) -> Q:
    return searched(pattern) if callable(searched) else Q(**{f"{searched}__regex": pattern})


def matching(rows: QuerySet[M], text: str, fields: Sequence[Searched]) -> QuerySet[M]:
    """Those in which each word stands in one of the fields."""
    words = "".join(letter if letter.isprintable() else " " for letter in text).split()[:_MOST_WORDS]
    for word in words:
        pattern = _in_any_case(word[:_LONGEST_WORD])
        rows = rows.filter(reduce(or_, (_condition(searched, pattern) for searched in fields)))
    return rows


@dataclass(frozen=True)
class Listing(Generic[M]):
    """How the rows of one list are searched, filtered, ordered and exported."""

    name: str
    searched: Sequence[Searched]
    # By the word in the address. The first order is the usual one.
    orders: Mapping[str, tuple[StrOrPromise, str]]
    headings: Sequence[StrOrPromise]
    # The lines that one row gives in an export.
    lines: Callable[[M], Iterable[Sequence[Writable]]]
    filters: Mapping[str, tuple[StrOrPromise, Q]] = field(default_factory=dict)

    def chosen(self, request: HttpRequest, rows: QuerySet[M]) -> QuerySet[M]:
        rows = matching(rows, request.GET.get("q", ""), self.searched)
        if only := self.filters.get(request.GET.get("only", "")):
            _label, condition = only
            rows = rows.filter(condition)
        _label, order = self.orders.get(request.GET.get("sort", "")) or next(iter(self.orders.values()))
        return rows.order_by(order, "pk")

    def context(self, request: HttpRequest, rows: QuerySet[M]) -> dict[str, Any]:
        is_narrowed = bool(request.GET.get("q") or request.GET.get("only"))
        return {"listing": self, "page": page_of(request, self.chosen(request, rows)), "is_narrowed": is_narrowed}

    def answer(self, request: HttpRequest, rows: QuerySet[M], template: str, **more: Any) -> HttpResponse:
        if "export" not in request.GET:
            return render(request, template, self.context(request, rows) | more)
        exported = self.chosen(request, rows)[:MOST_EXPORTED]
        lines = (list(line) for row in exported.iterator(200) for line in self.lines(row))
        return as_download(xlsx_of([list(map(str, self.headings)), *lines]), self.name, "xlsx")
