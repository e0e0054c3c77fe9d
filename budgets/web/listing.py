"""What every list shares: search, a filter, order and export, all kept in the address."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import or_
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_stubs_ext import StrOrPromise

from budgets.tables.writing import xlsx_of
from budgets.web.downloads import as_download

ROWS_ON_A_PAGE, MOST_EXPORTED = 50, 100_000
_MOST_WORDS, _LONGEST_WORD = 8, 60

# The name of a text field, or what makes the condition from a word's pattern.
Searched = str | Callable[[str], Q]


def page_of(request: HttpRequest, rows: Any) -> Page[Any]:
    return Paginator(rows, ROWS_ON_A_PAGE).get_page(request.GET.get("page"))


def _in_any_case(word: str) -> str:
    """Spelt out letter by letter: SQLite folds no Cyrillic, and PostgreSQL does only in some locales."""

    def either(letter: str) -> str:
        forms = {"е", "ё", "Е", "Ё"} if letter.lower() in "её" else {letter, letter.lower()[0], letter.upper()[0]}
        return f"[{''.join(sorted(forms))}]" if letter.isalpha() else re.escape(letter)

    return "".join(map(either, word))


def matching(rows: QuerySet[Any], text: str, fields: Sequence[Searched]) -> QuerySet[Any]:
    """Those in which each word stands in one of the fields."""
    words = "".join(letter if letter.isprintable() else " " for letter in text).split()[:_MOST_WORDS]
    for pattern in (_in_any_case(word[:_LONGEST_WORD]) for word in words):
        rows = rows.filter(
            reduce(or_, (own(pattern) if callable(own) else Q(**{f"{own}__regex": pattern}) for own in fields))
        )
    return rows


@dataclass(frozen=True)
class Listing:
    name: str
    searched: Sequence[Searched]
    # By the word in the address. The first order is the usual one.
    orders: Mapping[str, tuple[StrOrPromise, str]]
    headings: Sequence[StrOrPromise]
    # The lines that one row gives in an export.
    lines: Callable[[Any], Iterable[Sequence[Any]]]
    filters: Mapping[str, tuple[StrOrPromise, Any]] = field(default_factory=dict)

    def chosen(self, request: HttpRequest, rows: QuerySet[Any]) -> QuerySet[Any]:
        rows = matching(rows, request.GET.get("q", ""), self.searched)
        if only := self.filters.get(request.GET.get("only", "")):
            rows = rows.filter(only[1])
        _label, order = self.orders.get(request.GET.get("sort", "")) or next(iter(self.orders.values()))
        return rows.order_by(order, "pk")

    def context(self, request: HttpRequest, rows: QuerySet[Any]) -> dict[str, Any]:
        is_narrowed = bool(request.GET.get("q") or request.GET.get("only"))
        return {"listing": self, "page": page_of(request, self.chosen(request, rows)), "is_narrowed": is_narrowed}

    def answer(self, request: HttpRequest, rows: QuerySet[Any], template: str, **more: Any) -> HttpResponse:
        if "export" not in request.GET:
            return render(request, template, self.context(request, rows) | more)
        lines = (
            list(line) for row in self.chosen(request, rows)[:MOST_EXPORTED].iterator(200) for line in self.lines(row)
        )
        return as_download(xlsx_of([list(map(str, self.headings)), *lines]), self.name, "xlsx")
