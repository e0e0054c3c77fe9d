import uuid

from django.db import models
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from budgets.access.fields import ExactJSONField
from budgets.access.models import User
from budgets.register.models.revisions import Revision


class Job(models.Model):
    """Work for a worker. The broker carries only the id, so losing a message loses nothing."""

    class Kind(models.TextChoices):
        MONTE_CARLO = "monte_carlo", _("Monte Carlo check")
        REPORT = "report", _("Issuing the report")
        CALCULATION = "calculation", _("Monte Carlo")
        PACK = "pack", _("Audit pack")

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
    # Why it failed, by language.
    failure = ExactJSONField(null=True)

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
    def waits_long(self) -> bool:
        return self.state == self.State.QUEUED and (timezone.now() - self.queued_at).total_seconds() > 30

    @property
    def reason(self) -> str:
        return str(self.failure.get(get_language()) or self.failure["en"]) if self.failure else ""


class Calculation(models.Model):
    """A document that someone has sent to be calculated by a worker."""

    job = models.OneToOneField(Job, models.PROTECT)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    document = ExactJSONField()
    result = ExactJSONField(null=True)

    def __str__(self) -> str:
        return str(self.job)
