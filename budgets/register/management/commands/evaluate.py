import json
import sys
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandParser
from django.utils import translation

from budgets.display.terminal import as_text
from budgets.display.wording import current_wording, problem_lines, reworded
from budgets.engine import DocumentError, evaluate, limits, read_document
from budgets.engine.messages import Message as _


class Command(BaseCommand):
    help = "Calculates JSON or YAML documents. Needs no database."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default=settings.LANGUAGE_CODE)

    def handle(self, *args: Any, **options: Any) -> None:
        with translation.override(options["language"]):
            held = [self.evaluate_file(name, options["json"]) for name in options["files"]]
        if not all(held):
            sys.exit(1)

    def evaluate_file(self, name: str, as_json: bool) -> bool:
        try:
            document = read_document(_content(name), name)
            result = evaluate(document)
        except DocumentError as error:
            if as_json:
                self.write_json({"file": name, "errors": error.as_data(current_wording())})
            else:
                self.stderr.write("\n".join(f"{name}: {line}" for line in problem_lines(error)))
            return False
        if as_json:
            self.write_json({"file": name, **reworded(result)})
        else:
            self.stdout.write(f"{name}\n{as_text(document, result)}\n\n")
        return True

    def write_json(self, answer: dict[str, Any]) -> None:
        line = json.dumps(answer, ensure_ascii=False, allow_nan=False)
        # An odd file name may hold a line separator, or bytes that are not text.
        self.stdout.write(line if line.isprintable() else json.dumps(answer))


def _content(name: str) -> bytes:
    try:
        with Path(name).open("rb") as file:
            return file.read(limits.DOCUMENT_BYTES + 1)
    except OSError as error:
        raise DocumentError.of("invalid", _("The file cannot be read: {reason}.", reason=error.strerror)) from None
