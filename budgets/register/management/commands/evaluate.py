import json
import sys
from argparse import ArgumentTypeError
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import translation

from budgets.display.studies.documents import document_of_table
from budgets.display.terminal import as_text
from budgets.display.wording import current_wording, problem_lines, reworded
from budgets.engine import DocumentError, evaluate, read_document
from budgets.engine.errors import within
from budgets.engine.json_data import Json
from budgets.engine.messages import Message as _
from budgets.register.files import PDF_BYTES, read_file
from budgets.tables.grid import FILE_BYTES, AmbiguousError
from budgets.tables.reading import OPTIONS


class _TableOptions(NamedTuple):
    """How to read a file as a study's table: `--as`, `--set` and `--read`."""

    kind: str
    keys: list[tuple[str, str]]
    reading: list[tuple[str, str]]


class Command(BaseCommand):
    help = "Calculates JSON or YAML documents, PDF reports, or tables as studies. Needs no database."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")
        parser.add_argument("--as", metavar="KIND", help="read each file as the table of this kind of study")
        for option, purpose in (
            ("--set", "another key of the study's document"),
            ("--read", f"how to read a table: {', '.join(OPTIONS)}"),
        ):
            parser.add_argument(option, action="append", default=[], type=_pair, metavar="KEY=VALUE", help=purpose)
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default=settings.LANGUAGE_CODE)

    def handle(self, *args: Any, **options: Any) -> None:
        if (options["set"] or options["read"]) and not options["as"]:
            raise CommandError("--set and --read go with --as")
        table = _TableOptions(options["as"], options["set"], options["read"]) if options["as"] else None
        with translation.override(options["language"]):
            successes = [self.evaluate_file(name, table, options["json"]) for name in options["files"]]
        if not all(successes):
            sys.exit(1)

    def evaluate_file(self, name: str, table: _TableOptions | None, as_json: bool) -> bool:
        try:
            document = _study_in(name, table) if table else read_file(_content(name, PDF_BYTES), name)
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


def _pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError("write it as KEY=VALUE")
    return key.strip(), value.strip()


def _setting(key: str, text: str) -> Json:
    """A flag, a list or a mapping as in YAML; a list may also be `0,07; 0,08`. The engine reads the rest as typed."""
    if text.lower() in ("true", "false") or text.startswith(("[", "{")):
        with within(key):
            return read_document(text)
    if key == "signals" or (";" in text and key == "max_deviation"):
        return [item.strip() for item in text.split(";")]
    return text


def _study_in(name: str, table: _TableOptions) -> Json:
    keys = {key: _setting(key, text) for key, text in table.keys}
    try:
        return document_of_table(_content(name, FILE_BYTES), table.kind, keys, dict(table.reading))
    except AmbiguousError as error:
        [problem] = error.problems
        question = error.question
        answers = " | ".join(f"--read {question.option}={choice}" for choice in question.choices)
        raise DocumentError.of(
            "invalid", _("{text} Answer with: {answers}", text=problem.message, answers=answers), problem.path
        ) from None


def _content(name: str, most: int) -> bytes:
    try:
        with Path(name).open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise DocumentError.of("invalid", _("The file cannot be read: {reason}.", reason=error.strerror)) from None
