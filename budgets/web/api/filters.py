"""Filters and ordering, alike on every list."""

import datetime
from collections.abc import Sequence

from django import forms
from django.db.models import Model, QuerySet
from django_filters import rest_framework as filters
from django_filters.fields import IsoDateTimeField


class Id(filters.NumberFilter):  # type: ignore[misc]
    field_class = forms.IntegerField

    def __init__(self, field_name: str) -> None:
        super().__init__(field_name, min_value=0, max_value=2**63 - 1)


class _MomentField(IsoDateTimeField):  # type: ignore[misc]
    def to_python(self, value: str | None) -> datetime.datetime | None:
        """In UTC, since PostgreSQL takes no offset of 16 hours or more."""
        try:
            moment = super().to_python(value)
            return moment and moment.astimezone(datetime.UTC)
        except OverflowError:
            raise forms.ValidationError(self.error_messages["invalid"], "invalid") from None


class Moment(filters.IsoDateTimeFilter):  # type: ignore[misc]
    field_class = _MomentField


class _Ordering(filters.OrderingFilter):  # type: ignore[misc]
    def filter(self, qs: QuerySet[Model], value: list[str] | None) -> QuerySet[Model]:
        """Rows that tie keep one order, or a page could repeat one and skip another."""
        return qs.order_by(*map(self.get_ordering_value, filter(None, value)), "pk") if value else qs


def days(field_name: str) -> dict[str, filters.DateFilter]:
    """`since` and `until`, both included. For a field with a time, name its `__date`."""
    ends = {"since": "gte", "until": "lte"}
    return {name: filters.DateFilter(field_name, lookup) for name, lookup in ends.items()}


def filter_set(model: type[Model], ordering: Sequence[str], **declared: filters.Filter) -> type[filters.FilterSet]:
    meta = type("Meta", (), {"model": model, "fields": ()})
    attributes = {**declared, "ordering": _Ordering(fields=("id", *ordering)), "Meta": meta}
    return type(f"{model.__name__}Filters", (filters.FilterSet,), attributes)
