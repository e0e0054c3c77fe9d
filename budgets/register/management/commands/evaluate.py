import json
import sys
from argparse import ArgumentTypeError
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import translation

from budgets.display.terminal import as_text
from budgets.display.wording import current_wording, problem_lines, reworded
from budgets.engine import DocumentError, evaluate, read_document
from budgets.engine.errors import within
from budgets.engine.messages import Message as _
from budgets.register.files import PDF_BYTES, read_file
from budgets.tables.documents import document_of_table
from budgets.tables.grid import FILE_BYTES, AmbiguousError
from budgets.tables.reading import OPTIONS


class Command(BaseCommand):
    help = "Calculates JSON or YAML documents, PDF reports, or tables as studies. Needs no database."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")
        parser.add_argument("--as", metavar="KIND", help="read each file as the table of this kind of study")
        pairs: Any = {"action": "append", "default": [], "type": _pair, "metavar": "KEY=VALUE"}
        parser.add_argument("--set", **pairs, help="another key of the study's document")
        parser.add_argument("--read", **pairs, help=f"how to read a table: {', '.join(OPTIONS)}")
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default=settings.LANGUAGE_CODE)

    def handle(self, *args: Any, **options: Any) -> None:
        if (options["set"] or options["read"]) and not options["as"]:
            raise CommandError("--set and --read go with --as")
        with translation.override(options["language"]):
            held = [self.evaluate_file(name, options) for name in options["files"]]
        if not all(held):
            sys.exit(1)

    def evaluate_file(self, name: str, options: dict[str, Any]) -> bool:
        as_json = options["json"]
        try:
            document = _document(name, options)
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


def _setting(key: str, text: str) -> Any:
    """A flag, a list or a mapping as in YAML; a list may also be `0,07; 0,08`. The engine reads the rest as typed."""
    if text.lower() in ("true", "false") or text.startswith(("[", "{")):
        with within(key):
            return read_document(text)
    return (
        [item.strip() for item in text.split(";")]
        if key == "signals" or (";" in text and key == "max_deviation")
        else text
    )


def _document(name: str, options: dict[str, Any]) -> Any:
    if not options["as"]:
        return read_file(_content(name, PDF_BYTES), name)
    keys = {key: _setting(key, text) for key, text in options["set"]}
    try:
        return document_of_table(_content(name, FILE_BYTES), options["as"], keys, dict(options["read"]))
    except AmbiguousError as error:
        [problem], question = error.problems, error.question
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
