"""What a budget claims for routine results, in words: in full for its scope, and in brief for a list.

The figures are those of the result's `scope`. One that an earlier engine stored has only some of them.
"""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from budgets.display import biases, numbers, stating
from budgets.display.capability import never_below
from budgets.display.result_parts import levels_of, understated_stretches
from budgets.display.topics.topic import Calculated
from budgets.engine.claim.profile import is_ranged_by_input, level_unit
from budgets.engine.document.stating import Rounding
from budgets.engine.points import with_points
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.scope import FormulaFigures, ScopeResult, ScopeRow

_Rows = Sequence[BudgetResult | ScopeRow]


class Brief(NamedTuple):
    """A claim as a cell of a list has it."""

    size: str
    # k, and what else must be known beside it.
    notes: list[str]


def no_longer_stated() -> str:
    return _("no longer calculates, and needs a new revision")


def absolute(size: str, unit: str) -> str:
    """A per cent that is the unit must not be read as a per cent of the result."""
    return _("%(size)s %% abs.") % {"size": size} if unit.strip() == "%" else numbers.with_unit(size, unit)


def _covered_ranges(scope: ScopeResult) -> list[list[float]]:
    """Empty where the scope has no ends."""
    if "covers" in scope:
        return scope["covers"]
    return []


def _extremes(scope: ScopeResult) -> list[ScopeRow]:
    """Where U is least and largest. A scope with no ends has no such bounds."""
    return scope["extremes"] if _covered_ranges(scope) else []


def _is_raised_to_cmc(scope: ScopeResult) -> bool:
    return "cmc_governs_at" in scope and scope["cmc_governs_at"] is not None


def _sides(formula: FormulaFigures) -> tuple[float, float]:
    """How far the interval reaches below a result, and above it. Zeros where the formula does not say."""
    if formula["apply"] == "relative":
        return (formula["below_relative"], formula["above_relative"]) if "below_relative" in formula else (0, 0)
    return (formula["below"], formula["above"]) if "below" in formula else (0, 0)


def _is_lopsided(formula: FormulaFigures) -> bool:
    below, above = _sides(formula)
    return abs(above - below) > stating.LOPSIDED * max(above, below)


def _has_zero_u(formula: FormulaFigures) -> bool:
    return ("u" in formula and formula["u"] == 0) or ("u_relative" in formula and formula["u_relative"] == 0)


def _by_formula(formula: FormulaFigures, unit: str, rounding: Rounding) -> str:
    """U under `constant` or `relative`."""
    is_relative = formula["apply"] == "relative"
    scale = 100 if is_relative else 1
    if _is_lopsided(formula):
        below, above = _sides(formula)
        size = stating.both_sides(*(numbers.stated(scale * side, rounding) for side in (-below, above)))
    else:
        expanded = formula["expanded_relative"] if is_relative else formula["expanded"]
        size = numbers.stated(scale * expanded, rounding)
    return _("%(size)s %% of the result") % {"size": size} if is_relative else absolute(size, unit)


def _from_least_to_largest(rows: _Rows, unit: str) -> str:
    return absolute(" … ".join(dict.fromkeys(stating.expanded(row, "") for row in rows)), unit)


def _printed_probability(row: BudgetResult | ScopeRow) -> float:
    if "printed_probability" in row:
        return row["printed_probability"]
    return 0


def _coverage_across(rows: _Rows) -> list[str]:
    """k and P; each from its least to its largest, where it changes with the level."""
    by_probability = sorted(rows, key=_printed_probability)
    probabilities = dict.fromkeys(stating.probability(row) for row in (by_probability[0], by_probability[-1]))
    probability = f"P = {' … '.join(probabilities)}"
    if not all(stating.k(row) for row in rows):
        return [probability]
    by_k = sorted(rows, key=lambda row: row["k"])
    factors = dict.fromkeys(stating.k(row) for row in (by_k[0], by_k[-1]))
    return [f"k = {' … '.join(factors)}", probability]


def _probability_of(formula: FormulaFigures, result: BudgetResult) -> str:
    if "printed_probability" in formula:
        return stating.printed_text(formula["printed_probability"])
    if "probability" in formula:
        return stating.probability_text(formula["probability"])
    return stating.probability_text(result["probability"])


def _coverage_of(formula: FormulaFigures, result: BudgetResult) -> list[str]:
    scope = result["scope"]
    is_by_level = formula["apply"] == "level" and result["coverage_rule"] == "monte_carlo"
    if (formula["apply"] in ("model", "recalculate") or is_by_level) and levels_of(scope):
        return _coverage_across(scope["levels"] + scope["extremes"])
    probability = f"P = {_probability_of(formula, result)}"
    if _is_lopsided(formula) or _has_zero_u(formula):
        return [probability]
    k = formula["k"] if "k" in formula else scope["k"]
    return [f"k = {stating.factor(k)}", probability]


