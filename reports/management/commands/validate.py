import json
import sys
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError
from django.utils import translation

from budgets.access.models import Laboratory
from budgets.display.terminal import table
from reports.validation import Validation, output, validate


class Command(BaseCommand):
    help = "Runs the published examples on this installation. Exits with 1 if any figure failed."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print the report as JSON")
        parser.add_argument("--pdf", metavar="FILE", type=Path, help="also write it as a PDF")
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default=settings.LANGUAGE_CODE)

    def handle(self, *args: Any, **options: Any) -> None:
        with translation.override(options["language"]):
            validation = validate()
            data = output.as_data(validation)
            self.stdout.write(json.dumps(data, ensure_ascii=False) if options["json"] else _as_text(validation))
            if path := options["pdf"]:
                try:
                    path.write_bytes(output.as_pdf(validation, _laboratory()))
                except OSError as error:
                    raise CommandError(f"{path}: {error.strerror}") from None
        if validation.failures:
            sys.exit(1)


def _laboratory() -> Laboratory:
    """A new installation can be validated before it has a register."""
    try:
        return Laboratory.current()
    except DatabaseError:
        return Laboratory()


def _as_text(validation: Validation) -> str:
    context = output.as_context(validation)
    rows = [[*context["headings"], ""], *(cells for _verdict, cells in context["rows"])]
    versions = [f"{name}: {version}" for name, version in validation.versions.items()]
    lines = [line.rstrip() for line in table(rows, left=7)]
    return "\n".join([f"{validation.at:%Y-%m-%d %H:%M %Z}", *versions, "", *lines, "", context["summary"]])
