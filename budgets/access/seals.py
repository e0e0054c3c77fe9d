"""Digests of content, and of the entries that chain them. They are the same on SQLite and PostgreSQL."""

import datetime
import hashlib
import json
import uuid
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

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


class RowSeal(NamedTuple):
    """A row's digest, as it goes into the hash of an entry."""

    subject_type: str
    subject_id: int
    digest: str


def _plain(value: bytes | memoryview | datetime.date | uuid.UUID) -> str:
    if isinstance(value, bytes | memoryview):
        return hashlib.sha256(value).hexdigest()
    if isinstance(value, datetime.datetime):
        return value.astimezone(datetime.UTC).isoformat()
    return str(value)


def digest_of(names: Sequence[str], values: Sequence[Any]) -> str:
    """Empty fields are left out, so that a later release can add one without breaking the seals."""
    # SQLite does not keep the sign of a zero.
    filled = {
        name: value + 0.0 if isinstance(value, float) else value
        for name, value in zip(names, values, strict=True)
        if value is not None and value != ""
    }
    return hashlib.sha256(json.dumps(sorted(filled.items()), default=_plain).encode()).hexdigest()


def digests(rows: models.QuerySet[Any], *more: str) -> Iterator[tuple[Any, ...]]:
    """Of each row as it is stored: its id, its digest, and these further columns."""
    names = rows.model.SEALED
    first_sealed = 1 + len(more)
    chunk_size = getattr(rows.model, "SEALED_AT_ONCE", 1000)
    for row in rows.values_list("pk", *more, *names).iterator(chunk_size=chunk_size):
        yield row[0], digest_of(names, row[first_sealed:]), *row[1:first_sealed]


def entry_hash(values: Sequence[Any], seals: Iterable[tuple[str, int, str]]) -> str:
    """`values` are those of ENTRY_FIELDS; `seals` are (type, id, digest), in the order in which they were written."""
    whole = hashlib.sha256(digest_of(ENTRY_FIELDS, values).encode())
    for seal in seals:
        whole.update(json.dumps(list(seal)).encode())
    return whole.hexdigest()
