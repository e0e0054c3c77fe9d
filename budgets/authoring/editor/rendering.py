"""From a document to the groups of fields that the page shows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

from django.http import QueryDict

from budgets.authoring.editor.fields import Field
from budgets.authoring.editor.kinds import Items, Kind
from budgets.authoring.editor.layout import SECTIONS
from budgets.authoring.editor.reading import list_name
from budgets.engine.errors import join_path

# The page's script puts a fresh name in its place when it copies a blank group.
NEW = "NEWGROUP"


@dataclass(frozen=True)
class Entry:
    field: Field
    name: str
    text: str
    fault: str = ""

    @property
    def chosen(self) -> list[str]:
        return self.text.split()


@dataclass(frozen=True)
class GroupList:
    items: Items
    name: str
    groups: list["Group"]


@dataclass(frozen=True)
class Group:
    """A group's name only ties its fields together; its place in the document is its place on the page."""

    name: str
    kind_name: str
    kind: Kind
    entries: list[Entry]
    extras: list[Entry]
    lists: list[GroupList]

    @property
    def has_extras(self) -> bool:
        return any(entry.text for entry in self.extras)

    @property
    def is_blank(self) -> bool:
        typed = [entry for entry in self.entries if entry.text and entry.field.key != "symbol"]
        return not (typed or self.has_extras or any(inner.groups for inner in self.lists))


def sections_of(document: dict[str, Any]) -> dict[str, Group]:
    names = (f"g{number}" for number in count())
    return {key: _group("", key, kind, document, names) for key, kind in SECTIONS.items()}


def blank_groups() -> list[tuple[str, Group]]:
    """One of each kind that can be added, with the name of its list."""
    lists = {items.name: items for items in _lists_in(SECTIONS)}
    return [(own.name, _group(NEW, *named, {}, iter(()))) for own in lists.values() for named in own.kinds.items()]


def as_posted(kind: Kind, texts: Mapping[str, Any], faults: Mapping[str, str]) -> Group:
    """A form with no lists, just as it was typed."""
    entries, extras = (
        [Entry(field, field.key, texts.get(field.key, ""), faults.get(field.key, "")) for field in fields]
        for fields in (kind.fields, kind.extras)
    )
    return Group("", "", kind, entries, extras, [])


def _lists_in(kinds: Mapping[str, Kind]) -> Iterator[Items]:
    for kind in kinds.values():
        for items in kind.lists:
            yield items
            yield from _lists_in(items.kinds)


def _dig(data: Any, key: str) -> Any:
    for part in key.split("."):
        data = data.get(part) if isinstance(data, dict) else None
    return data


def _kind_of(item: dict[str, Any], kinds: Mapping[str, Kind]) -> str:
    """The kind that sets the item's fixed keys and has the most of its others. A null stands for an empty field."""

    def fit(name: str) -> tuple[bool, int, int]:
        kind = kinds[name]
        needed = [field.key for field in kind.fields if field.required]
        return (
            all(_dig(item, key) == value for key, value in kind.fixed.items()) and not kind.would_lose_keys_of(item),
            sum(_dig(item, key) is not None for key in needed) + len(kind.fixed),
            sum(1 if key in item else -1 for key in needed),
        )

    return max(kinds, key=fit)


def _group(name: str, kind_name: str, kind: Kind, data: dict[str, Any], names: Iterator[str]) -> Group:
    def entries(fields: tuple[Field, ...]) -> list[Entry]:
        return [Entry(field, join_path(name, field.key), field.show(_dig(data, field.key))) for field in fields]

    lists = []
    for items in kind.lists:
        stored = _dig(data, items.key) or {}
        listed = (
            [{**item, items.keyed_by: str(key).strip()} for key, item in stored.items()] if items.keyed_by else stored
        )
        named = [(_kind_of(item, items.plain), item) for item in listed if not item.get("inherited")]
        groups = [_group(next(names), found, items.kinds[found], item, names) for found, item in named]
        lists.append(GroupList(items, list_name(name, items), groups))
    return Group(name, kind_name, kind, entries(kind.fields), entries(kind.extras), lists)


def form_data(document: dict[str, Any]) -> QueryDict:
    """What a browser would post from the page of this document."""
    data = QueryDict(mutable=True)

    def fill(group: Group) -> None:
        data[f"{group.name}.kind"] = group.kind_name
        for entry in group.entries + group.extras:
            data[entry.name] = entry.text
        for inner in group.lists:
            data.setlist(inner.name, [item.name for item in inner.groups])
            for item in inner.groups:
                fill(item)

    for section in sections_of(document).values():
        fill(section)
    return data
