"""Pages of records, whose exact count takes no longer as the register grows."""

import uuid
from functools import cached_property
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db.models import QuerySet

from budgets.catalog.records.models import Record
from budgets.web.api.policy import Pages


class _Tally(NamedTuple):
    """How many records there are, up to and with one."""

    pk: int
    uid: uuid.UUID
    records: int


_NOTHING = _Tally(0, uuid.UUID(int=0), 0)
_tallies: dict[type, _Tally] = {}


def _count_all(records: QuerySet[Record]) -> int:
    """Only the new are counted: records are never deleted, and one lock makes them arrive in the order of their ids."""
    newest = records.order_by("-pk").values_list("pk", "uid").first()
    if not newest:
        return 0
    uncounted, counted = records.filter(pk__lte=newest[0]), 0
    known = _tallies.get(records.model, _NOTHING)
    # The uid tells whether it is still the same register.
    if uncounted.filter(pk=known.pk, uid=known.uid).exists():
        uncounted, counted = uncounted.filter(pk__gt=known.pk), known.records
    _tallies[records.model] = tally = _Tally(newest[0], newest[1], counted + uncounted.count())
    return tally.records


class _Paginator(Paginator):  # type: ignore[type-arg]
    @cached_property
    def count(self) -> int:
        records: Any = self.object_list
        return records.count() if records.query.has_filters() else _count_all(records)


class RecordPages(Pages):
    django_paginator_class = _Paginator
