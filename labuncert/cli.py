"""The command behind `./run`."""

import io
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from labuncert.environment import data_folder

USAGE = """\
./run             serve the laboratory's own register
./run demo        serve a demonstration laboratory, apart from that register
./run test        run every check
./run bench       time the engine beside its peers
./run manage …    pass on to manage.py, as in: ./run manage evaluate budget.yaml"""


def _print_any_text() -> None:
    """A service often has no locale, and so an ASCII stream; we print Russian."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if stream.encoding == "ascii" else None, errors="backslashreplace")


def manage(arguments: list[str]) -> None:
    _print_any_text()
    execute_from_command_line(["./run manage", *arguments])


def main(arguments: list[str]) -> int:
    try:
        match arguments:
            case ["manage", *rest]:
                manage(rest)
                return 0
            case [] | ["demo"]:
                _print_any_text()
                if arguments:
                    _leave_the_real_register()
                from labuncert.serving import serve

                return serve(demo=bool(arguments))
            case ["help" | "--help" | "-h"]:
                print(USAGE)
                return 0
    except ImproperlyConfigured as error:
        print(error, file=sys.stderr)
        return 1
    print(USAGE, file=sys.stderr)
    return 2


def _leave_the_real_register() -> None:
    os.environ["LABUNCERT_DATA"] = str(data_folder() / "demo")
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
