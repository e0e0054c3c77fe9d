import uuid
from collections.abc import Iterable
from datetime import timedelta
from typing import Self

from django.db import models
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from budgets.access.fields import ExactJSONField
from budgets.access.models import User
from budgets.engine.json_data import Json
from budgets.engine.results.budget import BudgetResult
from budgets.register.models.revisions import Revision

# After this long without a sign of life, a process is taken for dead. It is counted by the database's clock,
# since those of several machines differ.
SILENCE = timedelta(seconds=15)


class PresenceQuerySet(models.QuerySet["Presence"]):
    def alive(self) -> Self:
        return self.filter(seen_at__gte=Now() - SILENCE)


class Presence(models.Model):
    """A worker or a beat says here every few seconds that it lives."""

    class Role(models.TextChoices):
        ANY = "any", _("Worker for any job")
        REPORTS = "reports", _("Worker for reports")
        BEAT = "beat", _("Clock for daily work")

    host = models.CharField(max_length=255)
    pid = models.PositiveIntegerField()
    role = models.CharField(max_length=20, choices=Role.choices)
    is_busy = models.BooleanField(default=False)
    reaches_broker = models.BooleanField(default=True)
    seen_at = models.DateTimeField()

    objects = PresenceQuerySet.as_manager()

    class Meta:
        ordering = ("host", "role", "pid")

    def __str__(self) -> str:
        return f"{self.host} {self.pid}"


class Job(models.Model):
    """Work for a worker. The broker carries only the id, so losing a message loses nothing."""

    class Kind(models.TextChoices):
        MONTE_CARLO = "monte_carlo", _("Monte Carlo check")
        REPORT = "report", _("Issuing the report")
        CALCULATION = "calculation", _("Monte Carlo")
        PACK = "pack", _("Audit pack")
        RECALCULATION = "recalculation", _("Calculating again")

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="jobs")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    state = models.CharField(max_length=20, choices=State.choices, default=State.QUEUED, db_index=True)
    percent = models.PositiveSmallIntegerField(default=0)
    # Counts the starts since it was last queued by a person; a worker that lost the job sees a newer count.
    attempt = models.PositiveIntegerField(default=0)
    queued_at = models.DateTimeField(default=timezone.now)
    # When it was last sent to the broker, or its worker last gave a sign of life.
    touched_at = models.DateTimeField(default=timezone.now)
    # Why it failed, or was put back in the queue, by language.
    failure = ExactJSONField[dict[str, str] | None](null=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("revision", "kind"), name="one_job_of_a_kind"),)

    def __str__(self) -> str:
        return f"{self.kind} {self.revision or self.pk}"

    @property
    def of_revision(self) -> Revision:
        if not self.revision:
            raise TypeError(f"A job of the kind {self.kind} has no revision")
        return self.revision

    @property
    def is_pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def hindrance(self) -> str:
        return self.hindrance_among(Presence.objects.alive())

    def hindrance_among(self, alive: Iterable["Presence"]) -> str:
        """What keeps a pending job from its end, if anything does."""
        if not self.is_pending or (self.state == self.State.RUNNING and timezone.now() - self.touched_at < SILENCE):
            return ""
        roles = [Presence.Role.ANY]
        if self.kind == self.Kind.REPORT:
            roles.append(Presence.Role.REPORTS)
        workers = [process for process in alive if process.role in roles]
        is_queued = self.state == self.State.QUEUED
        if not workers:
            cause = gettext("No worker is running.")
        elif is_queued and self.failure:
            cause = self.reason
        elif is_queued and not any(worker.reaches_broker for worker in workers):
            cause = gettext("The queue of jobs cannot be reached.")
        elif is_queued and all(worker.is_busy for worker in workers) and timezone.now() - self.queued_at > SILENCE:
            cause = gettext("Every worker is busy.")
        else:
            return ""
        return cause + " " + gettext("The job is stored, and will run by itself.")

    @property
    def reason(self) -> str:
        return str(self.failure.get(get_language() or "en") or self.failure["en"]) if self.failure else ""


def job_of(revision: Revision, kind: str) -> Job | None:
    return next((job for job in _jobs_as_read(revision) if job.kind == kind), None)


def unfinished_job_of(revision: Revision) -> Job | None:
    return next((job for job in _jobs_as_read(revision) if job.state != Job.State.DONE), None)


def _jobs_as_read(revision: Revision) -> list[Job]:
    """A simulation that ended after the revision was read still runs for its reader, so that they ask again."""
    jobs = list(revision.jobs.all())
    for job in jobs:
        if job.kind == Job.Kind.MONTE_CARLO and job.state == Job.State.DONE and not revision.is_simulated:
            job.state = Job.State.RUNNING
            job.percent = 99
    return jobs


class Calculation(models.Model):
    """A document that someone has sent to be calculated by a worker."""

    job = models.OneToOneField(Job, models.PROTECT)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    document = ExactJSONField[Json]()
    result = ExactJSONField[BudgetResult | None](null=True)

    def __str__(self) -> str:
        return str(self.job)


class Recalculation(models.Model):
    """One revision in the latest calculation of every budget."""

    job = models.OneToOneField(Job, models.CASCADE)
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    # {path: [stored, now]}
    differences = ExactJSONField[dict[str, list[float | None]] | None](null=True)

    def __str__(self) -> str:
        return str(self.revision)
