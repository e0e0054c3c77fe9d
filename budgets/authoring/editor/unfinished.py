"""Reading and writing the keys of a document that may be unfinished. A key with a dot lies in a section."""

from budgets.engine.json_data import Json, JsonDict, elements


def value_at(data: Json, key: str) -> Json:
    for part in key.split("."):
        data = data.get(part) if isinstance(data, dict) else None
    return data


def text_at(data: Json, key: str) -> str:
    return str(value_at(data, key) or "")


def texts_at(data: Json, key: str) -> list[str]:
    return [str(text) for text in elements(value_at(data, key))]


def items_at(data: Json, key: str) -> list[JsonDict]:
    return [item for item in elements(value_at(data, key)) if isinstance(item, dict)]


def put(into: JsonDict, key: str, value: Json) -> None:
    *section_keys, last = key.split(".")
    for section_key in section_keys:
        section = into.get(section_key)
        if not isinstance(section, dict):
            section = into[section_key] = {}
        into = section
    into[last] = value
