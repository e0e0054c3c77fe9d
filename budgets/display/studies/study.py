"""One study, whole: where it came from, its keys, its working and its data."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.template.defaultfilters import yesno
from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.studies import calibration, precision, sampling, terms, trueness
from budgets.display.studies.shown import Account, Facts, Shown
from budgets.display.topics.topic import Table, Topic
from budgets.display.wording import reworded
from budgets.engine.studies.kinds.calibration.keys import SlopingLimit
from budgets.engine.studies.study import Study

_ACCOUNTS: dict[str, Callable[[Shown], Account]] = {
    "replicates": precision.replicates,
    "duplicates": precision.duplicates,
    "anova": precision.anova,
    "collaborative": precision.collaborative,
    "control": precision.control,
    "level": precision.level,
    "recovery": trueness.recovery,
    "reference_material": trueness.reference_material,
    "comparison": trueness.comparison,
    "proficiency": trueness.proficiency,
    "sampling": sampling.sampling,
    "inhomogeneity": sampling.inhomogeneity,
    "gy": sampling.gy,
    "variogram": sampling.variogram,
    "calibration": calibration.calibration,
}
_VALUES_IN_A_ROW, _MOST_DATA_ROWS = 8, 150
# The working shows these.
_SHOWN_ELSEWHERE = ("mean", "s", "n", "relative", "form", "mean_of")


class StudyDisplay:
    def __init__(self, study: Study, result: dict[str, Any]) -> None:
        self.study, self.result = study, result
        self._shown = Shown(result, "", "" if study.kind == "recovery" else study.unit, study)
        self.title = study.title or str(terms.KINDS[study.kind])
        self.warnings = [warning["message"] for warning in reworded(result)["warnings"]]
        self._account = _ACCOUNTS[study.kind](self._shown)

    @property
    def arithmetic(self) -> str:
        steps = [self._account.arithmetic, numbers.significant(self.result["u"], 3)]
        if self.result["relative"] or self.study.kind == "recovery":
            steps.append(self._shown.u)
        else:
            steps[-1] = self._shown.u
        return " = ".join(["u", *filter(None, steps)])

    @property
    def origin(self) -> Facts:
        about = self.study.about
        facts = [(_("Kind of study"), str(terms.KINDS[self.study.kind]))]
        facts += [(str(label), text) for key, label in terms.ABOUT.items() if (text := getattr(about, key))]
        return facts + [
            (_("Conditions of precision"), str(terms.CONDITIONS[own])) for own in filter(None, [about.conditions])
        ]

    @property
    def working(self) -> Topic:
        account = self._account
        given = {
            key: value
            for key, value in self.study
            if value or (value is not False and key in self.study.model_fields_set)
        }
        keys = [
            (str(terms.KEYS[key]), _as_given(key, value))
            for key, value in given.items()
            if key in terms.KEYS and key not in _SHOWN_ELSEWHERE
        ]
        outcome = [
            (_("Standard uncertainty"), self.arithmetic),
            (_("Degrees of freedom"), numbers.dof(self.result["dof"])),
        ]
        facts = keys + account.facts + (outcome if self.result["u"] is not None else [])
        return Topic(
            "working", _("Calculation"), account.verdict, account.is_good, account.tables, facts, draw=account.draw
        )

    def whole(self, key: str = "study") -> Topic:
        """For where the study has no page of its own."""
        left_out = [
            _("Left out: %(data)s. Reason: %(reason)s") % {"data": own.data, "reason": own.reason}
            for own in self.study.left_out
        ]
        working, rows = self.working, _data_rows(self.study)
        if len(rows) > _MOST_DATA_ROWS:
            left_out.append(_("Only the beginning of the data is shown. The document holds all of it."))
        width = max(map(len, rows), default=1)
        table = Table(
            ["№", _("Result"), *[""] * (width - 2)],
            [row + [""] * (width - len(row)) for row in rows[:_MOST_DATA_ROWS]],
            title=_("Data"),
        )
        table = replace(table, headings=_data_headings(self.study) or table.headings)
        return replace(
            working,
            key=key,
            title=self.title,
            facts=[*self.origin, *working.facts],
            notes=left_out,
            bases=[self.study],
            details=[table] if rows else [],
        )


def _as_given(key: str, value: Any) -> str:
    if isinstance(value, SlopingLimit):
        return f"{numbers.exact(value.g)} + {numbers.exact(value.d)}·x".replace("+ −", "− ")
    if isinstance(value, list):
        return "; ".join(map(numbers.exact, value))
    if isinstance(value, bool):
        return str(yesno(value))
    return terms.choice(key, value) if isinstance(value, str) else numbers.exact(value)


def _data_headings(study: Study) -> list[str]:
    pairs = {
        "duplicates": [_("Result 1"), _("Result 2")],
        "calibration": ["x", "y"],
        "level": ["x", "u"],
        "sampling": ["S1A1", "S1A2", "S2A1", "S2A2"],
    }
    return ["№", *pairs[study.kind]] if study.kind in pairs else []


def _data_rows(study: Any) -> list[list[str]]:
    """Each begins with the number of its first item, or of its group."""

    def wrapped(values: list[float], name: str = "") -> list[tuple[str, list[float]]]:
        starts = range(0, min(len(values), (_MOST_DATA_ROWS + 1) * _VALUES_IN_A_ROW), _VALUES_IN_A_ROW)
        return [(name or str(start + 1), values[start : start + _VALUES_IN_A_ROW]) for start in starts]

    match study.kind:
        case "anova":
            rows = [row for number, group in enumerate(study.groups, 1) for row in wrapped(group, str(number))]
        case "comparison":
            rows = wrapped(study.a.values or [], "a") + wrapped(study.b.values or [], "b")
        case "sampling":
            rows = [(str(number), [*first, *second]) for number, (first, second) in enumerate(study.targets, 1)]
        case "calibration" if study.calibrations:
            rows = [(str(number), point) for number, own in enumerate(study.calibrations, 1) for point in own]
        case "duplicates" | "calibration" | "level":
            rows = [(str(number), pair) for number, pair in enumerate(getattr(study, "pairs", None) or study.points, 1)]
        case _:
            rows = wrapped(getattr(study, "values", None) or [])
    return [[name, *map(numbers.exact, values)] for name, values in rows[: _MOST_DATA_ROWS + 1]]
