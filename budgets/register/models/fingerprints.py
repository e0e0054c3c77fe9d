"""Recognising a budget that was written in this register, when it comes back as a file."""

from collections.abc import Iterator

from django.db import models

from budgets.access.models import User
from budgets.access.seals import digest_of
from budgets.engine import DocumentError
from budgets.engine.document.validation import parse_budget
from budgets.engine.json_data import Json, JsonDict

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


def fingerprints_of(document: Json) -> set[str]:
    """One of all that a person wrote, and one of the model and its figures alone.

    An unfinished document has none. Nor has one whose components are all a template's examples: they are nobody's work.
    """
    try:
        budget = parse_budget(document)
    except DocumentError:
        return set()
    if all(component.example for item in budget.inputs for component in item.components):
        return set()
    written = _written_keys(budget.model_dump(exclude_defaults=True, warnings=False))
    figures = {key: _without_words(written[key]) for key in _CALCULATION if key in written}
    figures["model"] = ["".join(equation.split()) for equation in budget.model]
    return {digest_of([name], [_in_order(content)]) for name, content in (("written", written), ("figures", figures))}


def is_newly_linked(document: Json) -> bool:
    """Whether it points at records, but has never been filled in from them. It cannot be a download then."""
    candidates = (node.get("evidence") for node in _mappings(document))
    links = [link for link in candidates if isinstance(link, dict)]
    return bool(links) and not any(link.get("stamp") for link in links)


def _mappings(node: Json) -> Iterator[JsonDict]:
    if isinstance(node, dict):
        yield node
        for child in node.values():
            yield from _mappings(child)
    elif isinstance(node, list):
        for child in node:
            yield from _mappings(child)


def _as_written(node: Json, key: str = "") -> Json:
    """Without what the register has filled in. `key` is the one under which the node stands."""
    if isinstance(node, list):
        return [_as_written(child) for child in node if not (isinstance(child, dict) and child.get("inherited"))]
    if not isinstance(node, dict):
        return node
    return node["id"] if key == "from_budget" else _written_keys(node, key)


def _written_keys(node: JsonDict, key: str = "") -> JsonDict:
    filled_in = list(_FILLED_IN)
    if key == "evidence":
        filled_in.append("label")
    if "evidence" in node:
        filled_in += ["study", "certificate", "id"]
    if "from_budget" in node:
        filled_in.append("value")
    return {name: _as_written(child, name) for name, child in node.items() if name not in filled_in}


def _without_words(node: Json) -> Json:
    if isinstance(node, dict):
        return {key: _without_words(child) for key, child in node.items() if key not in _WORDS}
    return [_without_words(child) for child in node] if isinstance(node, list) else node


def _in_order(node: Json) -> Json:
    if isinstance(node, dict):
        return [[key, _in_order(node[key])] for key in sorted(node)]
    return [_in_order(child) for child in node] if isinstance(node, list) else node
