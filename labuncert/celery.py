"""The Celery app."""

from typing import Any

from celery import Celery, Task, signals

from budgets.engine.json_data import JsonDict
from labuncert.operations.logs import current_id

app = Celery("labuncert")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@signals.setup_logging.connect
def _keep_our_logging(**_details: Any) -> None:
    """Celery sets up its own unless something listens here."""


@signals.before_task_publish.connect
def _pass_on_the_request(headers: JsonDict, **_details: Any) -> None:
    headers["request_id"] = current_id.get()


@signals.task_prerun.connect
def _take_up_the_request(task: Task, **_details: Any) -> None:
    current_id.set(getattr(task.request, "request_id", None) or "-")
