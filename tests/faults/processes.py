import os
import subprocess
from contextlib import suppress


def living():
    """Each process's parent."""
    rows = subprocess.run(["ps", "-A", "-o", "pid=,ppid=,stat="], capture_output=True, text=True).stdout.splitlines()
    return {int(pid): int(parent) for pid, parent, state in map(str.split, rows) if "Z" not in state}


def descendants(process):
    parents = living()
    return {child for child, parent in parents.items() if process.pid in (parent, parents.get(parent))}


def send(number, pids):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, number)
