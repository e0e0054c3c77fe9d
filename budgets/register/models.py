import uuid
from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from budgets.access.fields import ExactJSONField
from budgets.access.models import User, WrittenOnce
from budgets.catalog.models import Certificate, Procedure
from budgets.evidence.models import Round, Series, Study


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Awaits approval")
    RETURNED = "returned", _("Returned")
    RECALLED = "recalled", _("Recalled")
    APPROVED = "approved", _("In force")
    SUPERSEDED = "superseded", _("Superseded")


OPEN = (Status.DRAFT, Status.SUBMITTED)


class BudgetQuerySet(models.QuerySet["Budget"]):
    def with_current(self) -> Self:
        """Fetches the revisions that matter now in a fixed count of queries."""
        current = Revision.objects.current()
        return self.select_related("procedure").prefetch_related(models.Prefetch("revisions", current, "_current"))


class Budget(models.Model):
    procedure = models.ForeignKey(Procedure, models.PROTECT, related_name="budgets")
    created_at = models.DateTimeField(default=timezone.now)

    objects = BudgetQuerySet.as_manager()

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.pk:04d}"

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.pk])

    @property
    def current(self) -> list["Revision"]:
        """The revision in force and the open one, in that order; at least one of them exists."""
        return getattr(self, "_current", None) or list(Revision.objects.current().filter(budget=self))

    @property
    def latest(self) -> "Revision":
        return self.current[-1]

    @property
    def in_force(self) -> "Revision | None":
        return next((revision for revision in self.current if revision.status == Status.APPROVED), None)


class RevisionQuerySet(models.QuerySet["Revision"]):
    def current(self) -> Self:
        wanted = self.filter(status__in=(*OPEN, Status.APPROVED))
        return wanted.select_related("simulation", "submitted_by", "decision__by").prefetch_related("jobs")


class Revision(models.Model):
    """Only a draft changes. From submission on, only the status does."""

    budget = models.ForeignKey(Budget, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    status = models.CharField(max_length=20, choices=Status.choices, default=Status.DRAFT)
    # A draft typed in the editor may be unfinished; it then has no result.
    document = ExactJSONField()
    result = ExactJSONField(null=True)
    engine_version = models.CharField(max_length=20)
    # Counts the saves of a draft, so that an editor holding an older one is told.
    version = models.PositiveIntegerField(default=1)
    authors = models.ManyToManyField(User, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    changed_at = models.DateTimeField(default=timezone.now)
    submitted_at = models.DateTimeField(null=True)
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # The settings of the Monte Carlo check, with its seed, fixed at submission.
    monte_carlo = ExactJSONField(null=True)

    objects = RevisionQuerySet.as_manager()

    class Meta:
        ordering = ("budget_id", "number")
        constraints = (
            models.UniqueConstraint(fields=("budget", "number"), name="revision_numbers_differ"),
            models.UniqueConstraint(fields=("budget",), condition=models.Q(status__in=OPEN), name="one_open_revision"),
            models.UniqueConstraint(
                fields=("budget",), condition=models.Q(status=Status.APPROVED), name="one_revision_in_force"
            ),
        )

    def __str__(self) -> str:
        """Also the number of its report."""
        return f"{self.budget_id:04d}-{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("revision", args=[self.budget_id, self.number])

    @property
    def measurand(self) -> dict[str, Any]:
        return self.document.get("measurand") or {}

    @property
    def title(self) -> str:
        title = self.document.get("title") or self.measurand.get("name") or self.measurand.get("symbol")
        return str(title or gettext("Untitled budget"))

    @property
    def frozen_document(self) -> dict[str, Any]:
        """The document with the Monte Carlo settings that were used: it gives the same figures again."""
        return {**self.document, "monte_carlo": self.monte_carlo} if self.monte_carlo else dict(self.document)

    @property
    def is_simulated(self) -> bool:
        return hasattr(self, "simulation")

    @property
    def full_result(self) -> Any:
        """The result with its Monte Carlo part, once there is one."""
        return self.simulation.result if self.is_simulated else self.result

    def job(self, kind: str) -> "Job | None":
        return next((job for job in self.jobs.all() if job.kind == kind), None)

    def is_own_work_of(self, user: User) -> bool:
        return user.pk == self.submitted_by_id or self.authors.filter(pk=user.pk).exists()


class Simulation(WrittenOnce):
    """What the Monte Carlo job found: the whole result of the frozen document."""

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="simulation")
    result = ExactJSONField()
    engine_version = models.CharField(max_length=20)
    finished_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.revision)


class Decision(WrittenOnce):
    """A manager's approval or return."""

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    comment = models.TextField(blank=True)
    # The laboratory, the procedure and the names as they were, so that a later change does not reach the report.
    particulars = ExactJSONField()

    def __str__(self) -> str:
        return str(self.revision)


class Job(models.Model):
    """Work for a worker. The broker carries only the id, so losing a message loses nothing."""

    class Kind(models.TextChoices):
        MONTE_CARLO = "monte_carlo", _("Monte Carlo check")
        REPORT = "report", _("Issuing the report")

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="jobs")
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
        return f"{self.kind} {self.revision}"

    @property
    def is_pending(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def waits_long(self) -> bool:
        return self.state == self.State.QUEUED and (timezone.now() - self.queued_at).total_seconds() > 30

    @property
    def reason(self) -> str:
        return str(self.failure.get(get_language()) or self.failure["en"]) if self.failure else ""


class EvidenceLink(models.Model):
    """A revision uses a record, as it was at this version. One of the four is set."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="evidence")
    study = models.ForeignKey(Study, models.PROTECT, null=True, related_name="uses")
    series = models.ForeignKey(Series, models.PROTECT, null=True, related_name="uses")
    round = models.ForeignKey(Round, models.PROTECT, null=True, related_name="uses")
    certificate = models.ForeignKey(Certificate, models.PROTECT, null=True, related_name="uses")
    version = models.PositiveIntegerField()

    class Meta:
        ordering = ("revision_id",)

    def __str__(self) -> str:
        return f"{self.revision}: {self.study or self.series or self.round or self.certificate}"
