"""The size of a document, however it arrived, with shared parts counted each time that they are used."""

from budgets.engine import limits
from budgets.engine.errors import DocumentError
from budgets.engine.json_data import Json
from budgets.engine.messages import Message as _


def too_large() -> DocumentError:
    return DocumentError.of("limit", _("The document is larger than {size} MB.", size=limits.DOCUMENT_BYTES // 2**20))


def too_deep() -> DocumentError:
    return DocumentError.of("limit", _("The document is nested deeper than {most} levels.", most=limits.DOCUMENT_DEPTH))


def check_size(document: Json) -> None:
    size, _height = _measure(document, 0, {})
    if size > limits.DOCUMENT_BYTES:
        raise too_large()


def _measure(node: Json, depth: int, seen: dict[int, tuple[int, int]]) -> tuple[int, int]:
    """The least bytes that the node takes when written out, and its height."""
    if isinstance(node, str):
        size = len(node) if node.isascii() else len(node.encode(errors="replace"))
        return size, 0
    if not isinstance(node, dict | list):
        return 1, 0
    if id(node) not in seen:
        if depth >= limits.DOCUMENT_DEPTH:
            raise too_deep()
        size = height = 1
        children = (*node, *node.values()) if isinstance(node, dict) else node
        for child in children:
            child_size, child_height = _measure(child, depth + 1, seen)
            size += child_size + 1
            height = max(height, child_height + 1)
        seen[id(node)] = size, height
    if depth + seen[id(node)][1] > limits.DOCUMENT_DEPTH:
        raise too_deep()
    return seen[id(node)]
