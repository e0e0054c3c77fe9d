"""The command `labuncert`, which is also behind `./run`."""

import argparse
import io
import os
import sys
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, execute_from_command_line
from django.db import OperationalError

from labuncert import environment
from labuncert.environment import COMMAND

# What would lead the demonstration to the real register, to its backups, or to people's mail.
_NOT_FOR_THE_DEMO = ("DATABASE_URL", "REDIS_URL", "LABUNCERT_BACKUPS", "LABUNCERT_MAIL_URL")


def _count(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and int(text) <= 64):
        raise argparse.ArgumentTypeError("give a whole number, up to 64")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(COMMAND, description="With no command, serves the laboratory's own register.")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    commands.add_parser("demo", help="serve a demonstration laboratory, apart from that register")
    commands.add_parser("manage", help=f"pass on to Django, as in: {COMMAND} manage evaluate budget.yaml")
    web = commands.add_parser("web", help="bring the database up to date, and serve only the pages and the API")
    web.add_argument("--processes", type=_count, default=2, help="2 unless given")
    worker = commands.add_parser("worker", help="run only jobs")
    worker.add_argument("--processes", type=_count, default=1, help="those that take any job; 1 unless given")
    worker.add_argument("--report-processes", type=_count, default=1, help="those kept for reports; 1 unless given")
    commands.add_parser("beat", help="only start the daily review and backup")
    if not environment.IS_INSTALLED:
        commands.add_parser("test", help="run every check")
        commands.add_parser("bench", help="print the benchmarks")
    commands.add_parser("help")
    return parser


def _print_any_text() -> None:
    """A service often has no locale, and so an ASCII stream; we print Russian."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if stream.encoding == "ascii" else None, errors="backslashreplace")


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    _print_any_text()
    try:
        if arguments[:1] != ["manage"]:
            return _serve(arguments)
        # Django would swallow a refusal of the settings, and say only that the command is unknown.
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
        execute_from_command_line([f"{COMMAND} manage", *arguments[1:]])
    except (ImproperlyConfigured, CommandError) as error:
        print(error, file=sys.stderr)
        return 1
    except OperationalError as error:
        print(f"The database cannot be used: {error}", file=sys.stderr)
        return 1
    return 0


def _serve(arguments: list[str]) -> int:
    from labuncert.operations import serving

    parser = _parser()
    options = parser.parse_args(arguments)
    match options.command:
        case None:
            return serving.serve_web(1, with_others=True)
        case "demo":
            os.environ["LABUNCERT_DATA"] = str(environment.data_folder() / "demo")
            for name in _NOT_FOR_THE_DEMO:
                os.environ.pop(name, None)
            return serving.serve_web(1, demo=True, with_others=True)
        case "web" if options.processes:
            return serving.serve_web(options.processes)
        case "worker" if options.processes or options.report_processes:
            return serving.serve_background(options.processes, options.report_processes)
        case "web" | "worker":
            parser.error("it needs at least one process")
        case "beat":
            return serving.serve_background(beat=True)
    parser.print_help()
    return 0
