import datetime
from functools import cached_property
from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from budgets.access.fields import ExactJSONField
from budgets.access.models import User, WrittenOnce
from budgets.catalog.models import Certificate, Procedure
from budgets.engine import ENGINE_VERSION, DocumentError
from budgets.engine.claim import Claim
from budgets.engine.document.validation import parse_budget
from budgets.engine.json_data import JsonDict
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.warnings import ResultWarning
from budgets.evidence.models import Round, Series, Study
from budgets.register.models.claims import by_todays_engine, claim_kept_for
from budgets.register.models.flags import Flag
from budgets.register.models.particulars import Particulars
from budgets.register.models.status import OPEN, Status


class BudgetQuerySet(models.QuerySet["Budget"]):
    def with_current(self) -> Self:
        """Fetches the revisions that matter now in a fixed count of queries."""
        current = Revision.objects.current()
        return self.select_related("procedure").prefetch_related(models.Prefetch("revisions", current, "_current"))


class Budget(models.Model):
    SEALED = ("procedure", "created_at")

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
        """The revision in force and the open one, in that order; with neither, the one that was withdrawn."""
        return getattr(self, "_current", None) or list(Revision.objects.current().filter(budget=self))

    @property
    def latest(self) -> "Revision":
        return self.current[-1]

    @property
    def in_force(self) -> "Revision | None":
        return next((revision for revision in self.current if revision.status == Status.APPROVED), None)


class RevisionQuerySet(models.QuerySet["Revision"]):
    def current(self) -> Self:
        later = Revision.objects.filter(budget=models.OuterRef("budget"), number__gt=models.OuterRef("number"))
        wanted = self.filter(
            models.Q(status__in=(*OPEN, Status.APPROVED)) | (models.Q(status=Status.WITHDRAWN) & ~models.Exists(later))
        )
        return wanted.select_related("simulation", "submitted_by", "decision__by").prefetch_related(
            "jobs", "flags__acceptance"
        )

    def in_force_on(self, day: datetime.date) -> Self:
        """At the end of that day: each budget's last approval until then, unless it had been withdrawn."""
        approved = Revision.objects.filter(decision__approved=True, decision__at__date__lte=day)
        later = approved.filter(budget=models.OuterRef("budget"), number__gt=models.OuterRef("number"))
        return self.filter(~models.Exists(later), pk__in=approved.values("pk")).exclude(withdrawal__at__date__lte=day)


