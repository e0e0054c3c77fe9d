"""`./run test`: every check.

`--quick` leaves out the tests that need a server, a browser or a PDF. With any other argument, only pytest runs.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

TOOLS = Path(sys.executable).parent
CHECKS = [
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["mypy"],
    ["lint-imports"],
    ["python", "manage.py", "makemigrations", "--check", "--dry-run"],
]
PYTEST = ["pytest", "-q", "--dist=loadgroup", "--no-loadscope-reorder"]


def commands(arguments):
    if arguments == ["--quick"]:
        return [*CHECKS, [*PYTEST, "-nauto", "--maxprocesses=4", *arguments]]
    # Three for two cores, since the tests of real processes spend much of their time waiting.
    tests = [*PYTEST, "-n3", *arguments]
    return [tests] if arguments else [*CHECKS, tests]


def main(arguments):
    failed = []
    with tempfile.TemporaryDirectory() as data:
        # No check may touch the laboratory's own data folder.
        environment = {**os.environ, "LABUNCERT_DATA": data}
        environment.pop("DJANGO_SETTINGS_MODULE", None)
        # The tests start some hundred processes, and each would compile the project anew.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        for tool, *options in commands(arguments):
            print("──", tool, *options, flush=True)
            if subprocess.run([TOOLS / tool, *options], env=environment).returncode:
                failed.append(" ".join([tool, *options]))
    if failed:
        print("Failed:", "; ".join(failed))
    return int(bool(failed))


sys.exit(main(sys.argv[1:]))
