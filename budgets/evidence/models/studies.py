import datetime
from contextlib import suppress
from typing import Any, NotRequired

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from typing_extensions import TypedDict

from budgets.access.fields import ExactJSONField
from budgets.catalog.models import Procedure
from budgets.catalog.records.models import Record
from budgets.display import numbers
from budgets.display.studies import terms
from budgets.display.studies.kind import KindDisplay
from budgets.display.studies.registry import DISPLAYS, TABLES
from budgets.engine import ENGINE_VERSION, DocumentError
from budgets.engine.evaluation import evaluate_study_document
from budgets.engine.json_data import JsonDict
from budgets.engine.studies import study as engine_study
from budgets.engine.studies.registry import STUDIES
from budgets.engine.studies.result import StudyResult
from budgets.tables.arranging import kept_rows
from budgets.tables.rows import Row

_ABOUT_KEYS = ("conditions", "dates", "operator", "matrix", "level", "notes")


class StudySummary(TypedDict):
    """The figures of a study's result that its record keeps, of those that its kind gives."""

    value: float | None
    u: float | None
    relative: bool
    dof: float | None
    mean: NotRequired[float]
    s: NotRequired[float]
    bias: NotRequired[float]
    significant: NotRequired[bool]
    # Records of the first release lack it.
    engine: NotRequired[str]


def span(first: datetime.date | None, last: datetime.date | None) -> str:
    return " – ".join(f"{day:%d.%m.%Y}" for day in dict.fromkeys((first, last)) if day)


def row_text(row: Row) -> str:
    values = [value for key, value in row.items() if key != "left_out"]
    return "; ".join(numbers.exact(value) if isinstance(value, int | float) else str(value) for value in values)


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
    settings = ExactJSONField[JsonDict](editable=False)
    rows = ExactJSONField[list[Row]](editable=False)
    # The main figures, so that a list needs no table.
    summary = ExactJSONField[StudySummary](editable=False)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.title or self.kind_name

    @property
    def keys_class(self) -> type[engine_study.Study]:
        """The engine's class for its kind, which has the kind's traits."""
        return STUDIES[self.kind]

    @property
    def kind_display(self) -> KindDisplay[engine_study.Study, StudyResult]:
        return DISPLAYS[self.kind]

    @property
    def kind_name(self) -> str:
        return str(self.kind_display.name)

    @property
    def dates(self) -> str:
        return span(self.started_on, self.ended_on)

    @property
    def main_figures(self) -> StudySummary:
        """As the study's page has them. An earlier engine's summary may differ, so it is worked out again."""
        if self.summary.get("engine") != ENGINE_VERSION:
            with suppress(DocumentError):
                self._summarise()
        return self.summary.copy()

    @property
    def u_text(self) -> str:
        figures = self.main_figures
        if (u := figures["u"]) is None:
            return numbers.NOTHING
        if figures["relative"] or self.keys_class.IS_FRACTION:
            return numbers.with_unit(numbers.significant(100 * u, 3), "%")
        return numbers.with_unit(numbers.significant(u, 3), self.unit)

    @property
    def document(self) -> JsonDict:
        texts: JsonDict = {
            "title": self.title,
            # A fraction is a pure number, so that an input in per cent gets 90 and not 0.9.
            "unit": "1" if self.keys_class.IS_FRACTION else self.unit,
            "about": {key: getattr(self, key) for key in _ABOUT_KEYS if getattr(self, key)},
            "left_out": [
                {"data": row_text(row), "reason": row["left_out"]} for row in self.rows if row.get("left_out")
            ],
        }
        table = TABLES[self.kind].to_keys(kept_rows(self.rows)) if self.rows else {}
        return {
            "format": "labuncert/1",
            "kind": self.kind,
            **{key: value for key, value in texts.items() if value},
            **table,
            **self.settings,
        }

    def check_content(self) -> None:
        self.refuse_future("started_on", "ended_on")
        self.refuse_order("started_on", "ended_on")
        if self.keys_class.IS_PRECISION and not self.conditions:
            raise ValidationError({"conditions": gettext("Say whether the results come from one run or from many.")})
        if self.rows and set(self.settings) & set(TABLES[self.kind].keys):
            raise ValidationError(gettext("Give the values, or their mean, s and n, but not both."))
        self._summarise()

    def _summarise(self) -> None:
        figures = dict(evaluate_study_document(self.document), engine=ENGINE_VERSION)
        # Which of these keys a result has depends on its kind, so mypy cannot follow this.
        summary: Any = {key: figures[key] for key in StudySummary.__annotations__ if key in figures}
        self.summary = summary
