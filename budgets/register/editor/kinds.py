"""How a part of a document is described to the editor."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django_stubs_ext import StrOrPromise

from budgets.register.editor.fields import Field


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
    in_menu: bool = True
    # Makes it a shortcut: its fields are not stored, but turned, with the input's keys, into ordinary components.
    fill: Callable[[dict[str, Any], dict[str, Any]], Filling] | None = None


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

    @property
    def shortcuts(self) -> dict[str, Kind]:
        return {name: kind for name, kind in self.kinds.items() if kind.fill}

    @property
    def links(self) -> dict[str, Kind]:
        return {name: kind for name, kind in self.kinds.items() if "evidence.kind" in kind.fixed}

    @property
    def others(self) -> dict[str, Kind]:
        return {name: kind for name, kind in self.plain.items() if name not in self.links}

    @property
    def plain(self) -> dict[str, Kind]:
        return {name: kind for name, kind in self.kinds.items() if not kind.fill}
