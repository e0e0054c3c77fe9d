"""Serving: the web server, workers and beat, all together or each on its own."""

import os
import signal
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes.util import find_library
from http.client import HTTPConnection, HTTPException
from types import FrameType

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError, connections
from django.urls import reverse
from django.utils.translation import gettext as _

from labuncert import environment
from labuncert.operations.processes import Service, stop_all

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_CELERY = ["celery", "--quiet", "--app=labuncert.celery"]


def serve_web(processes: int, demo: bool = False, with_others: bool = False) -> int:
    """With the others, it is the embedded mode."""
    with _supervising() as services:
        listener = _listen()
        others = [*_workers(1, 1), _beat()] if with_others else []
        web = _web(listener, processes)
        services += [web, *others]
        greeting = _prepare(demo)
        web.start()
        # The first page comes sooner if the workers load after it.
        while web.is_running and not _answers(listener):
            time.sleep(0.1)
        for service in others:
            service.start()
        if web.is_running:
            print(*greeting, _("Press Ctrl-C to stop."), sep="\n", flush=True)
        while web.is_running:
            _restart_stopped(others)
        print(_("The web server stopped."), file=sys.stderr)
    return 1


def serve_background(calculating: int = 0, reporting: int = 0, beat: bool = False) -> int:
    with _supervising() as services:
        services += [_beat()] if beat else _workers(calculating, reporting)
        _wait_for_the_database()
        for service in services:
            service.start()
        print(_("Press Ctrl-C to stop."), flush=True)
        while True:
            _restart_stopped(services)


@contextmanager
def _supervising() -> Iterator[list[Service]]:
    for number in _STOP_SIGNALS:
        signal.signal(number, _stop)
    django.setup()
    # Whoever starts us chooses the user; Celery's advice to pass --uid does not apply.
    os.environ.setdefault("PYTHONWARNINGS", "ignore:You're running the worker with superuser")
    services: list[Service] = []
    with environment.hold(settings.DATA_FOLDER, alone=False) as is_held:
        if not is_held:
            raise ImproperlyConfigured(_("A backup is being restored here. Wait for it to end."))
        try:
            yield services
        finally:
            stop_all(services)


def _stop(_number: int, _frame: FrameType | None) -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    sys.exit(0)


def _restart_stopped(services: list[Service]) -> None:
    time.sleep(1)
    for service in services:
        if not service.is_running:
            print(_("A worker or beat stopped, and is being started again."), file=sys.stderr)
            service.start()


def _web(listener: socket.socket, processes: int) -> Service:
    options = ["--threads=8", "--graceful-timeout=4", "--log-level=warning", "--no-control-socket", "--timeout=120"]
    return Service(
        ["gunicorn", "labuncert.wsgi", f"--bind=fd://{listener.fileno()}", f"--workers={processes}", *options],
        stop_signal=signal.SIGTERM,
        keep_open=listener.fileno(),
    )


def _workers(calculating: int, reporting: int) -> list[Service]:
    """A process each, with no pool. A job is a row, so a worker need not finish it: another runs it again."""
    if not find_library("pango-1.0"):
        print("Pango was not found, and no PDF can be made without it. See docs/administration.md.", file=sys.stderr)
    worker = [*_CELERY, "worker", "--pool=solo", "--without-gossip", "--without-mingle", "--without-heartbeat"]
    commands = [worker] * calculating + [[*worker, f"--queues={settings.REPORT_QUEUE}"]] * reporting
    return [Service(command, signal.SIGKILL) for command in commands]


def _beat() -> Service:
    return Service([*_CELERY, "beat"], signal.SIGKILL)


def _listen() -> socket.socket:
    host = settings.NETWORK.listens_on
    port = environment.port()
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]
        message = f"Port {port} of {host} cannot be used: {cause}. Name another in LABUNCERT_PORT or LABUNCERT_HOST."
        raise ImproperlyConfigured(message) from None


def _prepare(demo: bool) -> list[str]:
    """Brings the database up to date, and returns what to tell the person who started us."""
    from budgets.access.services import new_setup_token
    from labuncert.demo import describe_accounts, set_up_demo
    from labuncert.operations.upgrading import upgrade

    upgrade()
    lines = [_("labuncert is at %(address)s") % {"address": f"{settings.SITE_ADDRESS}/"}]
    if demo:
        lines += describe_accounts(set_up_demo(has_worker=True))
    else:
        lines.append(_("Its data folder is %(folder)s") % {"folder": settings.DATA_FOLDER})
        if token := new_setup_token():
            link = settings.SITE_ADDRESS + reverse("setup", args=[token])
            lines += [_("Set up the laboratory with this one-time link:"), link]
    connections.close_all()
    return lines


def _wait_for_the_database() -> None:
    from labuncert.operations.upgrading import is_behind

    last_cause = ""
    while True:
        try:
            if not is_behind():
                return
            cause = _("Waiting for the web server to bring the database up to date.")
        except OperationalError as error:
            cause = _("The database cannot be reached.") + f" {error}"
        finally:
            connections.close_all()
        if cause != last_cause:
            print(cause, file=sys.stderr)
            last_cause = cause
        time.sleep(1)


def _answers(listener: socket.socket) -> bool:
    host, port = listener.getsockname()[:2]
    connection = HTTPConnection({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port, timeout=5)  # noqa: S104
    try:
        connection.request("GET", "/healthz")
        connection.getresponse().read()
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
    return True
