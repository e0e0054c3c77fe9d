from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandParser
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.models import AuditEntry
from labuncert.environment import hold
from labuncert.operations.backups.archive import check
from labuncert.operations.backups.restoring import restore
from labuncert.operations.backups.tables import BackupError


class Command(BaseCommand):
    help = "Checks a backup, and fills an empty register from it. It never overwrites one that holds records."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--check", action="store_true", help="only check that the file is whole")
        parser.add_argument("--accept-alterations", action="store_true", help="go on though `verify` would fail")

    def handle(self, *args: str, file: Path, **options: Any) -> None:
        if options["check"]:
            at = timezone.localtime(check(file).at)
            self.stdout.write(_("The backup of %(date)s is whole.") % {"date": f"{at:%Y-%m-%d %H:%M}"})
            return
        with hold(settings.DATA_FOLDER, alone=True) as is_held:
            if not is_held:
                raise BackupError(_("This register is being served. Stop it first."))
            at = timezone.localtime(restore(file, options["accept_alterations"]).at)
        message = _("The backup of %(date)s is restored. Entries: %(count)s. The last hash is %(hash)s")
        facts = {"date": f"{at:%Y-%m-%d %H:%M}", "count": AuditEntry.objects.count(), "hash": audit.last_hash()}
        self.stdout.write(message % facts)
