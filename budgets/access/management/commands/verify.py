import sys
from itertools import islice
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandParser
from django.utils import translation
from django.utils.translation import gettext as _

from budgets.access import audit, triggers
from budgets.access.models import AuditEntry
from budgets.access.snapshot import snapshot
from budgets.access.verification import alterations

_MOST_NAMED = 20


class Command(BaseCommand):
    help = "Checks the audit trail's chain and the content that it seals. Exits with 1 if anything was altered."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--expect", metavar="HASH", help="a last hash that was noted earlier, which the trail must still hold"
        )
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default=settings.LANGUAGE_CODE)

    def handle(self, *args: str, **options: Any) -> None:
        with translation.override(options["language"]), snapshot():
            findings = list(islice(alterations(), _MOST_NAMED))
            if options["expect"] and not AuditEntry.objects.filter(hash=options["expect"].strip().lower()).exists():
                findings.append(_("The trail no longer holds the expected hash: it was cut short or written again."))
            if triggers.missing():
                self.stderr.write(_("Some of the database's triggers are missing. `manage migrate` makes them again."))
            if findings:
                self.stdout.write("\n".join(findings))
                sys.exit(1)
            message = _("Nothing was altered. Entries: %(count)s. The last hash is %(hash)s")
            self.stdout.write(message % {"count": AuditEntry.objects.count(), "hash": audit.last_hash()})
