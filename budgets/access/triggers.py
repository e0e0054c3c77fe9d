"""Database triggers that refuse to change or delete what is frozen.

They are dropped before migrations and made again after them, since SQLite loses them when it rebuilds a table.
"""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations import Migration

from budgets.access.models import WrittenOnce

_PREFIX = "labuncert_keeps_"
_REFUSAL = "labuncert: this row is frozen, and is never changed or deleted"


def _guards(database: BaseDatabaseWrapper) -> Iterator[tuple[str, str, str]]:
    """Each table, an event, and the condition under which the event is refused."""
    differs = "IS NOT" if database.vendor == "sqlite" else "IS DISTINCT FROM"
    tables = database.introspection.table_names()
    for model in apps.get_models():
        table = model._meta.db_table
        is_frozen = issubclass(model, WrittenOnce)
        if table not in tables or not (is_frozen or hasattr(model, "SEALED")):
            continue
        yield table, "DELETE", "TRUE"
        if is_frozen:
            yield table, "UPDATE", "TRUE"
        if database.vendor == "postgresql":
            yield table, "TRUNCATE", ""
        else:
            # REPLACE deletes a row without firing its trigger.
            yield table, "INSERT", f"EXISTS (SELECT 1 FROM {table} WHERE id = NEW.id)"  # noqa: S608
        if moves := getattr(model, "MOVES_ONCE_FROZEN", None):
            columns = [
                database.ops.quote_name(str(field.column)) for field in model._meta.fields if field.name != "status"
            ]
            changed = " OR ".join(f"NEW.{column} {differs} OLD.{column}" for column in columns)
            allowed = ", ".join(f"'{before}>{after}'" for before, after in moves)
            moved = f"NEW.status <> OLD.status AND OLD.status || '>' || NEW.status NOT IN ({allowed})"
            yield table, "UPDATE", f"OLD.status <> 'draft' AND ({changed} OR ({moved}))"


def _name(table: str, event: str) -> str:
    return f"{_PREFIX}{table}_{event.lower()}"


def _present(database: BaseDatabaseWrapper) -> set[str]:
    sqlite = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
    with database.cursor() as cursor:
        cursor.execute(
            sqlite if database.vendor == "sqlite" else "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'"
        )
        return {name for [name] in cursor.fetchall() if name.startswith(_PREFIX)}


def missing(using: str = "default") -> list[str]:
    database = connections[using]
    present = _present(database)
    names = [_name(table, event) for table, event, _when in _guards(database)]
    return [name for name in names if name not in present]


def drop(using: str = "default") -> None:
    database = connections[using]
    with database.cursor() as cursor:
        if database.vendor == "postgresql":
            cursor.execute(f"DROP FUNCTION IF EXISTS {_PREFIX}frozen CASCADE")
        for name in _present(database):
            cursor.execute(f"DROP TRIGGER {name}")


def install(using: str = "default", **_signal: Any) -> None:
    database = connections[using]
    absent = missing(using)
    with database.cursor() as cursor:
        if absent and database.vendor == "postgresql":
            body = f"BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}'; END"
            cursor.execute(
                f"CREATE OR REPLACE FUNCTION {_PREFIX}frozen() RETURNS trigger LANGUAGE plpgsql AS $${body}$$"
            )
        for table, event, when in _guards(database):
            name = _name(table, event)
            if name not in absent:
                continue
            head = f"TRIGGER {name} BEFORE {event} ON {table} "
            if when:
                head += f"FOR EACH ROW WHEN ({when})"
            if database.vendor == "sqlite":
                cursor.execute(f"CREATE {head} BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END")
            else:
                cursor.execute(f"CREATE OR REPLACE {head} EXECUTE FUNCTION {_PREFIX}frozen()")


def drop_before_migrations(using: str, plan: list[tuple[Migration, bool]], **_signal: Any) -> None:
    if plan:
        drop(using)
