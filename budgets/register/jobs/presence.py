"""What each worker and beat does beside its work: it says that it lives, and looks for jobs that were lost."""

import logging
import os
import socket
import threading
import time
from datetime import timedelta

from celery import current_app
from django.db import connection
from django.db.models.functions import Now

from budgets.register.jobs import lifecycle
from budgets.register.models import Presence

logger = logging.getLogger(__name__)

_PAUSE_SECONDS = 3
_FORGOTTEN = timedelta(hours=1)

is_busy = threading.Event()


def broker_answers() -> bool:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0).default_channel  # noqa: B018 opening it is the test
    except Exception:
        return False
    return True


def look_round(role: Presence.Role) -> None:
    process = {"host": socket.gethostname(), "pid": os.getpid(), "role": role}
    state = {"is_busy": is_busy.is_set(), "reaches_broker": broker_answers(), "seen_at": Now()}
    if not Presence.objects.filter(**process).update(**state):
        Presence.objects.filter(seen_at__lt=Now() - _FORGOTTEN).delete()
        Presence.objects.create(**process, **state)
    if role != Presence.Role.BEAT:
        lifecycle.revive_abandoned()
        if state["reaches_broker"] and not is_busy.is_set():
            lifecycle.resend_lost(only_reports=role == Presence.Role.REPORTS)


def keep_up(role: Presence.Role) -> None:
    def watch() -> None:
        has_warned = False
        while True:
            try:
                look_round(role)
                has_warned = False
            except Exception as error:
                if not has_warned:
                    logger.warning("The database cannot be used, and will be tried again: %s", error)
                has_warned = True
                connection.close()
            time.sleep(_PAUSE_SECONDS)

    threading.Thread(target=watch, daemon=True).start()
