"""The life of a job: queued, claimed by one worker, and finished once, however often it is delivered."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from uuid import UUID

from celery import current_app
from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.register.models import Job, Revision
from budgets.register.models.jobs import SILENCE
from budgets.web.storage_faults import fault_of

logger = logging.getLogger(__name__)

# A handler does its work outside any transaction, and returns the step that stores the outcome.
Handler = Callable[[Job, Callable[[float], None]], Callable[[], None]]
HANDLERS: dict[str, Handler] = {}

RUN_TASK = "labuncert.run_job"
_DELIVERY = timedelta(seconds=5)
MOST_ATTEMPTS = 5
_HEARTBEAT_SECONDS = 0.5
PENDING = (Job.State.QUEUED, Job.State.RUNNING)


class _LostError(Exception):
    """The job was cancelled, or another worker has it now."""


class _GivenUpError(Exception):
    """Each worker that took the job died on it."""


def enqueue(revision: Revision, kind: Job.Kind) -> None:
    fresh = {
        "state": Job.State.QUEUED,
        "percent": 0,
        "attempt": 0,
        "failure": None,
        "queued_at": timezone.now(),
        "touched_at": Now(),
    }
    job, _is_new = Job.objects.update_or_create(fresh, revision=revision, kind=kind)
    transaction.on_commit(lambda: _send(job))


def start(kind: Job.Kind) -> Job:
    """A job that belongs to no revision."""
    job = Job.objects.create(kind=kind, touched_at=Now())
    transaction.on_commit(lambda: _send(job))
    return job


def cancel(revision: Revision, kind: Job.Kind) -> bool:
    return cancel_where(revision=revision, kind=kind)


def cancel_where(**match: Revision | UUID | str) -> bool:
    """Whether there was such a job to stop. Its worker sees this at its next heartbeat."""
    pending = Job.objects.filter(**match, state__in=PENDING)
    return bool(pending.update(state=Job.State.CANCELLED, touched_at=Now()))


def queue_of(kind: str) -> str:
    """Reports have a queue and a worker of their own, so that no long calculation holds one up."""
    return str(settings.REPORT_QUEUE if kind == Job.Kind.REPORT else settings.CELERY_TASK_DEFAULT_QUEUE)


def _send(job: Job) -> bool:
    try:
        current_app.send_task(RUN_TASK, [str(job.pk)], queue=queue_of(job.kind), ignore_result=True)
    except Exception as error:
        logger.warning("Job %s is stored, and will be sent again: the broker did not take it (%s)", job.pk, error)
        return False
    return True


def revive_abandoned() -> None:
    """Sends again those whose worker has gone silent."""
    _send_again(Job.objects.filter(state=Job.State.RUNNING, touched_at__lt=Now() - SILENCE))


def resend_lost(only_reports: bool = False) -> None:
    """For an idle worker: it would have taken a waiting job by now, so the broker has lost the message."""
    waiting = Job.objects.filter(state=Job.State.QUEUED, touched_at__lt=Now() - _DELIVERY)
    _send_again(waiting.filter(kind=Job.Kind.REPORT) if only_reports else waiting)


def _send_again(jobs: QuerySet[Job]) -> None:
    for job in list(jobs.order_by("queued_at")):
        if jobs.filter(pk=job.pk).update(state=Job.State.QUEUED, touched_at=Now()) and not _send(job):
            return


def run(job_id: UUID | str) -> None:
    if not (job := _claim(job_id)):
        return
    try:
        if job.attempt > MOST_ATTEMPTS:
            raise _GivenUpError
        with _heartbeat(job) as progress:
            store = HANDLERS[job.kind](job, progress)
        with audit.change():
            if _still_claimed(job).update(state=Job.State.DONE, percent=100, touched_at=Now()):
                store()
    except _LostError:
        return
    except Exception as error:
        if fault_of(error):
            logger.warning("Job %s will run again: %s", job.pk, error)
            _put_back(job, error)
            return
        if not isinstance(error, DocumentError):
            logger.exception("Job %s failed", job)
        _fail(job, error)


@transaction.atomic
def _claim(job_id: UUID | str) -> Job | None:
    job = Job.objects.select_for_update().filter(pk=job_id, state=Job.State.QUEUED).first()
    if job:
        job.state = Job.State.RUNNING
        job.percent = 0
        job.touched_at = Now()
        job.failure = None
        job.attempt += 1
        job.save()
    return job


def _still_claimed(job: Job) -> QuerySet[Job]:
    """The job's row, unless it was cancelled or started again since this worker claimed it."""
    return Job.objects.filter(pk=job.pk, queued_at=job.queued_at, attempt=job.attempt, state__in=PENDING)


@contextmanager
def _heartbeat(job: Job) -> Iterator[Callable[[float], None]]:
    """Writes the progress from a thread, which also shows that the worker lives while a long step runs."""
    finished, lost = threading.Event(), threading.Event()

    def beat() -> None:
        while not finished.wait(_HEARTBEAT_SECONDS):
            try:
                if not _still_claimed(job).update(state=Job.State.RUNNING, percent=job.percent, touched_at=Now()):
                    lost.set()
            except Error:
                # The next beat connects anew.
                connection.close()
        connection.close()

    def progress(share: float) -> None:
        if lost.is_set():
            raise _LostError
        job.percent = min(int(100 * share), 99)

    # Inside a caller's transaction nobody else sees the job, and the thread would wait for that transaction.
    if connection.in_atomic_block:
        yield progress
        return
    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield progress
    finally:
        finished.set()
        thread.join()


def _put_back(job: Job, error: Exception) -> None:
    """The attempt is not counted. If this cannot be stored either, the job's silence brings it back."""
    if not connection.in_atomic_block:
        connection.close()
    _still_claimed(job).update(
        state=Job.State.QUEUED, attempt=job.attempt - 1, failure=_explained(error), touched_at=Now()
    )


@audit.change()
def _fail(job: Job, error: Exception) -> None:
    failure = _explained(error)
    if _still_claimed(job).update(state=Job.State.FAILED, failure=failure, touched_at=Now()):
        audit.record(None, audit.Action.JOB_FAILED, job.revision or job, after={"job": job.kind}, reason=failure["en"])


def _explained(error: Exception) -> dict[str, str]:
    texts = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts[language] = _explain(error)
    return texts


def _explain(error: Exception) -> str:
    if fault := fault_of(error):
        return str(fault.value)
    if isinstance(error, DocumentError):
        return " ".join(problem.message.render(current_wording()) for problem in error.problems)
    if isinstance(error, MemoryError):
        return _("The worker ran out of memory.")
    if isinstance(error, _GivenUpError):
        return _("The worker stopped each time that it ran this job. It may be short of memory.")
    return _("The worker met a fault: %(fault)s") % {"fault": f"{type(error).__name__}: {error}"[:300]}
