"""The embedded mode: a web server, a worker and its clock, started and stopped together."""

import os
import signal
import socket
import sys
import time
from http.client import HTTPConnection, HTTPException
from types import FrameType

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.db import OperationalError, connections
from django.urls import reverse
from django.utils.translation import gettext as _

from labuncert import environment
from labuncert.processes import Service, stop_all

HOST = "127.0.0.1"
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def serve(demo: bool) -> int:
    for number in _STOP_SIGNALS:
        signal.signal(number, _stop)
    port = environment.port()
    listener = _listen(port)
    django.setup()
    web = Service(
        [
            "gunicorn",
            "labuncert.wsgi",
            f"--bind=fd://{listener.fileno()}",
            "--threads=8",
            "--graceful-timeout=4",
            "--log-level=warning",
            "--no-control-socket",
            "--timeout=120",
        ],
        stop_signal=signal.SIGTERM,
        keep_open=listener.fileno(),
    )
    # A job is a row, so the worker need not finish it: the next start runs it again.
    worker = Service(
        [
            "celery",
            "--quiet",
            "--app=labuncert.celery",
            "worker",
            "--concurrency=2",
            "--loglevel=warning",
            "--without-gossip",
            "--without-mingle",
            "--without-heartbeat",
        ],
        stop_signal=signal.SIGKILL,
    )
    beat = Service(["celery", "--quiet", "--app=labuncert.celery", "beat", "--loglevel=warning"], signal.SIGKILL)
    # Whoever starts the embedded mode chooses its user; Celery's advice to pass --uid does not apply.
    os.environ.setdefault("PYTHONWARNINGS", "ignore:You're running the worker with superuser")
    try:
        greeting = _prepare(f"http://{HOST}:{port}", demo)
        web.start()
        worker.start()
        while web.is_running and not _answers(port):
            time.sleep(0.1)
        if web.is_running:
            print(*greeting, _("Press Ctrl-C to stop."), sep="\n", flush=True)
        while web.is_running:
            time.sleep(1)
            if not worker.is_running:
                print(_("The worker stopped, and is being started again."), file=sys.stderr)
                worker.start()
            if not beat.is_running:
                beat.start()
        print(_("The web server stopped."), file=sys.stderr)
        return 1
    finally:
        stop_all([web, worker, beat])


def _stop(_number: int, _frame: FrameType | None) -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    sys.exit(0)


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        message = f"Port {port} cannot be used: {os.strerror(error.errno or 0)}. Name another in LABUNCERT_PORT."
        raise ImproperlyConfigured(message) from None


def _prepare(address: str, demo: bool) -> list[str]:
    """Brings the database up to date, and returns what to tell the person who started us."""
    from budgets.access.services import new_setup_token
    from reports.demo import describe_accounts, set_up_demo

    try:
        call_command("migrate", verbosity=0)
        lines = [_("labuncert is at %(address)s") % {"address": f"{address}/"}]
        if demo:
            lines += describe_accounts(set_up_demo(has_worker=True))
        elif token := new_setup_token():
            lines += [_("Set up the laboratory with this one-time link:"), address + reverse("setup", args=[token])]
    except OperationalError as error:
        raise ImproperlyConfigured(f"The database cannot be used: {error}") from None
    except CommandError as error:
        raise ImproperlyConfigured(str(error)) from None
    connections.close_all()
    return lines


def _answers(port: int) -> bool:
    connection = HTTPConnection(HOST, port, timeout=1)
    try:
        connection.request("GET", reverse("sign-in"))
        connection.getresponse().read()
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
    return True