class Revision(models.Model):
    """Only a draft changes. From submission on, only the status does."""

    CONTENT = (
        "budget",
        "number",
        "document",
        "result",
        "engine_version",
        "monte_carlo",
        "submitted_at",
        "submitted_by",
    )
    SEALED = (*CONTENT, "status")
    SEALED_AT_ONCE = 20
    MOVES_ONCE_FROZEN = (
        *((Status.SUBMITTED, after) for after in (Status.RETURNED, Status.RECALLED, Status.APPROVED)),
        *((Status.APPROVED, after) for after in (Status.SUPERSEDED, Status.WITHDRAWN)),
    )

    budget = models.ForeignKey(Budget, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    status = models.CharField(max_length=20, choices=Status.choices, default=Status.DRAFT)
    # A draft typed in the editor may be unfinished; it then has no result.
    document = ExactJSONField[dict[str, Any]]()
    result = ExactJSONField[BudgetResult | None](null=True)
    engine_version = models.CharField(max_length=20)
    # Counts the saves of a draft, so that an editor holding an older one is told.
    version = models.PositiveIntegerField(default=1)
    authors = models.ManyToManyField(User, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    changed_at = models.DateTimeField(default=timezone.now)
    submitted_at = models.DateTimeField(null=True)
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # The settings of the Monte Carlo check, with its seed, fixed at submission.
    monte_carlo = ExactJSONField[JsonDict | None](null=True)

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
    def measurand(self) -> JsonDict:
        return self.document.get("measurand") or {}

    @property
    def unit(self) -> str:
        return str(self.measurand.get("unit") or "")

    @property
    def title(self) -> str:
        title = self.document.get("title") or self.measurand.get("name") or self.measurand.get("symbol")
        return str(title or gettext("Untitled budget"))

    @property
    def frozen_document(self) -> dict[str, Any]:
        """The document with the Monte Carlo settings that were used: it gives the same figures again."""
        return {**self.document, "monte_carlo": self.monte_carlo} if self.monte_carlo else dict(self.document)

    @property
    def is_sealed(self) -> bool:
        return self.status != Status.DRAFT

    @property
    def is_simulated(self) -> bool:
        return hasattr(self, "simulation")

    @property
    def full_result(self) -> BudgetResult | None:
        """The result with its Monte Carlo part, once there is one."""
        return self.simulation.result if self.is_simulated else self.result

    @property
    def claimed_result(self) -> BudgetResult | None:
        """What it says of routine results. Where an earlier engine froze it, that is what today's makes of it."""
        today = self._by_todays_engine
        return self.full_result if today is None or isinstance(today, DocumentError) else today

    def require_full_result(self) -> BudgetResult:
        """For a revision that is known to have a result. Only an unfinished draft has none."""
        return self._required(self.full_result)

    def require_claimed_result(self) -> BudgetResult:
        return self._required(self.claimed_result)

    def _required(self, result: BudgetResult | None) -> BudgetResult:
        if result is None:
            raise TypeError(f"The revision {self} has no result")
        return result

    @property
    def refusal(self) -> DocumentError | None:
        """Why today's engine refuses what an earlier one took."""
        today = self._by_todays_engine
        return today if isinstance(today, DocumentError) else None

    @cached_property
    def claim(self) -> Claim:
        kept = claim_kept_for(self.pk, self.submitted_at) if self.is_simulated else []
        if not kept:
            kept.append(Claim(parse_budget(self.document), self.require_claimed_result()))
        return kept[0]

    @property
    def is_of_earlier_engine(self) -> bool:
        return (self.simulation if self.is_simulated else self).engine_version != ENGINE_VERSION

    @property
    def _by_todays_engine(self) -> BudgetResult | DocumentError | None:
        """None unless an earlier engine stored its result."""
        return self._recalculated if self.full_result and self.is_of_earlier_engine else None

    @cached_property
    def _recalculated(self) -> BudgetResult | DocumentError:
        return by_todays_engine(self.document, self.require_full_result())

    @property
    def open_flags(self) -> list[Flag]:
        """From `flags.all()`, so that a list can fetch them all at once."""
        flags = self.flags.all() if self.status == Status.APPROVED else ()
        return [flag for flag in flags if not flag.is_overtaken and not hasattr(flag, "acceptance")]


class Simulation(WrittenOnce):
    """What the Monte Carlo job found: the whole result of the frozen document."""

    SEALED = ("revision", "result", "engine_version", "finished_at")
    SEALED_AT_ONCE = 20

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="simulation")
    result = ExactJSONField[BudgetResult]()
    engine_version = models.CharField(max_length=20)
    finished_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.revision)


class Decision(WrittenOnce):
    """A manager's approval or return."""

    SEALED = ("revision", "approved", "by", "at", "comment", "particulars", "meaning", "warnings", "content_hash")

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="decision")
    approved = models.BooleanField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    comment = models.TextField(blank=True)
    # The laboratory, the procedure and the names as they were, so that a later change does not reach the report.
    particulars = ExactJSONField[Particulars]()
    # What the manager declared, the warnings that they were shown, and the hash of what they had before them.
    meaning = models.TextField(blank=True)
    warnings = ExactJSONField[list[ResultWarning] | None](null=True)
    content_hash = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return str(self.revision)


class Withdrawal(WrittenOnce):
    SEALED = ("revision", "by", "at", "reason")

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="withdrawal")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    reason = models.TextField()

    def __str__(self) -> str:
        return str(self.revision)


class Comment(WrittenOnce):
    """On one input of a revision."""

    SEALED = ("revision", "symbol", "text", "by", "at")

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="comments")
    symbol = models.TextField()
    text = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.revision}, {self.symbol}"


# What a document can take its data from.
EvidenceRecord = Study | Series | Round | Certificate
LinkedRecord = EvidenceRecord | Revision


class EvidenceLink(models.Model):
    """A revision uses a record, as it was at this version. One of the five is set."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="evidence")
    study = models.ForeignKey(Study, models.PROTECT, null=True, related_name="uses")
    series = models.ForeignKey(Series, models.PROTECT, null=True, related_name="uses")
    round = models.ForeignKey(Round, models.PROTECT, null=True, related_name="uses")
    certificate = models.ForeignKey(Certificate, models.PROTECT, null=True, related_name="uses")
    source = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="uses")
    version = models.PositiveIntegerField()

    class Meta:
        ordering = ("revision_id",)

    def __str__(self) -> str:
        return f"{self.revision}: {self.record}"

    @property
    def record(self) -> LinkedRecord:
        return self.source or self.evidence_record

    @property
    def evidence_record(self) -> EvidenceRecord:
        """For a link that is not to another budget."""
        record = self.study or self.series or self.round or self.certificate
        if record is None:
            raise TypeError(f"The link {self.pk} is not to evidence")
        return record
