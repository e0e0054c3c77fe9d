from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from budgets.access.fields import ExactJSONField
from budgets.access.models import User, WrittenOnce
from budgets.display import numbers
from budgets.register.models.status import Status

# What a flag's reason names. The keys are those in its cause's label.
FlagParams = dict[str, str | float]


class Cause(models.TextChoices):
    """Each label is the flag's reason, with the flag's `params` to fill in."""

    CERTIFICATE_EXPIRING = "certificate_expiring", _("The certificate “{name}” expires on {date}.")
    CERTIFICATE_EXPIRED = "certificate_expired", _("The certificate “{name}” expired on {date}.")
    CERTIFICATE_REPLACED = "certificate_replaced", _("The certificate “{name}” was replaced by No. {number}.")
    EVIDENCE_CORRECTED = "evidence_corrected", _("“{name}” was corrected after this budget was submitted.")
    EVIDENCE_RETIRED = "evidence_retired", _("“{name}” was retired.")
    BUDGET_REVISED = "budget_revised", _("The budget “{name}”, which this one uses, has a new revision.")
    BUDGET_WITHDRAWN = "budget_withdrawn", _("The budget “{name}”, which this one uses, was withdrawn.")
    QC_SCATTER = "qc_scatter", _("The last {count} results of “{name}” have s = {s}, where this budget claims {u}.")
    QC_OUT_OF_CONTROL = (
        "qc_out_of_control",
        _("“{name}” was out of control on {date}, and no corrective action is recorded."),
    )
    ROUND_NOT_BORNE_OUT = "round_not_borne_out", _("The round “{name}” has En = {en} with this budget's U.")
    REVIEW_DUE = "review_due", _("Its review was due on {date}.")
    ENGINE_CHANGED = "engine_changed", _("Version {version} of the engine gives another result for its document.")
    CMC_CHANGED = "cmc_changed", _("The procedure's CMC has changed.")


# In place of `qc_scatter`'s label, where each pair has a claim of its own.
_SCATTER_OF_PAIRS = _(
    "The last {count} pairs of “{name}” scatter {ratio} times as much as this budget claims for them."
)


class FlagQuerySet(models.QuerySet["Flag"]):
    def open(self) -> Self:
        """A flag ends when it is accepted, when its cause has gone, or when its revision is out of force."""
        return self.filter(revision__status=Status.APPROVED, acceptance=None, is_overtaken=False)


class Flag(models.Model):
    """A reason to look at an approved revision again."""

    SEALED = ("revision", "cause", "key", "params", "link", "raised_at", "is_overtaken")

    revision = models.ForeignKey("register.Revision", models.PROTECT, related_name="flags")
    cause = models.CharField(max_length=30, choices=Cause.choices)
    # With the cause, names the event: what it is about, a colon, and which time. One event raises one flag.
    key = models.CharField(max_length=100)
    params = ExactJSONField[FlagParams]()
    link = models.CharField(max_length=200)
    raised_at = models.DateTimeField(default=timezone.now)
    is_overtaken = models.BooleanField(default=False)
    # U with today's evidence; empty where the budget cannot be calculated with it.
    expanded_today = models.FloatField(null=True)

    objects = FlagQuerySet.as_manager()

    class Meta:
        ordering = ("-pk",)
        constraints = (models.UniqueConstraint(fields=("revision", "cause", "key"), name="one_flag_for_an_event"),)

    def __str__(self) -> str:
        return f"{self.revision}: {self.cause}"

    @property
    def reason(self) -> str:
        def rounded(value: str | float) -> str | float:
            return numbers.significant(value, 3) if isinstance(value, float) else value

        label = _SCATTER_OF_PAIRS if "ratio" in self.params else Cause(self.cause).label
        return str(label).format(**{name: rounded(value) for name, value in self.params.items()})


class Acceptance(WrittenOnce):
    """A manager's decision that a flag needs no new revision."""

    SEALED = ("flag", "by", "at", "reason")

    flag = models.OneToOneField(Flag, models.PROTECT, related_name="acceptance")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    reason = models.TextField()

    def __str__(self) -> str:
        return str(self.flag)


class DailyStep(models.Model):
    """A part of a day's work that is done: the review, or one person's digest."""

    day = models.DateField()
    name = models.CharField(max_length=40)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("day", "name"), name="a_step_once_a_day"),)

    def __str__(self) -> str:
        return f"{self.day} {self.name}"
