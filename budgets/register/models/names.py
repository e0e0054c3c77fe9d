from collections.abc import Iterator

from django.db import models

from budgets.engine.json_data import Json
from budgets.register.models.revisions import Revision


def _names_in(node: Json, key: str = "") -> Iterator[str]:
    if isinstance(node, str) and key in ("title", "name", "matrix"):
        yield node
    elif isinstance(node, dict):
        for child_key, child in node.items():
            yield from _names_in(child, child_key)
    elif isinstance(node, list):
        for child in node:
            yield from _names_in(child)


def names_of(document: Json) -> str:
    # PostgreSQL's text takes neither a zero byte nor half of a surrogate pair, and an unfinished draft may hold them.
    return "\n".join(dict.fromkeys(_names_in(document))).replace("\0", " ").encode(errors="replace").decode()


class Names(models.Model):
    """What a search looks through in a current revision, kept apart so that it need not read whole documents."""

    revision = models.OneToOneField(Revision, models.CASCADE, related_name="names")
    text = models.TextField()

    def __str__(self) -> str:
        return self.text
