import datetime
import math
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.access.models import User, WrittenOnce
from budgets.catalog.models import Item, Procedure
from budgets.catalog.records.models import Record
from budgets.display import control_chart, numbers
from budgets.display.studies import terms
from budgets.engine.json_data import JsonDict
from budgets.engine.studies import control_charts
from budgets.engine.studies.kinds import control, duplicates
from budgets.evidence.models.studies import span

_LARGEST = 1e100


class Series(Record):
    class Chart(models.TextChoices):
        VALUES = "values", _("A control material: Shewhart chart")
        RANGES = "ranges", _("Routine duplicates: chart of ranges")
        RELATIVE_RANGES = "relative_ranges", _("Routine duplicates: chart of ranges in per cent")

    ROUTE = "qc"
    OWNERS = ("procedure",)
    FIELDS = ("material", "matrix", "level", "unit", "instrument", "chart", "notes")

    procedure = models.ForeignKey(Procedure, models.PROTECT, related_name="qc_series")
    material = models.CharField(_("Control material, or kind of sample"), max_length=200)
    matrix = models.CharField(
        _("Matrix"),
        max_length=200,
        blank=True,
        help_text=_("As the budget's scope names it. If empty, the series checks every budget of the procedure."),
    )
    level = models.CharField(_("Level"), max_length=100, blank=True)
    unit = models.CharField(_("Unit"), max_length=60, blank=True)
    instrument = models.ForeignKey(
        Item, models.PROTECT, verbose_name=_("Instrument"), null=True, blank=True, related_name="qc_series"
    )
    chart = models.CharField(_("What is charted"), max_length=20, choices=Chart.choices, default=Chart.VALUES)
    notes = models.TextField(_("Notes"), max_length=4000, blank=True)

    class Meta:
        ordering = ("procedure_id", "pk")

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.material, self.matrix, self.level, str(self.instrument or ""))))

    @property
    def has_pairs(self) -> bool:
        return self.chart != self.Chart.VALUES

    @property
    def study_kind(self) -> str:
        """The kind of study that its results make."""
        return duplicates.KIND.name if self.has_pairs else control.KIND.name

    @property
    def conditions(self) -> str:
        """Of the precision that it shows."""
        return "repeatability" if self.has_pairs else "intermediate"

    @property
    def charted_unit(self) -> str:
        return "%" if self.chart == self.Chart.RELATIVE_RANGES else self.unit

    def check_content(self) -> None:
        stored = Series.objects.filter(pk=self.pk).exclude(chart=self.chart).first()
        if stored and (stored.results.exists() or stored.limits.exists()):
            raise ValidationError(
                {"chart": gettext("This cannot change once there are results or limits. Start a new series.")}
            )

    def between(self, since: datetime.date | None, until: datetime.date | None) -> models.QuerySet["Result"]:
        return self.results.filter(date__range=(since or datetime.date.min, until or datetime.date.max))

    def document(self, since: datetime.date | None, until: datetime.date | None) -> dict[str, Any]:
        """A period as a study. Retired results are named as left out."""
        results = list(self.between(since, until).values_list("date", "value", "second", "retired_because"))
        kept = [(day, value, second) for day, value, second, reason in results if not reason]
        keys: JsonDict
        if self.has_pairs:
            pairs = [[value, second] for _day, value, second in kept]
            keys = {"pairs": pairs, "relative": self.chart == self.Chart.RELATIVE_RANGES}
        else:
            keys = {"values": [value for _day, value, _second in kept]}
        left_out = [
            {"data": "; ".join([span(day, None), *(numbers.exact(x) for x in pair if x is not None)]), "reason": reason}
            for day, *pair, reason in results
            if reason
        ]
        about = {"conditions": self.conditions, "dates": span(kept[0][0], kept[-1][0]) if kept else ""}
        if self.matrix:
            about["matrix"] = self.matrix
        return {
            "format": "labuncert/1",
            "kind": self.study_kind,
            **keys,
            "title": str(self),
            "unit": self.unit,
            "about": about,
            "left_out": left_out,
        }


