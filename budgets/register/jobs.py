"""The life of a job: queued, claimed by one worker, and finished once, however often it is delivered."""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from uuid import UUID

from celery import current_app
from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.register.models import Job, Revision

logger = logging.getLogger(__name__)

# A handler does its work outside any transaction, and returns the step that stores the outcome.
Handler = Callable[[Job, Callable[[float], None]], Callable[[], None]]
HANDLERS: dict[str, Handler] = {}

RUN_TASK = "labuncert.run_job"
SILENCE = timedelta(seconds=30)
MOST_ATTEMPTS = 5
_HEARTBEAT_SECONDS = 0.5
PENDING = (Job.State.QUEUED, Job.State.RUNNING)


class _LostError(Exception):
    """The job was cancelled, or another worker has it now."""


class _GivenUpError(Exception):
    """Each worker that took the job died on it."""


def enqueue(revision: Revision, kind: Job.Kind) -> None:
    now = timezone.now()
    fresh = {
        "state": Job.State.QUEUED,
        "percent": 0,
        "attempt": 0,
        "failure": None,
        "queued_at": now,
        "touched_at": now,
    }
    job, _is_new = Job.objects.update_or_create(fresh, revision=revision, kind=kind)
    transaction.on_commit(lambda: _send(job.pk))


def start(kind: Job.Kind) -> Job:
    """A job that belongs to no revision."""
    job = Job.objects.create(kind=kind)
    transaction.on_commit(lambda: _send(job.pk))
    return job


def cancel(revision: Revision, kind: Job.Kind) -> bool:
    return cancel_where(revision=revision, kind=kind)


def cancel_where(**match: object) -> bool:
    """Whether there was such a job to stop. Its worker sees this at its next heartbeat."""
    pending = Job.objects.filter(**match, state__in=PENDING)
    return bool(pending.update(state=Job.State.CANCELLED, touched_at=timezone.now()))


def _send(job_id: UUID) -> None:
    try:
        current_app.send_task(RUN_TASK, [str(job_id)], ignore_result=True)
    except Exception as error:
        logger.warning("Job %s is stored, and will be sent again: the broker did not take it (%s)", job_id, error)


def revive(jobs: Iterable[Job]) -> None:
    """Sends again those that nobody has touched for a while: a message or a worker may be lost."""
    for job in jobs:
        if job.is_pending and job.touched_at < timezone.now() - SILENCE:
            unchanged = Job.objects.filter(pk=job.pk, state=job.state, touched_at=job.touched_at)
            if unchanged.update(state=Job.State.QUEUED, touched_at=timezone.now()):
                _send(job.pk)


def resend_unfinished() -> None:
    """For a worker that has just started. A live worker touches its job far more often than this allows."""
    quiet = timezone.now() - timedelta(seconds=3 * _HEARTBEAT_SECONDS)
    unfinished = Job.objects.filter(Q(state=Job.State.QUEUED) | Q(state=Job.State.RUNNING, touched_at__lt=quiet))
    for job_id in list(unfinished.order_by("queued_at").values_list("pk", flat=True)):
        unfinished.filter(pk=job_id).update(state=Job.State.QUEUED, touched_at=timezone.now())
        _send(job_id)


def run(job_id: UUID | str) -> None:
    if not (job := _claim(job_id)):
        return
    try:
        if job.attempt > MOST_ATTEMPTS:
            raise _GivenUpError
        with _heartbeat(job) as progress:
            store = HANDLERS[job.kind](job, progress)
        with audit.change():
            if _ours(job).update(state=Job.State.DONE, percent=100, touched_at=timezone.now()):
                store()
    except _LostError:
        return
    except Exception as error:
        if not isinstance(error, DocumentError):
            logger.exception("Job %s failed", job)
        _fail(job, error)


@transaction.atomic
def _claim(job_id: UUID | str) -> Job | None:
    job = Job.objects.select_for_update().filter(pk=job_id, state=Job.State.QUEUED).first()
    if job:
        job.state, job.percent, job.touched_at = Job.State.RUNNING, 0, timezone.now()
        job.attempt += 1
        job.save()
    return job


def _ours(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, queued_at=job.queued_at, attempt=job.attempt, state__in=PENDING)


@contextmanager
def _heartbeat(job: Job) -> Iterator[Callable[[float], None]]:
    """Writes the progress from a thread, which also shows that the worker lives while a long step runs."""
    finished, lost = threading.Event(), threading.Event()

    def beat() -> None:
        while not finished.wait(_HEARTBEAT_SECONDS):
            with suppress(DatabaseError):
                if not _ours(job).update(state=Job.State.RUNNING, percent=job.percent, touched_at=timezone.now()):
                    lost.set()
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


@audit.change()
def _fail(job: Job, error: Exception) -> None:
    failure = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            failure[language] = _explain(error)
    if _ours(job).update(state=Job.State.FAILED, failure=failure, touched_at=timezone.now()):
        audit.record(None, audit.Action.JOB_FAILED, job.revision or job, after={"job": job.kind}, reason=failure["en"])


def _explain(error: Exception) -> str:
    if isinstance(error, DocumentError):
        return " ".join(problem.message.render(current_wording()) for problem in error.problems)
    if isinstance(error, MemoryError):
        return _("The worker ran out of memory.")
    if isinstance(error, _GivenUpError):
        return _("The worker stopped each time that it ran this job. It may be short of memory.")
    return _("The worker met a fault: %(fault)s") % {"fault": f"{type(error).__name__}: {error}"[:300]}
