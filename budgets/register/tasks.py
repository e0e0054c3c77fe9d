import logging
from typing import Any

from celery import current_app, shared_task, signals
from django.conf import settings
from django.db import Error

from budgets.register.jobs import lifecycle, presence
from budgets.register.models import Presence
from budgets.register.review import services as review

logger = logging.getLogger(__name__)


@shared_task(name=lifecycle.RUN_TASK)
def run_job(job_id: str) -> None:
    try:
        lifecycle.run(job_id)
    except Error as error:
        logger.warning("Job %s will be sent again: the database cannot be used (%s)", job_id, error)


@shared_task(name="labuncert.daily")
def daily() -> None:
    review.daily()


@signals.worker_process_init.connect
def _worker_begins(**_details: Any) -> None:
    takes_any = settings.CELERY_TASK_DEFAULT_QUEUE in current_app.amqp.queues.consume_from
    presence.keep_up(Presence.Role.ANY if takes_any else Presence.Role.REPORTS)


@signals.beat_init.connect
def _beat_begins(sender: Any, **_details: Any) -> None:
    presence.keep_up(Presence.Role.BEAT)
    # Beat would first wait out its period.
    for entry in sender.scheduler.schedule.values():
        entry.last_run_at -= entry.schedule.run_every


@signals.task_prerun.connect
def _task_begins(**_details: Any) -> None:
    presence.is_busy.set()


@signals.task_postrun.connect
def _task_ends(**_details: Any) -> None:
    presence.is_busy.clear()