def _formulas(scope: ScopeResult, typed_range: list[float] | None) -> list[tuple[list[float] | None, FormulaFigures]]:
    """Each formula of a scope, after the ends of the range in which it holds."""
    if "ranges" in scope and len(scope["ranges"]) > 0:
        # A part that lies outside the scope's range covers nothing.
        return [(part["range"], part) for part in scope["ranges"] if part["range"][0] <= part["range"][1]]
    covered = _covered_ranges(scope)
    return [(covered[0] if covered else typed_range, scope)]


def scope_statements(calculated: Calculated) -> list[tuple[str, str]]:
    """For each range of routine results, their U."""
    budget, result = calculated.budget, calculated.result
    if not (scope := budget.scope):
        return []
    floor = [never_below(budget.cmc, calculated.unit)] if budget.cmc else []

    def range_text(ends: list[float] | None) -> str:
        if not ends:
            return _("Routine results")
        low, high = map(numbers.exact, ends)
        if not is_ranged_by_input(budget):
            return _("Results from %(low)s to %(high)s") % {"low": low, "high": calculated.amount(high)}
        high = numbers.with_unit(high, level_unit(budget))
        return _("%(symbol)s from %(low)s to %(high)s") % {"symbol": scope.varies, "low": low, "high": high}

    statements = [
        (range_text(ends), "; ".join([_size(calculated, formula), *_coverage_of(formula, result), *floor]))
        for ends, formula in _formulas(result["scope"], scope.range)
    ]
    for ends in understated_stretches(result["scope"]):
        exception = _("U is the budget's own at each result, since the figure above is too low there")
        statements.append((range_text(ends), exception))
    return statements


def _size(calculated: Calculated, formula: FormulaFigures) -> str:
    scope, cmc, unit = calculated.result["scope"], calculated.budget.cmc, calculated.unit
    knows_extremes = _covered_ranges(scope) or (cmc and isinstance(cmc.expanded, float) and "extremes" in scope)
    if scope["apply"] == "constant" and knows_extremes and _is_raised_to_cmc(scope) and not scope["understated"]:
        return f"U = {_from_least_to_largest(scope['extremes'], unit)}"
    if formula["apply"] in ("constant", "relative"):
        return f"U = {_by_formula(formula, unit, calculated.budget.rounding)}"
    extremes = _extremes(scope)
    across = f"U = {_from_least_to_largest(extremes, unit)}" if extremes else "U"
    if formula["apply"] == "model":
        return _("%(U)s, calculated from the day's readings") % {"U": across}
    if formula["apply"] == "recalculate":
        return _("%(U)s, calculated for each result") % {"U": across}
    s0, s1 = numbers.significant(formula["s0"], 3), numbers.significant(formula["s1"], 3)
    lead = f"{across}; u = " if extremes and calculated.result["coverage_rule"] == "monte_carlo" else "U = k·"
    return f"{lead}√(s₀² + (s₁·x)²); s₀ = {calculated.amount(s0)}; s₁ = {s1}"


def _without_usual_probability(coverage: list[str]) -> list[str]:
    return [text for text in coverage if text != f"P = {numbers.exact(0.95)}"]


def in_brief(result: BudgetResult, unit: str, rounding: Rounding) -> Brief:
    """One figure, a per cent, or from the least U to the largest."""
    notes = biases.in_brief(biases.of_budget(result))
    if "scope" not in result:
        return _brief_across(_least_and_largest(result), [], unit, notes)

    scope = result["scope"]
    is_understated = bool(understated_stretches(scope))
    is_relative = scope["apply"] == "relative"
    if is_relative and is_understated:
        notes.append(_("larger in part of the range"))
    if is_relative and "cmc" in result:
        notes.append(_("not under the CMC"))
    is_one_figure = scope["apply"] == "constant" and not is_understated and not _is_raised_to_cmc(scope)
    if is_relative or is_one_figure:
        coverage = _without_usual_probability(_coverage_of(scope, result))
        return Brief(_by_formula(scope, unit, rounding), [*coverage, *notes])

    if extremes := _extremes(scope):
        return _brief_across(extremes, levels_of(scope), unit, notes)
    if scope["apply"] in ("level", "model", "recalculate"):
        notes.append(_("changes with the level"))
    if "cmc" in result:
        notes.append(_("not under the CMC"))
    return _brief_across(_least_and_largest(result), levels_of(scope), unit, notes)


def _least_and_largest(result: BudgetResult) -> list[BudgetResult]:
    """By U, among the budget and its points."""
    calculations = with_points(result)
    return [extreme(calculations, key=lambda calculation: calculation["expanded_stated"]) for extreme in (min, max)]


def _brief_across(extremes: _Rows, levels: _Rows, unit: str, notes: list[str]) -> Brief:
    stated = [row for row in (*extremes, *levels) if row["statement"]]
    coverage = _without_usual_probability(_coverage_across(stated)) if stated else []
    return Brief(_from_least_to_largest(extremes, unit), [*coverage, *notes])
