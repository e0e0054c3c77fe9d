"""What is timed inside a register's model process."""

import io
import json
import resource
import time
from functools import cache
from pathlib import Path

from django.core.management import call_command
from django.test import Client

from budgets.access.models import User
from budgets.catalog.models import Procedure
from budgets.engine.json_data import Json
from budgets.evidence.models import Result
from budgets.register.models import Presence, Revision


@cache
def _client(role: str) -> Client:
    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.get(username=role))
    return client


def page(role: str, path: str, token: str, body: Json = None) -> float:
    client = _client(role)
    headers = {"Authorization": f"Token {token}"} if path.startswith("/api/") else {}
    begun = time.perf_counter()
    if body:
        answer = client.post(path, json.dumps(body), "application/json", headers=headers)
    else:
        answer = client.get(path, headers=headers)
    seconds = time.perf_counter() - begun
    if answer.status_code != 200 or b'"errors"' in answer.content:
        raise RuntimeError(f"{path}: {answer.status_code} {answer.content[:500]!r}")
    return seconds


def command(*arguments: str) -> tuple[float, float]:
    """Its seconds, and the most megabytes that the process has held."""
    begun = time.perf_counter()
    call_command(*arguments, stdout=io.StringIO())
    seconds = time.perf_counter() - begun
    status = Path("/proc/self/status")
    # Linux counts the parent's peak into getrusage.
    if status.exists():
        return seconds, int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def counts() -> str:
    procedures, revisions, results = (model.objects.count() for model in (Procedure, Revision, Result))
    return f"{procedures:,} procedures, {revisions:,} revisions, {results:,} QC results"


def workers() -> int:
    return Presence.objects.alive().count()
