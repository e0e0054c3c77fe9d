from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser
from django.db import DatabaseError

from labuncert.operations.backups import automatic
from labuncert.operations.backups.writing import note_backup, write_backup


class Command(BaseCommand):
    help = "Writes the whole register, as it is at one moment, into one file, and prints its name. People may work."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="a new file, or a folder; by default that of backups")

    def handle(self, *args: str, file: Path | None, **options: Any) -> None:
        name = f"backup-{automatic.moment()}"
        if not file:
            path = automatic.in_folder(name)
        elif file.is_dir():
            path = file / f"{name}.zip"
        else:
            path = file
        write_backup(path)
        # A database that is full, or not migrated yet, can still be backed up.
        with suppress(DatabaseError):
            note_backup(path)
        self.stdout.write(str(path))
