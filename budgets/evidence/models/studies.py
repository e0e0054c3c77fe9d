import datetime
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.access.fields import ExactJSONField
from budgets.catalog.models import Procedure
from budgets.catalog.records.models import Record
from budgets.display import numbers
from budgets.display.studies import terms
from budgets.engine import ENGINE_VERSION, DocumentError, evaluate
from budgets.tables.studies import TABLES, kept_rows

# Their u depends on what was allowed to vary, so a record has to say it.
KINDS_WITH_CONDITIONS = ("replicates", "duplicates", "anova", "control", "level")
_SUMMARY = ("value", "u", "relative", "dof", "mean", "s", "bias", "significant")


def span(first: datetime.date | None, last: datetime.date | None) -> str:
    return " – ".join(f"{day:%d.%m.%Y}" for day in dict.fromkeys((first, last)) if day)


def row_text(row: dict[str, Any]) -> str:
    return "; ".join(
        own if isinstance(own, str) else numbers.exact(own) for key, own in row.items() if key != "left_out"
    )


class Study(Record):
    ROUTE = "study"
    OWNERS = ("procedure",)
    ABOUT = ("title", "started_on", "ended_on", "operator", "matrix", "level", "unit", "conditions", "notes")
    FIELDS = ("kind", *ABOUT, "settings", "rows")

    procedure = models.ForeignKey(Procedure, models.PROTECT, related_name="studies")
    kind = models.CharField(max_length=30)
    title = models.CharField(_("Title"), max_length=300, blank=True)
    started_on = models.DateField(_("Begun on"), null=True, blank=True)
    ended_on = models.DateField(_("Ended on"), null=True, blank=True)
    operator = models.CharField(_("Operator"), max_length=200, blank=True)
    matrix = models.CharField(_("Matrix"), max_length=200, blank=True)
    level = models.CharField(_("Level"), max_length=200, blank=True)
    unit = models.CharField(_("Unit"), max_length=60, blank=True)
    conditions = models.CharField(
        _("Conditions of precision"), max_length=20, blank=True, choices=terms.CONDITIONS.items()
    )
    notes = models.TextField(_("Notes"), max_length=4000, blank=True)
    # The document's keys that are not in the table, and the table. A row that is left out has `left_out`: the reason.
    settings = ExactJSONField(editable=False)
    rows = ExactJSONField(editable=False)
    # The main figures, so that a list needs no table.
    summary = ExactJSONField(editable=False)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.title or self.kind_name

    @property
    def kind_name(self) -> str:
        return str(terms.KINDS[self.kind])

    @property
    def dates(self) -> str:
        return span(self.started_on, self.ended_on)

    @property
    def main_figures(self) -> dict[str, Any]:
        """As the study's page has them. An earlier engine's summary may differ, so it is worked out again."""
        if self.summary.get("engine") != ENGINE_VERSION:
            with suppress(DocumentError):
                self._summarise()
        return dict(self.summary)

    @property
    def u_text(self) -> str:
        figures = self.main_figures
        if (u := figures["u"]) is None:
            return numbers.NOTHING
        is_fraction = figures["relative"] or self.kind == "recovery"
        return numbers.with_unit(
            numbers.significant(100 * u if is_fraction else u, 3), "%" if is_fraction else self.unit
        )

    @property
    def document(self) -> dict[str, Any]:
        about = {
            key: own
            for key in ("conditions", "dates", "operator", "matrix", "level", "notes")
            if (own := getattr(self, key))
        }
        left_out = [{"data": row_text(row), "reason": row["left_out"]} for row in self.rows if row.get("left_out")]
        # A recovery is a pure number, so that an input in per cent gets 90 and not 0.9.
        texts = {
            "title": self.title,
            "unit": "1" if self.kind == "recovery" else self.unit,
            "about": about,
            "left_out": left_out,
        }
        table = TABLES[self.kind].to_keys(kept_rows(self.rows)) if self.rows else {}
        return {
            "format": "labuncert/1",
            "kind": self.kind,
            **{key: own for key, own in texts.items() if own},
            **table,
            **self.settings,
        }

    def check_content(self) -> None:
        self.refuse_future("started_on", "ended_on")
        self.refuse_order("started_on", "ended_on")
        if self.kind in KINDS_WITH_CONDITIONS and not self.conditions:
            raise ValidationError({"conditions": gettext("Say whether the results come from one run or from many.")})
        if self.rows and set(self.settings) & set(TABLES[self.kind].keys):
            raise ValidationError(gettext("Give the values, or their mean, s and n, but not both."))
        self._summarise()

    def _summarise(self) -> None:
        result = evaluate(self.document)
        self.summary = {key: result[key] for key in _SUMMARY if key in result} | {"engine": ENGINE_VERSION}
