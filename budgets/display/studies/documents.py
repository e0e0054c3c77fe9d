"""A table and a few keys, as a study's document."""

from collections.abc import Mapping

from budgets.display.studies.registry import TABLES
from budgets.engine.document.fields import not_a_choice
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.messages import Message as _
from budgets.tables.arranging import kept_rows
from budgets.tables.grid import Options, refuse
from budgets.tables.reading import read_table


def document_of_table(content: bytes, kind: str, keys: Mapping[str, Json], options: Options) -> JsonDict:
    if kind not in TABLES:
        raise refuse(not_a_choice(kind, ", ".join(TABLES)), "kind")
    table = TABLES[kind]
    if taken := [key for key in (*table.keys, "kind") if key in keys]:
        raise refuse(_("The table itself gives this key."), taken[0])
    rows = table.rows_of(read_table(content, table.layout, options), options)
    return {"format": "labuncert/1", "kind": kind, **table.to_keys(kept_rows(rows)), **keys}
