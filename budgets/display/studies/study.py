"""One study, whole: where it came from, its keys, its working and its data."""

from dataclasses import replace

from django.template.defaultfilters import yesno
from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.studies import terms
from budgets.display.studies.data_rows import MOST_ROWS
from budgets.display.studies.keys import Key
from budgets.display.studies.registry import DISPLAYS
from budgets.display.studies.working import CalculatedStudy, Facts, figure
from budgets.display.topics.topic import Table, Topic
from budgets.display.wording import reworded
from budgets.engine.studies.kinds.calibration.keys import SlopingLimit
from budgets.engine.studies.result import StudyResult
from budgets.engine.studies.study import Study


class StudyDisplay:
    def __init__(self, study: Study, result: StudyResult) -> None:
        self.study = study
        self.result = result
        self._kind = DISPLAYS[study.kind]
        self._calculated = CalculatedStudy(study, result)
        self._working = self._kind.working(self._calculated)
        self.title = study.title or str(self._kind.name)
        self.warnings = [warning["message"] for warning in reworded(result)["warnings"]]

    @property
    def arithmetic(self) -> str:
        fraction = figure(self.result["u"]) if self._calculated.is_in_per_cent else ""
        return " = ".join(filter(None, ("u", self._working.arithmetic, fraction, self._calculated.u)))

    @property
    def origin(self) -> Facts:
        about = self.study.about
        facts = [(_("Kind of study"), str(self._kind.name))]
        facts += [(str(label), getattr(about, key)) for key, label in terms.ABOUT.items() if getattr(about, key)]
        if about.conditions:
            facts.append((_("Conditions of precision"), str(terms.CONDITIONS[about.conditions])))
        return facts

    @property
    def working(self) -> Topic:
        working = self._working
        facts = self._given_keys() + working.facts
        if self.result["u"] is not None:
            facts.append((_("Standard uncertainty"), self.arithmetic))
            facts.append((_("Degrees of freedom"), numbers.dof(self.result["dof"])))
        return Topic(
            "working", _("Calculation"), working.verdict, working.is_good, working.tables, facts, draw=working.draw
        )

    def alternatives(self) -> Topic | None:
        """Other ways of treating the same data, where the kind has them."""
        return self._kind.alternatives(self.study) if self._kind.alternatives else None

    def whole(self, key: str = "study") -> Topic:
        """For where the study has no page of its own."""
        notes = [
            _("Left out: %(data)s. Reason: %(reason)s") % {"data": item.data, "reason": item.reason}
            for item in self.study.left_out
        ]
        data = self._kind.data(self.study)[: MOST_ROWS + 1]
        rows = [[name, *map(numbers.exact, values)] for name, values in data]
        if len(rows) > MOST_ROWS:
            notes.append(_("Only the beginning of the data is shown. The document holds all of it."))
        working = self.working
        return replace(
            working,
            key=key,
            title=self.title,
            facts=[*self.origin, *working.facts],
            notes=notes,
            bases=[self.study],
            details=[self._data_table(rows)] if rows else [],
        )

    def _given_keys(self) -> Facts:
        facts = []
        for name, value in self.study:
            key = self._kind.keys.get(name)
            is_given = value or (value is not False and name in self.study.model_fields_set)
            if key and key.is_listed and is_given:
                facts.append((str(key.label), _as_given(key, value)))
        return facts

    def _data_table(self, rows: list[list[str]]) -> Table:
        width = max(map(len, rows))
        headings = list(map(str, self._kind.data_headings)) or [_("Result"), *[""] * (width - 2)]
        return Table(["№", *headings], [row + [""] * (width - len(row)) for row in rows[:MOST_ROWS]], title=_("Data"))


def _as_given(key: Key, value: SlopingLimit | list[float] | bool | str | float) -> str:
    if isinstance(value, SlopingLimit):
        return f"{numbers.exact(value.g)} + {numbers.exact(value.d)}·x".replace("+ −", "− ")
    if isinstance(value, list):
        return "; ".join(map(numbers.exact, value))
    if isinstance(value, bool):
        return str(yesno(value))
    return str(key.choices.get(value, value)) if isinstance(value, str) else numbers.exact(value)
