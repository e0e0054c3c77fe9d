"""What in a new schema would break a program that was written against an old one."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

_LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
_TYPE_NAMES = {int: "integer", str: "string"}


@dataclass(frozen=True)
class _Node:
    """A part of a schema, with the whole schema, in which its references are looked up."""

    whole: dict[str, Any]
    keys: dict[str, Any]
    # The references that led here.
    inside: tuple[str, ...] = ()

    def child(self, *path: str) -> "_Node":
        """It is empty where the path leads to nothing."""
        keys = self.keys
        for key in path:
            keys = keys.get(key, {})
        return self._node(keys if isinstance(keys, dict) else {})

    def items(self, key: str) -> list["_Node"]:
        return [self._node(item) for item in self.keys.get(key, ())]

    def _node(self, keys: dict[str, Any]) -> "_Node":
        if "$ref" not in keys:
            return _Node(self.whole, keys, self.inside)
        if keys["$ref"] in self.inside:
            # A shape that holds itself, as a budget's result holds its points', is being compared already.
            return _Node(self.whole, {}, self.inside)
        _root, _components, sort, name = keys["$ref"].split("/")
        return _Node(self.whole, self.whole["components"][sort][name], (*self.inside, keys["$ref"]))

    @property
    def name(self) -> str:
        return self.keys.get("title") or self.keys.get("type", "")

    @property
    def kind(self) -> str | None:
        """Of a shape that is one kind of study's."""
        return self.child("properties", "kind").keys.get("const")

    @property
    def choices(self) -> list[str | int]:
        return [self.keys["const"]] if "const" in self.keys else self.keys.get("enum", [])

    @property
    def forms(self) -> list["_Node"]:
        """Each of one type."""
        if isinstance(self.keys.get("type"), list):
            return [self._node({**self.keys, "type": name}) for name in self.keys["type"]]
        if "enum" in self.keys and "type" not in self.keys:
            return [self._node({"type": _TYPE_NAMES[type(choice)], "const": choice}) for choice in self.choices]
        alternatives = self.items("anyOf") or self.items("oneOf")
        return [form for alternative in alternatives for form in alternative.forms] or [self]


def breaks(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    faults = []
    for path, methods in old["paths"].items():
        for method in methods:
            before, after = (_Node(whole, whole).child("paths", path, method) for whole in (old, new))
            of_operation = _operation(before, after) if after.keys else ["it is gone"]
            faults += [f"{method.upper()} {path}: {fault}" for fault in of_operation]
    return faults


def _parameters(operation: _Node) -> dict[tuple[str, str], _Node]:
    return {(parameter.keys["in"], parameter.keys["name"]): parameter for parameter in operation.items("parameters")}


def _operation(old: _Node, new: _Node) -> Iterator[str]:
    before, after = _parameters(old), _parameters(new)
    for place, name in before | after:
        then, now = before.get((place, name)), after.get((place, name))
        was_required = then is not None and then.keys.get("required")
        if now is None or (now.keys.get("required") and not was_required):
            yield f"parameter {name} is gone, or newly required"
        elif then:
            yield from _shape(then.child("schema"), now.child("schema"), True, name)
    if "requestBody" in new.keys and "requestBody" not in old.keys:
        yield "a body is newly required"
    yield from _content(old.child("requestBody"), new.child("requestBody"), True, "body")
    for status in old.keys["responses"]:
        yield from _content(old.child("responses", status), new.child("responses", status), False, status)


def _content(old: _Node, new: _Node, is_sent: bool, place: str) -> Iterator[str]:
    for media in old.child("content").keys:
        if media in new.child("content").keys:
            path = ("content", media, "schema")
            yield from _shape(old.child(*path), new.child(*path), is_sent, place)
        else:
            yield f"{place} as {media} is gone"


def _shape(old: _Node, new: _Node, is_sent: bool, place: str) -> Iterator[str]:
    """What is sent may only get looser, and what is answered only tighter."""
    if len(old.forms) == len(new.forms) == 1:
        yield from _form(old.forms[0], new.forms[0], is_sent, place)
        return
    if is_sent:
        for then in old.forms:
            if all(any(_form(then, now, is_sent, place)) for now in new.forms):
                yield f"{place}: the form {then.name} is no longer taken"
        return
    old_kinds = {then.kind for then in old.forms} - {None}
    for now in new.forms:
        # A new kind of study comes back only where someone has sent one.
        is_new_kind = old_kinds and now.kind and now.kind not in old_kinds
        if not is_new_kind and all(any(_form(then, now, is_sent, place)) for then in old.forms):
            yield f"{place}: the form {now.name} fits none that was given before"


def _form(old: _Node, new: _Node, is_sent: bool, place: str) -> Iterator[str]:
    narrow, wide = (old.keys, new.keys) if is_sent else (new.keys, old.keys)
    if "type" in wide and narrow.get("type") != wide["type"]:
        yield f"{place}: another type"
    if is_sent:
        yield from _tightened(old, new, place)
    for name in set(wide.get("required", ())) - set(narrow.get("required", ())):
        yield f"{place}.{name} is {'newly required' if is_sent else 'no longer always there'}"
    for name in old.child("properties").keys:
        if name in new.child("properties").keys:
            yield from _shape(old.child("properties", name), new.child("properties", name), is_sent, f"{place}.{name}")
        else:
            yield f"{place}.{name} is gone"
    for key in ("items", "additionalProperties"):
        if isinstance(old.keys.get(key), dict) and isinstance(new.keys.get(key), dict):
            yield from _shape(old.child(key), new.child(key), is_sent, f"{place}[]")
    for then, now in zip(old.items("allOf"), new.items("allOf"), strict=False):
        yield from _shape(then, now, is_sent, place)


def _tightened(old: _Node, new: _Node, place: str) -> Iterator[str]:
    if new.choices and (not old.choices or any(choice not in new.choices for choice in old.choices)):
        yield f"{place}: a choice is gone"
    for key in _LOWER_BOUNDS:
        if key in new.keys and (key not in old.keys or new.keys[key] > old.keys[key]):
            yield f"{place}: a tighter {key}"
    for key in _UPPER_BOUNDS:
        if key in new.keys and (key not in old.keys or new.keys[key] < old.keys[key]):
            yield f"{place}: a tighter {key}"
