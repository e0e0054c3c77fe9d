"""Filling in a document from the records and budgets that it points at, and from its procedure's CMC."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings
from django.db.models import Model
from django.utils import translation

from budgets.catalog.models import Certificate, Procedure
from budgets.engine import DocumentError
from budgets.engine.document.size import check_size
from budgets.engine.errors import Problem, Problems
from budgets.engine.evaluation import preview
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.results.budget import BudgetResult
from budgets.register.linking.budgets import fill_input, share_records
from budgets.register.linking.evidence import fill_component
from budgets.register.models import Budget, EvidenceLink, LinkedRecord, Revision

# A part of a document, with the path that leads to it.
_Placed = tuple[tuple[str | int, ...], JsonDict]


@dataclass
class Filled:
    """A document with today's evidence in it, the records that this came from, and why any could not be used."""

    # Whatever was sent: only `calculate` checks it.
    document: Any
    records: list[LinkedRecord] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def calculate(self) -> BudgetResult:
        if self.problems:
            raise DocumentError(self.problems)
        return preview(self.document)

    def link(self, revision: Revision) -> None:
        """Only a draft's links are ever replaced."""
        revision.evidence.all().delete()
        links = (
            EvidenceLink(revision=revision, version=record.version, **{link_field(record): record})
            for record in dict.fromkeys(self.records)
        )
        EvidenceLink.objects.bulk_create(links)


def link_field(record: Model) -> str:
    """The name of the field by which an `EvidenceLink` would point at it."""
    return "source" if isinstance(record, Revision) else str(record._meta.model_name)


def _items(data: Json, key: str) -> list[tuple[str | int, JsonDict]]:
    """The mappings under a key, with their places. The document is unchecked, so anything may be anywhere."""
    collection = data.get(key) if isinstance(data, dict) else None
    if isinstance(collection, dict):
        return [(name, item) for name, item in collection.items() if isinstance(item, dict)]
    if isinstance(collection, list):
        return [(place, item) for place, item in enumerate(collection) if isinstance(item, dict)]
    return []


def _linked(document: Json) -> Iterator[_Placed]:
    """The components that point at a record."""
    owners: list[tuple[tuple[str | int, ...], Json]] = [((), document)]
    owners += [(("points", place), point) for place, point in _items(document, "points")]
    for path, owner in owners:
        for i, item in _items(owner, "inputs"):
            for j, component in _items(item, "components"):
                if component.get("evidence") is not None:
                    yield (*path, "inputs", i, "components", j), component


def _chained(document: Json) -> Iterator[_Placed]:
    """The inputs that are taken from another budget."""
    return ((("inputs", i), item) for i, item in _items(document, "inputs") if item.get("from_budget") is not None)


def _component_sets(document: Json) -> Iterator[list[JsonDict]]:
    """The budget's components, and then those that stand together at each point."""
    inputs: dict[str | int, JsonDict] = {str(item.get("symbol")): item for _place, item in _items(document, "inputs")}
    for point in [{}, *(point for _place, point in _items(document, "points"))]:
        replaced = {symbol: item for symbol, item in _items(point, "inputs") if item.get("components") is not None}
        yield [component for item in (inputs | replaced).values() for _place, component in _items(item, "components")]


def _with_cmc(document: JsonDict, procedure: Procedure) -> JsonDict:
    """The procedure's CMC, or its lack of one, takes the place of the document's."""
    if procedure.cmc:
        return {**document, "cmc": procedure.cmc}
    if "cmc" in document:
        return {key: value for key, value in document.items() if key != "cmc"}
    return document


def filled(document: Json, budget: Budget | None = None) -> Filled:
    """A copy with today's evidence in it. A component whose record cannot be used is left with no data."""
    check_size(document)
    if budget and isinstance(document, dict):
        document = _with_cmc(document, budget.procedure)
    if not any(_linked(document)) and not any(_chained(document)):
        return Filled(document)
    content = Filled(copy.deepcopy(document))
    problems = Problems()
    # What is written into the document must not depend on who happens to save it.
    with translation.override(settings.LANGUAGE_CODE):
        for path, item in list(_chained(content.document)):
            with problems.at(*path, "from_budget"):
                fill_input(item, budget, content.records)
        for path, component in list(_linked(content.document)):
            with problems.at(*path, "evidence"):
                fill_component(component, content.records)
    content.problems = problems.problems
    if not content.problems:
        for components in _component_sets(content.document):
            share_records(components)
    return content


def with_newest_certificates(document: JsonDict) -> JsonDict:
    """A copy of a frozen document, in which each certificate that was replaced gives way to its successor."""
    document = copy.deepcopy(document)
    for _path, component in _linked(document):
        link = component["evidence"]
        if not isinstance(link, dict) or link["kind"] != "certificate":
            continue
        if newer := Certificate.objects.get(pk=link["id"]).successor:
            component["evidence"] = {key: value for key, value in link.items() if key != "stamp"} | {"id": newer.pk}
    return document
