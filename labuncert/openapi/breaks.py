"""What in a new schema would break a program that was written against an old one."""

from collections.abc import Iterator
from typing import Any

Schema = dict[str, Any]
_LOWER, _UPPER = (
    ("minimum", "exclusiveMinimum", "minLength", "minItems"),
    ("maximum", "exclusiveMaximum", "maxLength", "maxItems"),
)


class _Comparison:
    def __init__(self, old: Schema, new: Schema) -> None:
        self._old, self._new = old, new

    def operation(self, old: Schema, new: Schema) -> Iterator[str]:
        before, after = ({(own["in"], own["name"]): own for own in each.get("parameters", ())} for each in (old, new))
        for key in before | after:
            if key not in after or (after[key].get("required") and not before.get(key, {}).get("required")):
                yield f"parameter {key[1]} is gone, or newly required"
            elif key in before:
                yield from self._shape(before[key]["schema"], after[key]["schema"], True, key[1])
        if new.get("requestBody") and not old.get("requestBody"):
            yield "a body is newly required"
        parts = [("body", old.get("requestBody", {}), new.get("requestBody", {}))]
        parts += [(status, own, new["responses"].get(status, {})) for status, own in old["responses"].items()]
        for name, one, other in parts:
            for media, content in _resolved(self._old, one).get("content", {}).items():
                if not (now := _resolved(self._new, other).get("content", {}).get(media)):
                    yield f"{name} as {media} is gone"
                else:
                    yield from self._shape(content["schema"], now["schema"], name == "body", name)

    def _shape(self, old: Schema, new: Schema, is_sent: bool, place: str) -> Iterator[str]:
        """What is sent may only get looser, and what is answered only tighter."""
        ones, others = _choices(self._old, old), _choices(self._new, new)
        if len(ones) == len(others) == 1:
            yield from self._plain(ones[0], others[0], is_sent, place)
            return
        pairs = [[(one, other) for other in others] for one in ones]
        for group in pairs if is_sent else zip(*pairs, strict=True):
            if all(any(self._plain(one, other, is_sent, place)) for one, other in group):
                yield f"{place}: one of its forms has changed"

    def _plain(self, old: Schema, new: Schema, is_sent: bool, place: str) -> Iterator[str]:
        narrow, wide = (old, new) if is_sent else (new, old)
        if "type" in wide and narrow.get("type") != wide["type"]:
            yield f"{place}: another type"
        if is_sent:
            choices = [own.get("enum") or ([own["const"]] if "const" in own else None) for own in (old, new)]
            if choices[1] and (not choices[0] or any(own not in choices[1] for own in choices[0])):
                yield f"{place}: a choice is gone"
            for key in (own for own in (*_LOWER, *_UPPER) if own in new):
                if key not in old or (new[key] > old[key] if key in _LOWER else new[key] < old[key]):
                    yield f"{place}: a tighter {key}"
        for name in set(wide.get("required", ())) - set(narrow.get("required", ())):
            yield f"{place}.{name} is {'newly required' if is_sent else 'no longer always there'}"
        for name, own in old.get("properties", {}).items():
            if name not in new.get("properties", {}):
                yield f"{place}.{name} is gone"
            else:
                yield from self._shape(own, new["properties"][name], is_sent, f"{place}.{name}")
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self._shape(old[key], new[key], is_sent, f"{place}[]")
        for one, other in zip(old.get("allOf", ()), new.get("allOf", ()), strict=False):
            yield from self._shape(one, other, is_sent, place)


def _resolved(whole: Schema, schema: Schema) -> Schema:
    if "$ref" not in schema:
        return schema
    _root, _components, sort, name = schema["$ref"].split("/")
    return whole["components"][sort][name]


def _choices(whole: Schema, schema: Schema) -> list[Schema]:
    schema = _resolved(whole, schema)
    if isinstance(schema.get("type"), list):
        return [{**schema, "type": own} for own in schema["type"]]
    inner = schema.get("anyOf") or schema.get("oneOf")
    return [choice for own in inner for choice in _choices(whole, own)] if inner else [schema]


def breaks(old: Schema, new: Schema) -> list[str]:
    comparison, found = _Comparison(old, new), []
    for path, methods in old["paths"].items():
        for method, operation in methods.items():
            now = new["paths"].get(path, {}).get(method)
            faults = comparison.operation(operation, now) if now else ["it is gone"]
            found += [f"{method.upper()} {path}: {fault}" for fault in faults]
    return found
