from collections.abc import Iterator
from typing import Any

from django.db import models

from budgets.register.models.revisions import Revision


def _names_in(node: Any, key: Any = "") -> Iterator[str]:
    if isinstance(node, str) and key in ("title", "name", "matrix"):
        yield node
    elif isinstance(node, dict | list):
        for own, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _names_in(child, own)


def names_of(document: Any) -> str:
    # PostgreSQL's text takes neither a zero byte nor half of a surrogate pair, and an unfinished draft may hold them.
    return "\n".join(dict.fromkeys(_names_in(document))).replace("\0", " ").encode(errors="replace").decode()


class Names(models.Model):
    """What a search looks through in a current revision, kept apart so that it need not read whole documents."""

    revision = models.OneToOneField(Revision, models.CASCADE, related_name="names")
    text = models.TextField()

    def __str__(self) -> str:
        return self.text
