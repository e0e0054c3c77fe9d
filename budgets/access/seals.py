"""Digests of content, and of the entries that chain them. They are the same on SQLite and PostgreSQL."""

import datetime
import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.db import models

ENTRY_FIELDS = (
    "at",
    "actor_id",
    "action",
    "subject_type",
    "subject_id",
    "subject_name",
    "changes",
    "reason",
    "previous",
)


def _plain(value: Any) -> str:
    if isinstance(value, bytes | memoryview):
        return hashlib.sha256(value).hexdigest()
    if isinstance(value, datetime.datetime):
        return value.astimezone(datetime.UTC).isoformat()
    return str(value)


def digest_of(names: Sequence[str], values: Sequence[Any]) -> str:
    """Empty fields are left out, so that a later release can add one without breaking the seals."""
    # SQLite does not keep the sign of a zero.
    filled = {
        name: own + 0.0 if isinstance(own, float) else own
        for name, own in zip(names, values, strict=True)
        if own is not None and own != ""
    }
    return hashlib.sha256(json.dumps(sorted(filled.items()), default=_plain).encode()).hexdigest()


def digests(rows: models.QuerySet[Any], *more: str) -> Iterator[tuple[Any, ...]]:
    """Of each row as it is stored: its id, its digest, and these further columns."""
    names = rows.model.SEALED
    for row in rows.values_list("pk", *more, *names).iterator(chunk_size=getattr(rows.model, "SEALED_AT_ONCE", 1000)):
        yield row[0], digest_of(names, row[1 + len(more) :]), *row[1 : 1 + len(more)]


def entry_hash(values: Sequence[Any], seals: Iterable[tuple[str, int, str]]) -> str:
    """`values` are those of ENTRY_FIELDS; `seals` are (type, id, digest), in the order in which they were written."""
    whole = hashlib.sha256(digest_of(ENTRY_FIELDS, values).encode())
    for seal in seals:
        whole.update(json.dumps(list(seal)).encode())
    return whole.hexdigest()
