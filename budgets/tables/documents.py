"""A table and a few keys, as a study's document."""

from typing import Any

from budgets.engine.document.fields import not_a_choice
from budgets.engine.messages import Message as _
from budgets.tables.grid import Options, refuse
from budgets.tables.reading import read_table
from budgets.tables.studies import TABLES, kept_rows


def document_of_table(content: bytes, kind: str, keys: dict[str, Any], options: Options) -> dict[str, Any]:
    if not (shape := TABLES.get(kind)):
        raise refuse(not_a_choice(kind, ", ".join(TABLES)), "kind")
    if taken := [key for key in (*shape.keys, "kind") if key in keys]:
        raise refuse(_("The table itself gives this key."), taken[0])
    rows = shape.rows_of(read_table(content, shape.layout, options), options)
    return {"format": "labuncert/1", "kind": kind, **shape.to_keys(kept_rows(rows)), **keys}
