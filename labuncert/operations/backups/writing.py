"""Writing a backup, a few rows at a time, while people work."""

import hashlib
import json
import os
import socket
import zipfile
from contextlib import suppress
from pathlib import Path

from django.db import connection
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.access.fields import ExactJSONField
from budgets.access.models import BackupNote
from budgets.access.snapshot import snapshot
from labuncert.operations.backups import tables
from labuncert.operations.backups.archive import FORMAT, MANIFEST, Table, check, member_of
from labuncert.operations.backups.tables import BackupError

UNFINISHED = ".unfinished"


def write_backup(path: Path) -> None:
    """The file appears whole and checked, or not at all."""
    if path.exists():
        raise BackupError(_("%(file)s exists already. Name another file.") % {"file": path})
    draft = path.with_name(f".{path.name}.{os.getpid()}{UNFINISHED}")
    try:
        # It holds the hashes of passwords.
        draft.touch(mode=0o600)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive, snapshot():
            _fill(archive)
        _sync(draft)
        check(draft)
        draft.replace(path)
        _sync(path.parent)
    except OSError as error:
        message = _("The backup %(file)s could not be written: %(cause)s.")
        raise BackupError(message % {"file": path, "cause": error.strerror}) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def note_backup(path: Path) -> None:
    BackupNote.objects.create(place=f"{socket.gethostname()}:{path.resolve()}", size=path.stat().st_size)


def _fill(archive: zipfile.ZipFile) -> None:
    migrations = tables.applied_migrations()
    if not tables.holds_records():
        raise BackupError(
            _("This register is empty, so there is nothing to back up. Is the data folder the right one?")
        )
    if tables.unknown_among(migrations):
        raise BackupError(_("A later release of labuncert wrote this. Install that release, or a newer one."))
    written = {
        model._meta.db_table: _write_table(archive, model).model_dump() for model in tables.kept_models(migrations)
    }
    manifest = {"format": FORMAT, "at": timezone.now().isoformat(), "migrations": migrations, "tables": written}
    archive.writestr(MANIFEST, json.dumps(manifest, indent=1))


def _rows_at_once(model: type[Model]) -> int:
    fields = model._meta.concrete_fields
    if any(field.get_internal_type() == "BinaryField" for field in fields):
        return 1
    return 20 if any(isinstance(field, ExactJSONField) for field in fields) else 1000


def _write_table(archive: zipfile.ZipFile, model: type[Model]) -> Table:
    quoted = connection.ops.quote_name
    table = model._meta.db_table
    columns = tables.columns_of(model)
    convert = tables.converter(model, to_json=True)
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    at_once = _rows_at_once(model)
    digest = hashlib.sha256()
    count = 0
    with archive.open(member_of(table), "w", force_zip64=True) as member, connection.chunked_cursor() as cursor:
        listed = ", ".join(map(quoted, columns))
        key = quoted(str(model._meta.pk.column))
        cursor.execute(f"SELECT {listed} FROM {quoted(table)} ORDER BY {key}")  # noqa: S608 our own names
        while rows := cursor.fetchmany(at_once):
            lines = "".join(encode(convert(row)) + "\n" for row in rows).encode()
            member.write(lines)
            digest.update(lines)
            count += len(rows)
    return Table(columns=columns, rows=count, sha256=digest.hexdigest())
