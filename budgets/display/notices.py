"""A result's warnings as a person meets them: those to decide, each with its reason or its cure, and the notes."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.wording import current_wording
from budgets.engine.document.budget import Budget
from budgets.engine.propagation.coverage import intended_probability
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.warning_texts import TO_DECIDE, figure_of, for_people, reword

# By their paths, the keys of a document to set. None takes one away.
CureChanges = dict[str, str | float | None]


@dataclass(frozen=True)
class Cure:
    """A change of the document that takes away the cause of a warning."""

    label: str
    changes: CureChanges = field(default_factory=dict)

    @property
    def is_simulation(self) -> bool:
        return self.changes.get("coverage.rule") == "monte_carlo"


@dataclass(frozen=True)
class Notice:
    """A warning in the reader's language."""

    code: str
    message: str
    is_to_decide: bool
    # Why the analyst lets it stand.
    reason: str
    cure: Cure | None

    @property
    def waits(self) -> bool:
        return self.is_to_decide and not self.reason

    @property
    def can_be_accepted(self) -> bool:
        return self.waits and self.code != "example_figures"

    def __str__(self) -> str:
        return f"{self.message} {_('Accepted, since')}: {self.reason}" if self.reason else self.message


def notices_of(budget: Budget, result: BudgetResult) -> list[Notice]:
    """Those that wait for a decision come first."""
    notices = [
        Notice(
            warning["code"],
            reword(warning, current_wording())["message"],
            warning["code"] in TO_DECIDE,
            _reason_for(warning),
            cure_of(warning, budget, result),
        )
        for warning in for_people(result)
    ]
    return sorted(notices, key=lambda notice: (not notice.waits, not notice.is_to_decide))


def _reason_for(warning: ResultWarning) -> str:
    if "accepted" in warning:
        return warning["accepted"]
    return ""


def _varying_input(result: BudgetResult) -> str | None:
    if "scope" in result and "varies" in result["scope"]:
        return result["scope"]["varies"]
    return None


def cure_of(warning: ResultWarning, budget: Budget, result: BudgetResult) -> Cure | None:
    code = warning["code"]
    changes: CureChanges
    if code == "coverage_short" and (k := figure_of(warning, "student")):
        changes = {"coverage.rule": "student", "coverage.k": None, "coverage.probability": _probability_to_keep(budget)}
        return Cure(_("Take k = %(k)s, by Student's t") % {"k": numbers.exact(k)}, changes)
    if code == "coverage_short" and (k := figure_of(warning, "needed")):
        changes = {"coverage.rule": "fixed", "coverage.k": k, "coverage.probability": _probability_to_keep(budget)}
        return Cure(_("Take k = %(k)s") % {"k": numbers.exact(k)}, changes)
    if code in ("coverage_short", "coverage_lopsided"):
        return simulation_cure(budget)
    varies = _varying_input(result)
    if code in ("scope_understates", "scope_overstates") and varies and budget.scope and not budget.scope.ranges:
        changes = {"scope.apply": "recalculate", "scope.varies": varies}
        return Cure(_("Calculate U for each result"), changes)
    return None


def simulation_cure(budget: Budget) -> Cure:
    changes: CureChanges = {"coverage.rule": "monte_carlo", "coverage.k": None}
    if budget.coverage.k not in (None, 2):
        changes["coverage.probability"] = _probability_to_keep(budget)
    return Cure(_("Take the interval from Monte Carlo"), changes)


def _probability_to_keep(budget: Budget) -> float:
    """A fixed k alone says which P is meant, and another k would not."""
    coverage = budget.coverage
    is_typed = "probability" in coverage.model_fields_set
    return coverage.probability if is_typed else min(round(intended_probability(coverage), 4), 0.9999)
