"""How a part of a document is described to the editor."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django_stubs_ext import StrOrPromise

from budgets.authoring.editor.fields import Field


class UnfitError(ValueError):
    """What was typed into this field of a shortcut does not fit the rest."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


@dataclass(frozen=True)
class Filling:
    """What a shortcut gives its input."""

    components: list[dict[str, Any]]
    # The input's own keys, for where they are empty.
    defaults: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Kind:
    """A mapping in the document, as a group of fields."""

    label: StrOrPromise = ""
    fields: tuple[Field, ...] = ()
    # Folded away until the user asks for them.
    extras: tuple[Field, ...] = ()
    # Keys that the kind itself sets.
    fixed: Mapping[str, Any] = field(default_factory=dict)
    lists: tuple["Items", ...] = ()
    hint: StrOrPromise = ""
    # Makes it a shortcut: its fields are not stored, but turned, with the input's keys, into ordinary components.
    fill: Callable[[dict[str, Any], dict[str, Any]], Filling] | None = None
    # A section that may hold more keys than the kind has fields for. An item that does is left to another kind.
    part_of: str = ""

    def would_lose_keys_of(self, item: Mapping[str, Any]) -> bool:
        section = item.get(self.part_of)
        known = {*self.fixed, *(field.key for field in (*self.fields, *self.extras))}
        return isinstance(section, dict) and any(f"{self.part_of}.{key}" not in known for key in section)


@dataclass(frozen=True)
class Items:
    """A list in the document, with the kinds that its items may have."""

    # Tells lists apart on the page.
    name: str
    key: str
    add_label: StrOrPromise
    kinds: Mapping[str, Kind]
    # Where the document has a mapping instead of a list: the field that holds each item's key.
    keyed_by: str = ""
    # The kinds that the menu offers, under each answer to its question. With none, it offers them all.
    menu: tuple[tuple[StrOrPromise, str], ...] = ()

    @property
    def offered(self) -> list[tuple[StrOrPromise, dict[str, Kind]]]:
        return [(answer, {name: self.kinds[name] for name in names.split()}) for answer, names in self.menu] or [
            ("", dict(self.kinds))
        ]

    @property
    def plain(self) -> dict[str, Kind]:
        return {name: kind for name, kind in self.kinds.items() if not kind.fill}
