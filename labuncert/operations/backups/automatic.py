"""The backups that an installation makes by itself: one a day, and one before it migrates."""

import time
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from labuncert.operations.backups.tables import BackupError, holds_records
from labuncert.operations.backups.writing import UNFINISHED, note_backup, write_backup

_DAY_SECONDS = 24 * 3600


def in_folder(name: str) -> Path:
    try:
        settings.BACKUP_FOLDER.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise BackupError(f"LABUNCERT_BACKUPS: {settings.BACKUP_FOLDER}: {error.strerror}.") from None
    return settings.BACKUP_FOLDER / f"{name}.zip"


def moment() -> str:
    return f"{timezone.localtime():%Y-%m-%d-%H%M%S}"


def daily() -> None:
    """Harmless to run at any time. Old ones go only once a new one is whole."""
    if not settings.BACKUPS_KEPT or not holds_records():
        return
    path = in_folder(f"daily-{timezone.localdate()}")
    if path.exists():
        return
    write_backup(path)
    note_backup(path)
    for old in sorted(path.parent.glob("daily-*.zip"))[: -settings.BACKUPS_KEPT]:
        old.unlink(missing_ok=True)
    for unfinished in path.parent.glob(f".*{UNFINISHED}"):
        if unfinished.stat().st_mtime < time.time() - _DAY_SECONDS:
            unfinished.unlink(missing_ok=True)


def before_migrating() -> Path | None:
    if not holds_records():
        return None
    path = in_folder(f"before-upgrade-{moment()}")
    write_backup(path)
    return path
