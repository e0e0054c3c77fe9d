"""The register's tables as some set of migrations left them, and their values in a form that suits any database."""

import base64
import datetime
import uuid
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.core.management import CommandError
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

Migration = tuple[str, str]
Convert = Callable[[Any], Any]

# They tell of one installation and its hour, or are made by `migrate`.
_LEFT_OUT = ("auth.", "contenttypes.", "sessions.", "access.setuplink", "access.backupnote", "register.presence")


class BackupError(CommandError):
    """Says why in words for the administrator."""


def applied_migrations() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown_among(migrations: Iterable[Migration]) -> list[Migration]:
    """Those of a later release."""
    known = MigrationLoader(None).disk_migrations
    return [own for own in migrations if own not in known]


def every_model(migrations: Sequence[Migration]) -> list[Any]:
    models = MigrationLoader(None).project_state(list(migrations)).apps.get_models(include_auto_created=True)
    return sorted(models, key=lambda model: model._meta.db_table)


def kept_models(migrations: Sequence[Migration]) -> list[Any]:
    return [model for model in every_model(migrations) if not model._meta.label_lower.startswith(_LEFT_OUT)]


def columns_of(model: Any) -> list[str]:
    return [field.column for field in model._meta.concrete_fields]


def holds_records() -> bool:
    """Every change of a record leaves an entry in the trail."""
    with connection.cursor() as cursor:
        for table in {"access_user", "access_auditentry"} & set(connection.introspection.table_names()):
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")  # noqa: S608 our own names
            if cursor.fetchone():
                return True
    return False


def _in_utc(moment: datetime.datetime) -> str:
    # SQLite gives it with no zone.
    return (moment if moment.tzinfo else moment.replace(tzinfo=datetime.UTC)).astimezone(datetime.UTC).isoformat()


# By the type of field: from the driver's value to JSON's, and back to what the driver takes.
_FORMS: dict[str, tuple[Convert, Convert]] = {
    "BinaryField": (lambda own: base64.b64encode(own).decode(), base64.b64decode),
    "BooleanField": (bool, bool),
    "DateField": (datetime.date.isoformat, str),
    "DateTimeField": (
        _in_utc,
        lambda own: connection.ops.adapt_datetimefield_value(datetime.datetime.fromisoformat(own)),
    ),
    "UUIDField": (lambda own: uuid.UUID(str(own)).hex, str),
}


def converter(model: Any, to_json: bool) -> Callable[[Sequence[Any]], list[Any]]:
    kinds = [getattr(field, "target_field", field).get_internal_type() for field in model._meta.concrete_fields]
    steps = [(place, _FORMS[kind][not to_json]) for place, kind in enumerate(kinds) if kind in _FORMS]

    def convert(row: Sequence[Any]) -> list[Any]:
        values = list(row)
        for place, step in steps:
            if values[place] is not None:
                values[place] = step(values[place])
        return values

    return convert
