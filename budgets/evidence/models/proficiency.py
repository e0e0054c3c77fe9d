from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from budgets.catalog.models import Procedure
from budgets.catalog.records.models import Record
from budgets.engine import DocumentError
from budgets.engine.document.validation import validate
from budgets.engine.json_data import Json
from budgets.engine.studies.evaluation import evaluate_as
from budgets.engine.studies.kinds import proficiency
from budgets.evidence.models.round_units import in_one_unit
from budgets.evidence.models.studies import span

_FIGURES = ("result", "assigned", "u_assigned", "s_R", "participants", "sigma_pt", "u_lab")


class Round(Record):
    ROUTE = "round"
    OWNERS = ("procedure",)
    FIELDS = ("date", "provider", "name", "matrix", "unit", *_FIGURES, "notes")

    procedure = models.ForeignKey(Procedure, models.PROTECT, related_name="rounds")
    date = models.DateField(_("Date"))
    provider = models.CharField(_("Provider"), max_length=200, blank=True)
    name = models.CharField(_("Round"), max_length=200, blank=True)
    matrix = models.CharField(_("Matrix"), max_length=200, blank=True)
    unit = models.CharField(_("Unit"), max_length=60, blank=True)
    result = models.FloatField(_("Our result"))
    assigned = models.FloatField(_("Assigned value"))
    u_assigned = models.FloatField(
        _("u of the assigned value"), null=True, blank=True, help_text=_("Or the next two, where they are known.")
    )
    s_R = models.FloatField(_("Reproducibility standard deviation s_R"), null=True, blank=True)  # noqa: N815
    participants = models.PositiveIntegerField(_("Participants"), null=True, blank=True)
    sigma_pt = models.FloatField(_("σ for assessing proficiency"), null=True, blank=True, help_text=_("It gives z."))
    u_lab = models.FloatField(
        _("u that the laboratory claims"),
        null=True,
        blank=True,
        help_text=_("U/k, as it was reported in this round. It gives ζ and En."),
    )
    notes = models.TextField(_("Notes"), max_length=4000, blank=True)

    class Meta:
        ordering = ("date", "pk")

    def __str__(self) -> str:
        return " ".join(filter(None, (span(self.date, None), self.provider, self.name)))

    @property
    def figures(self) -> dict[str, float]:
        """Those that are given, by their keys in a study."""
        return {key: getattr(self, key) for key in _FIGURES if getattr(self, key) is not None}

    @property
    def scores(self) -> proficiency.RoundScores:
        return self._as_a_study()["rounds"][0]

    def check_content(self) -> None:
        self.refuse_future("date")
        try:
            self._as_a_study()
        except DocumentError as error:
            problems = [replace(problem, path=problem.path.removeprefix("rounds.0.")) for problem in error.problems]
            raise DocumentError(problems) from None

    def _as_a_study(self) -> proficiency.ProficiencyResult:
        return evaluate_as(proficiency.KIND, validate(proficiency.Proficiency, document_of([self])))


def document_of(rounds: Iterable[Round], scale: Json = None) -> dict[str, Any]:
    """A `proficiency` study of these rounds, which come in the order of their dates, for use on that `scale`."""
    rounds = list(rounds)
    keys, figures = in_one_unit([(pt_round.unit, pt_round.figures) for pt_round in rounds], scale)
    return {
        "format": "labuncert/1",
        "kind": proficiency.KIND.name,
        **keys,
        "about": {"dates": span(rounds[0].date, rounds[-1].date)},
        "rounds": [{"label": str(pt_round), **converted} for pt_round, converted in zip(rounds, figures, strict=True)],
    }
