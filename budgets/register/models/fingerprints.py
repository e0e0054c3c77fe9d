"""Recognising a budget that was written in this register, when it comes back as a file."""

from collections.abc import Iterator
from typing import Any

from django.db import models

from budgets.access.models import User
from budgets.access.seals import digest_of
from budgets.engine import DocumentError
from budgets.engine.document.validation import parse_budget

_CALCULATION = ("model", "inputs", "correlations", "points")
_WORDS = ("title", "name", "source", "label", "category", "reason", "about", "example")
# The register writes these, and they change with no edit.
_FILLED_IN = ("stamp", "version", "has_expired", "monte_carlo", "cmc")


class Fingerprint(models.Model):
    """Names an author of the draft in which this content first appeared."""

    digest = models.CharField(max_length=64)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("digest", "author"), name="an_author_once_for_a_digest"),)

    def __str__(self) -> str:
        return self.digest


def fingerprints_of(document: Any) -> set[str]:
    """One of all that a person wrote, and one of the model and its figures alone.

    An unfinished document has none. Nor has one whose components are all a template's examples: they are nobody's work.
    """
    try:
        budget = parse_budget(document)
    except DocumentError:
        return set()
    if all(component.example for item in budget.inputs for component in item.components):
        return set()
    written = _as_written(budget.model_dump(exclude_defaults=True, warnings=False))
    figures = _without_words({key: written[key] for key in _CALCULATION if key in written})
    figures["model"] = ["".join(equation.split()) for equation in budget.model]
    return {digest_of([name], [_in_order(content)]) for name, content in (("written", written), ("figures", figures))}


def is_newly_linked(document: Any) -> bool:
    """Whether it points at records, but has never been filled in from them. It cannot be a download then."""
    links = [node["evidence"] for node in _mappings(document) if isinstance(node.get("evidence"), dict)]
    return bool(links) and not any(link.get("stamp") for link in links)


def _mappings(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict):
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _mappings(child)


def _as_written(node: Any, key: str = "") -> Any:
    if isinstance(node, list):
        return [_as_written(child) for child in node if not (isinstance(child, dict) and child.get("inherited"))]
    if not isinstance(node, dict):
        return node
    if key == "from_budget":
        return node["id"]
    filled_in = (
        *_FILLED_IN,
        *(("label",) if key == "evidence" else ()),
        *(("study", "certificate", "id") if "evidence" in node else ()),
        *(("value",) if "from_budget" in node else ()),
    )
    return {name: _as_written(child, name) for name, child in node.items() if name not in filled_in}


def _without_words(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _without_words(child) for key, child in node.items() if key not in _WORDS}
    return [_without_words(child) for child in node] if isinstance(node, list) else node


def _in_order(node: Any) -> Any:
    if isinstance(node, dict):
        return [[key, _in_order(node[key])] for key in sorted(node)]
    return [_in_order(child) for child in node] if isinstance(node, list) else node
