from typing import Any

from celery import shared_task
from celery.signals import worker_ready

from budgets.register import jobs
from budgets.register.review import services as review


@shared_task(name=jobs.RUN_TASK)
def run_job(job_id: str) -> None:
    jobs.run(job_id)


@shared_task(name="labuncert.resend_unfinished")
def resend_unfinished() -> None:
    jobs.resend_unfinished()


@shared_task(name="labuncert.daily")
def daily() -> None:
    review.daily()


@worker_ready.connect
def _pick_up_unfinished_work(**_details: Any) -> None:
    # As a task: the worker's main process forks, so it must not open the database itself.
    resend_unfinished.delay()
    daily.delay()
