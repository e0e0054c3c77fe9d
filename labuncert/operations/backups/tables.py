"""The register's tables as some set of migrations left them, and their values in a form that suits any database."""

import base64
import datetime
import uuid
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from django.core.management import CommandError
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

Migration = tuple[str, str]
# A column's value, as the database's driver or a backup has it.
Stored = str | float | bytes | memoryview | datetime.date | uuid.UUID | None

# They tell of one installation and its hour, or are made by `migrate`.
_LEFT_OUT = ("auth.", "contenttypes.", "sessions.", "access.setuplink", "access.backupnote", "register.presence")


class BackupError(CommandError):
    """Says why in words for the administrator."""


def applied_migrations() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown_among(migrations: Iterable[Migration]) -> list[Migration]:
    """Those of a later release."""
    known = MigrationLoader(None).disk_migrations
    return [migration for migration in migrations if migration not in known]


def every_model(migrations: Sequence[Migration]) -> list[type[Model]]:
    models = MigrationLoader(None).project_state(list(migrations)).apps.get_models(include_auto_created=True)
    return sorted(models, key=lambda model: model._meta.db_table)


def kept_models(migrations: Sequence[Migration]) -> list[type[Model]]:
    return [model for model in every_model(migrations) if not model._meta.label_lower.startswith(_LEFT_OUT)]


def columns_of(model: type[Model]) -> list[str]:
    return [str(field.column) for field in model._meta.concrete_fields]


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


class _Form(NamedTuple):
    """For one type of field: from the driver's value to JSON's, and back to what the driver takes."""

    to_json: Callable[[Any], Stored]
    from_json: Callable[[Any], Stored]


_FORMS = {
    "BinaryField": _Form(lambda content: base64.b64encode(content).decode(), base64.b64decode),
    "BooleanField": _Form(bool, bool),
    "DateField": _Form(datetime.date.isoformat, str),
    "DateTimeField": _Form(
        _in_utc, lambda text: connection.ops.adapt_datetimefield_value(datetime.datetime.fromisoformat(text))
    ),
    "UUIDField": _Form(lambda value: uuid.UUID(str(value)).hex, str),
}


def converter(model: type[Model], to_json: bool) -> Callable[[Sequence[Stored]], list[Stored]]:
    kinds = [getattr(field, "target_field", field).get_internal_type() for field in model._meta.concrete_fields]
    forms = [(place, _FORMS[kind]) for place, kind in enumerate(kinds) if kind in _FORMS]
    steps = [(place, form.to_json if to_json else form.from_json) for place, form in forms]

    def convert(row: Sequence[Stored]) -> list[Stored]:
        values = list(row)
        for place, step in steps:
            if values[place] is not None:
                values[place] = step(values[place])
        return values

    return convert
