"""From the bytes of a JSON or YAML file to plain data."""

import codecs
import json
from typing import Any

from budgets.engine import limits
from budgets.engine.document.size import check_size, too_deep, too_large
from budgets.engine.document.yaml_reader import duplicate_key, read_yaml, syntax_error
from budgets.engine.errors import DocumentError
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.messages import Message as _

# The UTF-32 marks come first: the little-endian one begins as that of UTF-16 does.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_document(content: bytes | str, name: str = "") -> Any:
    """The data in a JSON or YAML text. A `name` ending in `.json` is held to JSON."""
    if len(content) > limits.DOCUMENT_BYTES:
        raise too_large()
    text = (content if isinstance(content, str) else _decode(content)).lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise DocumentError.of("syntax", _("The document is empty."))
    try:
        data = json.loads(text, object_pairs_hook=_mapping, parse_int=_whole_number)
    except RecursionError:
        raise too_deep() from None
    except json.JSONDecodeError as error:
        if name.lower().endswith(".json"):
            raise syntax_error("JSON", error.lineno, error.colno, error.msg) from None
        data = read_yaml(text)
    check_size(data)
    return data


def _decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), json.detect_encoding(content))
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        message = _("Line {line} is not in UTF-8. Save the file as text with the UTF-8 encoding.", line=line)
        raise DocumentError.of("syntax", message) from None


def _whole_number(digits: str) -> int | float:
    return int(digits) if len(digits) < 30 else float(digits)


def _mapping(pairs: list[tuple[str, Json]]) -> JsonDict:
    mapping: JsonDict = {}
    for key, value in pairs:
        if key in mapping:
            raise duplicate_key(key)
        mapping[key] = value
    return mapping
