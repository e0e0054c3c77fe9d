"""Filling an empty database from a backup, in one transaction: all of it arrives, or nothing changes."""

import json
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model
from django.utils.translation import gettext as _

from budgets.access import triggers
from budgets.access.verification import alterations
from labuncert.operations.backups import tables
from labuncert.operations.backups.archive import Manifest, check, member_of
from labuncert.operations.backups.tables import BackupError

_MOST_NAMED = 20


def restore(path: Path, accept_alterations: bool = False) -> Manifest:
    """The tables are built as the backup's release had them, filled, and then migrated as in any upgrade."""
    _refuse_records()
    manifest = check(path)
    try:
        # SQLite changes tables inside a transaction only if its checks were switched off before it.
        with connection.constraint_checks_disabled(), transaction.atomic():
            _drop_empty_tables()
            _build_tables(manifest.migrations)
            _fill(path, manifest)
            call_command("migrate", verbosity=0)
            altered = [] if accept_alterations else list(islice(alterations(), _MOST_NAMED))
            if altered:
                message = _("The backup holds altered records. To restore it all the same, add --accept-alterations.")
                raise BackupError("\n".join([*altered, message]))
    except (DataError, IntegrityError, ValueError, TypeError, IndexError) as error:
        message = _("The database did not take the backup, and is left as it was: %(cause)s")
        raise BackupError(message % {"cause": error}) from error
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE" if connection.vendor == "postgresql" else "PRAGMA wal_checkpoint(TRUNCATE)")
    return manifest


def _refuse_records() -> None:
    if tables.holds_records():
        raise BackupError(
            _("This register is in use, and is never overwritten. Restore into a new data folder or a new database.")
        )


def _drop_empty_tables() -> None:
    """Those of a register that was started and never set up."""
    applied = tables.applied_migrations()
    present = connection.introspection.table_names()
    if tables.unknown_among(applied):
        raise BackupError(_("This database belongs to another program, or to a later release. Name an empty one."))
    models: list[type[Model]] = [*tables.every_model(applied), MigrationRecorder.Migration] if applied else []
    ours = [model._meta.db_table for model in models]
    is_postgres = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        if is_postgres and "access_user" in present:
            cursor.execute("LOCK TABLE access_user")
        # Again, now that nobody can set it up.
        _refuse_records()
        triggers.drop()
        cascade = " CASCADE" if is_postgres else ""
        for table in ours:
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")


def _build_tables(migrations: list[tables.Migration]) -> None:
    executor = MigrationExecutor(connection)
    every_step = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    executor.migrate([*migrations], [step for step in every_step if (step[0].app_label, step[0].name) in migrations])


def _rows(archive: zipfile.ZipFile, model: type[Model], stored: list[str]) -> Iterator[list[tables.Stored]]:
    places = [stored.index(column) for column in tables.columns_of(model)]
    convert = tables.converter(model, to_json=False)
    with archive.open(member_of(model._meta.db_table)) as member:
        for row in map(json.loads, member):
            yield convert([row[place] for place in places])


def _fill(path: Path, manifest: Manifest) -> None:
    models = tables.kept_models(manifest.migrations)
    quoted = connection.ops.quote_name
    with zipfile.ZipFile(path) as archive, connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            # A migration that adds a foreign key leaves it checked at once, for the rest of the transaction.
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        for model in models:
            columns = tables.columns_of(model)
            # Django's stubs ask for a sequence, but the drivers take an iterator, which keeps the memory small.
            rows: Any = _rows(archive, model, manifest.tables[model._meta.db_table].columns)
            target = f"{quoted(model._meta.db_table)} ({', '.join(map(quoted, columns))})"
            if connection.vendor == "postgresql":
                with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
            else:
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", rows)  # noqa: S608
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
    connection.check_constraints()
