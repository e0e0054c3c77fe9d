"""`./run test`: every check. With arguments, only pytest runs, and takes them."""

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
# Three for two cores, since the tests of real processes spend much of their time waiting.
PYTEST = ["pytest", "-q", "-n3", "--dist=loadgroup", "--no-loadscope-reorder"]


def main(arguments):
    failed = []
    with tempfile.TemporaryDirectory() as data:
        # No check may touch the laboratory's own data folder.
        environment = {**os.environ, "LABUNCERT_DATA": data}
        environment.pop("DJANGO_SETTINGS_MODULE", None)
        # The tests start some hundred processes, and each would compile the project anew.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        for tool, *options in [*([] if arguments else CHECKS), [*PYTEST, *arguments]]:
            print("──", tool, *options, flush=True)
            if subprocess.run([TOOLS / tool, *options], env=environment).returncode:
                failed.append(" ".join([tool, *options]))
    if failed:
        print("Failed:", "; ".join(failed))
    return int(bool(failed))


sys.exit(main(sys.argv[1:]))