class Limits(WrittenOnce):
    SEALED = ("series", "centre", "sigma", "since", "until", "count", "starts_on", "corrects", "reason", "by", "at")

    series = models.ForeignKey(Series, models.PROTECT, related_name="limits")
    # A chart of ranges has no centre of its own, and its σ is that of one result.
    centre = models.FloatField(null=True)
    sigma = models.FloatField()
    # The period that they were calculated from; empty where they were typed in.
    since = models.DateField(null=True)
    until = models.DateField(null=True)
    count = models.PositiveIntegerField(null=True)
    starts_on = models.DateField()
    # The mistaken limits whose place these take.
    corrects = models.OneToOneField("self", models.PROTECT, null=True, related_name="correction")
    reason = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("starts_on", "pk")

    def __str__(self) -> str:
        return f"{self.series}: {self.starts_on}"

    @property
    def lines(self) -> control_chart.Lines:
        if self.centre is None:
            return control_chart.lines_of_ranges(self.sigma)
        return control_chart.lines_about(self.centre, self.sigma)

    @property
    def figure_texts(self) -> list[str]:
        """The centre, σ, and the warning and the action limits."""
        centre, *ends = (numbers.estimate(line, self.sigma) if math.isfinite(line) else "" for line in self.lines)
        return [
            centre,
            numbers.significant(self.sigma, 3),
            *(" … ".join(filter(None, pair)) for pair in (ends[:2], ends[2:])),
        ]

    @property
    def period(self) -> str:
        return span(self.since, self.until)


class Result(Record):
    class State(models.TextChoices):
        UNJUDGED = "no_limits", _("There are no limits yet")
        IN_CONTROL = "in_control", _("In control")
        WARNING = "warning", _("In control, but watch it")
        OUT_OF_CONTROL = "out_of_control", _("Out of control")

    ROUTE = "qc-result"
    OWNERS = ("series",)
    FIELDS = ("date", "value", "second", "lot", "operator")

    series = models.ForeignKey(Series, models.PROTECT, related_name="results")
    date = models.DateField(_("Date"), default=timezone.localdate)
    value = models.FloatField(_("Result"))
    second = models.FloatField(_("Second result"), null=True, blank=True)
    lot = models.CharField(_("Lot"), max_length=200, blank=True)
    operator = models.CharField(_("Operator"), max_length=200, blank=True)
    # Those that held on its date when it was entered. They stay with it, unless they are corrected or backdated over.
    limits = models.ForeignKey(Limits, models.PROTECT, null=True, editable=False, related_name="+")
    state = models.CharField(max_length=20, choices=State.choices, default=State.UNJUDGED, editable=False)
    # The names of those that fire, with spaces between.
    signals = models.CharField(max_length=60, blank=True, editable=False)

    class Meta:
        ordering = ("date", "pk")
        indexes = (models.Index(fields=("series", "date", "id")),)

    def __str__(self) -> str:
        return f"{span(self.date, None)}: {self.values}"

    @property
    def values(self) -> str:
        return "; ".join(numbers.exact(value) for value in (self.value, self.second) if value is not None)

    @property
    def charted(self) -> float:
        if self.second is None:
            return self.value
        return control_charts.range_of(self.value, self.second, self.series.chart == Series.Chart.RELATIVE_RANGES)

    @property
    def signal_names(self) -> list[str]:
        return [str(terms.SIGNALS[name]) for name in self.signals.split()]

    def check_content(self) -> None:
        self.refuse_future("date")
        if self.series.has_pairs and self.second is None:
            raise ValidationError({"second": gettext("Fill this in.")})
        if not self.series.has_pairs and self.second is not None:
            raise ValidationError({"second": gettext("This series takes one result at a time.")})
        if not max(abs(self.value), abs(self.second or 0)) < _LARGEST:
            raise ValidationError({"value": gettext("The numbers are too large to calculate with.")})
        if self.series.chart == Series.Chart.RELATIVE_RANGES and not self.value + (self.second or 0):
            raise ValidationError({"value": gettext("The mean is zero, so the scatter cannot be relative to it.")})


class SignalNote(WrittenOnce):
    SEALED = ("result", "comment", "action", "by", "at")

    result = models.ForeignKey(Result, models.PROTECT, related_name="notes")
    comment = models.TextField(_("Comment"), max_length=4000)
    action = models.TextField(_("Corrective action"), max_length=4000, blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.comment
