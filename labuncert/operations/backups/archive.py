"""A backup's file, and whether it is whole."""

import hashlib
import json
import zipfile
import zlib
from pathlib import Path

import pydantic
from django.utils.translation import gettext as _

from labuncert.operations.backups import tables
from labuncert.operations.backups.tables import BackupError

FORMAT = "labuncert-backup/1"
MANIFEST = "manifest.json"
_MANIFEST_BYTES = 2**20


class Table(pydantic.BaseModel):
    columns: list[str]
    rows: int
    sha256: str


class Manifest(pydantic.BaseModel):
    at: pydantic.AwareDatetime
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]


def member_of(table: str) -> str:
    return f"tables/{table}.jsonl"


def check(path: Path) -> Manifest:
    """Reads every byte, and needs no database."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = _manifest_of(archive)
            for name, table in manifest.tables.items():
                digest = hashlib.sha256()
                count = 0
                with archive.open(member_of(name)) as member:
                    while chunk := member.read(2**20):
                        digest.update(chunk)
                        count += chunk.count(b"\n")
                if (digest.hexdigest(), count) != (table.sha256, table.rows):
                    raise ValueError(f"the checksum of {name} differs")
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise BackupError(f"{path}: {error.strerror}.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, OSError, RuntimeError) as error:
        message = _("%(file)s is damaged, or is not a backup of labuncert: %(cause)s.")
        raise BackupError(message % {"file": path, "cause": str(error).partition("\n")[0]}) from None
    return manifest


def _manifest_of(archive: zipfile.ZipFile) -> Manifest:
    with archive.open(MANIFEST) as member:
        content = json.loads(member.read(_MANIFEST_BYTES))
    if not isinstance(content, dict) or not str(content.get("format")).startswith("labuncert-backup/"):
        raise ValueError("it names no format")
    manifest = Manifest.model_validate(content) if content["format"] == FORMAT else None
    if manifest is None or tables.unknown_among(manifest.migrations):
        raise BackupError(_("A later release of labuncert wrote this. Install that release, or a newer one."))
    expected = {model._meta.db_table: tables.columns_of(model) for model in tables.kept_models(manifest.migrations)}
    stored = {name: table.columns for name, table in manifest.tables.items()}
    if not expected or any(
        sorted(stored.get(name, ())) != sorted(expected.get(name, ())) for name in stored | expected
    ):
        raise ValueError("its tables are not those of its migrations")
    return manifest
