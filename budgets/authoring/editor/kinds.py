"""How a part of a document is described to the editor."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from django_stubs_ext import StrOrPromise

from budgets.authoring.editor.fields import Field
from budgets.engine.json_data import Json, JsonDict


class UnfitError(ValueError):
    """What was typed into this field of a shortcut does not fit the rest."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


@dataclass(frozen=True)
class Given:
    """What was typed into a shortcut, as its fields read it. A field that was left empty has no key."""

    values: JsonDict

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def amount(self, key: str, default: float | None = None) -> float:
        value = self.values.get(key, default)
        if not isinstance(value, int | float):
            raise KeyError(key)
        return value

    def text(self, key: str, default: str = "") -> str:
        return str(self.values.get(key, default))


@dataclass(frozen=True)
class Quantity:
    """The input that a shortcut is added to, as far as it is typed."""

    symbol: str
    unit: str
    # None where it is empty, or no number.
    value: float | None


@dataclass(frozen=True)
class Filling:
    """What a shortcut gives its input."""

    components: list[JsonDict]
    # The input's own keys, for where they are empty.
    defaults: Mapping[str, Json] = field(default_factory=dict)


Fill = Callable[[Given, Quantity], Filling]


@dataclass(frozen=True)
class Kind:
    """A mapping in the document, as a group of fields."""

    label: StrOrPromise = ""
    fields: tuple[Field, ...] = ()
    # Folded away until the user asks for them.
    extras: tuple[Field, ...] = ()
    # Keys that the kind itself sets.
    fixed: Mapping[str, Json] = field(default_factory=dict)
    lists: tuple["Items", ...] = ()
    hint: StrOrPromise = ""
    # Makes it a shortcut: its fields are not stored, but turned into ordinary components.
    fill: Fill | None = None
    # A section that may hold more keys than the kind has fields for. An item that does is left to another kind.
    part_of: str = ""

    def would_lose_keys_of(self, item: Mapping[str, Json]) -> bool:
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
        if not self.menu:
            return [("", dict(self.kinds))]
        return [(answer, {name: self.kinds[name] for name in names.split()}) for answer, names in self.menu]

    @property
    def plain(self) -> dict[str, Kind]:
        """The kinds that are no shortcuts: those that a stored item may have."""
        return {name: kind for name, kind in self.kinds.items() if not kind.fill}
