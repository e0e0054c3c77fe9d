"""Filling in a document from the records and budgets that it points at, and from its procedure's CMC."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings
from django.utils import translation

from budgets.catalog.models import Certificate
from budgets.engine import DocumentError
from budgets.engine.document.size import check_size
from budgets.engine.errors import Problem, Problems
from budgets.engine.evaluation import preview
from budgets.register.linking.budgets import fill_input, share_records
from budgets.register.linking.evidence import fill_component
from budgets.register.models import Budget, EvidenceLink, Revision

Placed = Iterator[tuple[tuple[Any, ...], dict[str, Any]]]


@dataclass
class Filled:
    document: Any
    records: list[Any] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def calculate(self) -> dict[str, Any]:
        if self.problems:
            raise DocumentError(self.problems)
        return preview(self.document)

    def link(self, revision: Revision) -> None:
        """Only a draft's links are ever replaced."""
        revision.evidence.all().delete()
        links = (
            EvidenceLink(revision=revision, version=own.version, **{link_field(own): own})
            for own in dict.fromkeys(self.records)
        )
        EvidenceLink.objects.bulk_create(links)


def link_field(record: Any) -> str:
    return "source" if isinstance(record, Revision) else str(record._meta.model_name)


def _items(data: Any, key: str) -> list[tuple[Any, dict[str, Any]]]:
    """The document has not been checked yet, so anything may be anywhere."""
    own = data.get(key) if isinstance(data, dict) else None
    pairs = own.items() if isinstance(own, dict) else enumerate(own) if isinstance(own, list) else ()
    return [(place, item) for place, item in pairs if isinstance(item, dict)]


def _linked(document: Any) -> Placed:
    for path, owner in [((), document), *((("points", place), point) for place, point in _items(document, "points"))]:
        for i, item in _items(owner, "inputs"):
            for j, component in _items(item, "components"):
                if component.get("evidence") is not None:
                    yield (*path, "inputs", i, "components", j), component


def _chained(document: Any) -> Placed:
    return ((("inputs", i), item) for i, item in _items(document, "inputs") if item.get("from_budget") is not None)


def _component_sets(document: Any) -> Iterator[list[dict[str, Any]]]:
    """The budget's components, and then those that stand together at each point."""
    own = {str(item.get("symbol")): item for _place, item in _items(document, "inputs")}
    for point in [{}, *(point for _place, point in _items(document, "points"))]:
        replaced = {symbol: item for symbol, item in _items(point, "inputs") if item.get("components") is not None}
        yield [component for item in (own | replaced).values() for _place, component in _items(item, "components")]


def filled(document: Any, budget: Budget | None = None) -> Filled:
    """A copy with today's evidence in it. A component whose record cannot be used is left with no data."""
    check_size(document)
    if budget and isinstance(document, dict) and (budget.procedure.cmc or "cmc" in document):
        document = {key: own for key, own in (document | {"cmc": budget.procedure.cmc}).items() if key != "cmc" or own}
    if not any(_linked(document)) and not any(_chained(document)):
        return Filled(document)
    made, problems = Filled(copy.deepcopy(document)), Problems()
    # What is written into the document must not depend on who happens to save it.
    with translation.override(settings.LANGUAGE_CODE):
        for path, item in list(_chained(made.document)):
            with problems.at(*path, "from_budget"):
                fill_input(item, budget, made.records)
        for path, component in list(_linked(made.document)):
            with problems.at(*path, "evidence"):
                fill_component(component, made.records)
    made.problems = problems.found
    if not made.problems:
        for components in _component_sets(made.document):
            share_records(components)
    return made


def with_newest_certificates(document: Any) -> Any:
    """A copy of a frozen document, in which each certificate that was replaced gives way to its successor."""
    document = copy.deepcopy(document)
    for _path, component in _linked(document):
        link = component["evidence"]
        if link["kind"] == "certificate" and (newer := Certificate.objects.get(pk=link["id"]).successor):
            component["evidence"] = {key: own for key, own in link.items() if key != "stamp"} | {"id": newer.pk}
    return document
