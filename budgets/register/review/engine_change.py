"""Whether today's engine gives other figures than the one that calculated a revision."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal

from budgets.display.stating import is_lopsided
from budgets.engine import ENGINE_VERSION, DocumentError
from budgets.engine.document.validation import parse_budget
from budgets.engine.points import with_points
from budgets.engine.propagation.coverage import is_short
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.scope import FormulaFigures, ScopeResult
from budgets.register.models import Cause, Revision
from budgets.register.models.claims import by_todays_engine
from budgets.register.review.finding import Finding
from budgets.register.review.relevant_evidence import RelevantEvidence

# Warnings that an earlier engine did not give, and that mean a figure of its was wrong.
_OF_A_WRONG_FIGURE = {"scope_understates", "converted_twice"}
# The shares by which two figures may differ, and be the same.
_EXACT, _SIMULATED = 1e-9, 0.01


def check_engine(revision: Revision, _relevant: RelevantEvidence) -> Iterator[Finding]:
    if revision.engine_version != ENGINE_VERSION and _calculates_otherwise(revision):
        url = revision.get_absolute_url()
        yield Finding(Cause.ENGINE_CHANGED, f"engine:{ENGINE_VERSION}", url, {"version": ENGINE_VERSION})


def _calculates_otherwise(revision: Revision) -> bool:
    """Whether it has other figures today, at its value, at a point or for a routine result."""
    then = revision.require_full_result()
    now = by_todays_engine(revision.document, then)
    if isinstance(now, DocumentError):
        return True
    for old, new in zip(with_points(then), with_points(now), strict=True):
        noise = _EXACT * old["u"]
        if any(_differ(old[key], new[key], noise) for key in ("value", "u", "expanded")) or _covers_less(old, new):
            return True
    new_codes = {warning["code"] for warning in now["warnings"]} - {warning["code"] for warning in then["warnings"]}
    return bool(new_codes & _OF_A_WRONG_FIGURE) or ("scope" in then and _claims_otherwise(revision, then, now))


def _differ(old: float, new: float, noise: float = 0.0, leeway: float = _EXACT) -> bool:
    return not math.isclose(old, new, rel_tol=leeway, abs_tol=noise)


def _covers_less(old: BudgetResult, new: BudgetResult) -> bool:
    return is_short(new["probability"], old["probability"]) and old["probability"] < 1


def _claims_otherwise(revision: Revision, then: BudgetResult, now: BudgetResult) -> bool:
    old, new = then["scope"], now["scope"]
    if "levels" in old:
        rows = zip(old["levels"], new["levels"], strict=False)
        return any(_differ(old_row[key], new_row[key]) for old_row, new_row in rows for key in ("level", "expanded"))
    # The first engine stated ±U by the scope's own figures, and under `model` by the budget's k and components.
    if is_lopsided(now) or any(is_lopsided(row) for row in new["levels"]):
        return True
    is_simulated = now["coverage_rule"] == "monte_carlo"
    if old["apply"] == "model":
        changes = [change for point in parse_budget(revision.document).points for change in point.inputs.values()]
        has_other_k = any(not math.isclose(row["k"], old["k"]) for row in new["levels"])
        return is_simulated or has_other_k or any(change.components is not None for change in changes)
    keys: list[Literal["expanded", "expanded_relative", "s0", "s1", "k"]] = [
        "expanded",
        "expanded_relative",
        "s0",
        "s1",
    ]
    noise = 0.0
    if old["apply"] == "level":
        if is_simulated:
            return True
        keys.append("k")
        # A term of a fit that is all but 0 is mere rounding.
        noise = 1e-6 * then["u"]
    leeway = _SIMULATED if is_simulated else _EXACT
    for old_formula, new_formula in zip(_formulas(old), _formulas(new), strict=True):
        if any(_differ(old_formula[key], new_formula[key], noise, leeway) for key in keys if key in old_formula):
            return True
    return False


def _formulas(scope: ScopeResult) -> Sequence[FormulaFigures]:
    """One for each part of the range, or else the one for the whole."""
    if "ranges" not in scope:
        return [scope]
    return scope["ranges"] or [scope]
