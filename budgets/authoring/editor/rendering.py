"""From a document to the groups of fields that the page shows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from django.http import QueryDict

from budgets.authoring.editor.fields import Field
from budgets.authoring.editor.kinds import Items, Kind
from budgets.authoring.editor.layout import SECTIONS
from budgets.authoring.editor.reading import list_name
from budgets.authoring.editor.unfinished import items_at, value_at
from budgets.engine.errors import join_path
from budgets.engine.json_data import JsonDict

# The page's script puts a fresh name in its place when it copies a blank group.
NEW = "NEWGROUP"


@dataclass(frozen=True)
class Entry:
    """A field with its text."""

    field: Field
    name: str
    text: str
    fault: str = ""

    @property
    def chosen(self) -> list[str]:
        return self.text.split()


@dataclass(frozen=True)
class GroupList:
    """The groups of one list in the document."""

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


def sections_of(document: JsonDict) -> dict[str, Group]:
    names = (f"g{number}" for number in count())
    return {key: _group("", key, kind, document, names) for key, kind in SECTIONS.items()}


def blank_groups() -> list[tuple[str, Group]]:
    """One of each kind that can be added, with the name of its list."""
    lists = {items.name: items for items in _lists_in(SECTIONS)}
    return [
        (items.name, _group(NEW, kind_name, kind, {}, iter(())))
        for items in lists.values()
        for kind_name, kind in items.kinds.items()
    ]


def as_posted(kind: Kind, texts: QueryDict, faults: Mapping[str, str]) -> Group:
    """A form with no lists, just as it was typed."""

    def entries(fields: tuple[Field, ...]) -> list[Entry]:
        return [Entry(field, field.key, texts.get(field.key, ""), faults.get(field.key, "")) for field in fields]

    return Group("", "", kind, entries(kind.fields), entries(kind.extras), [])


def _lists_in(kinds: Mapping[str, Kind]) -> Iterator[Items]:
    for kind in kinds.values():
        for items in kind.lists:
            yield items
            yield from _lists_in(items.kinds)


def _kind_of(item: JsonDict, kinds: Mapping[str, Kind]) -> str:
    """The kind that sets the item's fixed keys and has the most of its others. A null stands for an empty field."""

    def fit(name: str) -> tuple[bool, int, int]:
        kind = kinds[name]
        needed = [field.key for field in kind.fields if field.required]
        return (
            all(value_at(item, key) == value for key, value in kind.fixed.items())
            and not kind.would_lose_keys_of(item),
            sum(value_at(item, key) is not None for key in needed) + len(kind.fixed),
            sum(1 if key in item else -1 for key in needed),
        )

    return max(kinds, key=fit)


def _stored_items(data: JsonDict, items: Items) -> list[JsonDict]:
    """Where the document has a mapping, each item gets its key as a field."""
    stored = value_at(data, items.key)
    if items.keyed_by and isinstance(stored, dict):
        return [{**item, items.keyed_by: str(key).strip()} for key, item in stored.items()]
    return items_at(data, items.key)


def _group(name: str, kind_name: str, kind: Kind, data: JsonDict, names: Iterator[str]) -> Group:
    def entries(fields: tuple[Field, ...]) -> list[Entry]:
        return [Entry(field, join_path(name, field.key), field.show(value_at(data, field.key))) for field in fields]

    lists = []
    for items in kind.lists:
        groups = []
        for item in _stored_items(data, items):
            if not item.get("inherited"):
                item_kind = _kind_of(item, items.plain)
                groups.append(_group(next(names), item_kind, items.kinds[item_kind], item, names))
        lists.append(GroupList(items, list_name(name, items), groups))
    return Group(name, kind_name, kind, entries(kind.fields), entries(kind.extras), lists)


def form_data(document: JsonDict) -> QueryDict:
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
