"""What a budget claims for routine results, in words: in full for its scope, and in brief for a list.

The figures are those of the result's `scope`. One that an earlier engine stored has only some of them.
"""

from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from budgets.display import biases, numbers, stating
from budgets.display.capability import never_below
from budgets.display.topics.topic import Calculated
from budgets.engine.claim.profile import is_ranged_by_input, level_unit
from budgets.engine.document.stating import Rounding

Figures = dict[str, Any]


class Brief(NamedTuple):
    size: str
    # k, and what else must be known beside it.
    notes: list[str]


def no_longer_stated() -> str:
    return _("no longer calculates, and needs a new revision")


def absolute(size: str, unit: str) -> str:
    """A per cent that is the unit must not be read as a per cent of the result."""
    return _("%(size)s %% abs.") % {"size": size} if unit.strip() == "%" else numbers.with_unit(size, unit)


def _is_lopsided(part: Figures) -> bool:
    suffix = "_relative" * (part["apply"] == "relative")
    below, above = (part.get(side + suffix, 0) for side in ("below", "above"))
    return bool(abs(above - below) > stating.LOPSIDED * max(above, below))


def _by_formula(part: Figures, unit: str, rounding: Rounding) -> str:
    """U under `constant` or `relative`."""
    suffix, scale = ("_relative", 100) if part["apply"] == "relative" else ("", 1)
    size = numbers.stated(scale * part["expanded" + suffix], rounding)
    if _is_lopsided(part):
        sides = (numbers.stated(scale * side, rounding) for side in (-part["below" + suffix], part["above" + suffix]))
        size = stating.both_sides(*sides)
    return _("%(size)s %% of the result") % {"size": size} if suffix else absolute(size, unit)


def _from_least_to_largest(rows: list[Figures], unit: str) -> str:
    return absolute(" … ".join(dict.fromkeys(stating.expanded(row, "") for row in rows)), unit)


def _coverage_across(rows: list[Figures]) -> list[str]:
    """k and P; each from its least to its largest, where it changes with the level."""
    by_k, by_p = (sorted(rows, key=lambda row: row.get(key, 0)) for key in ("k", "printed_probability"))
    factors = dict.fromkeys(stating.k(row) for row in (by_k[0], by_k[-1]))
    levels = dict.fromkeys(stating.probability(row) for row in (by_p[0], by_p[-1]))
    has_k = all(stating.k(row) for row in rows)
    return [f"k = {' … '.join(factors)}"] * has_k + [f"P = {' … '.join(levels)}"]


def _coverage_of(part: Figures, result: Figures) -> list[str]:
    scope = result["scope"]
    is_by_level = part["apply"] == "level" and result["coverage_rule"] == "monte_carlo"
    if (part["apply"] in ("model", "recalculate") or is_by_level) and scope.get("levels"):
        return _coverage_across(scope["levels"] + scope["extremes"])
    figures = {"k": scope["k"], "probability": result["probability"], **part}
    has_k = not _is_lopsided(part) and 0 not in (part.get("u"), part.get("u_relative"))
    return [f"k = {stating.factor(figures['k'])}"] * has_k + [f"P = {stating.probability(figures)}"]


def scope_statements(of: Calculated) -> list[tuple[str, str]]:
    """For each range of routine results, their U."""
    if not (scope := of.budget.scope):
        return []
    figures = of.result["scope"]
    floor = [never_below(of.budget.cmc.model_dump(), of.unit)] if of.budget.cmc else []

    def covered(ends: list[float] | None) -> str:
        if not ends:
            return _("Routine results")
        low, high = map(numbers.exact, ends)
        if not is_ranged_by_input(of.budget):
            return _("Results from %(low)s to %(high)s") % {"low": low, "high": of.amount(high)}
        shown = {"symbol": scope.varies, "low": low, "high": numbers.with_unit(high, level_unit(of.budget))}
        return _("%(symbol)s from %(low)s to %(high)s") % shown

    whole = (figures.get("covers") or [scope.range])[0]
    statements = [
        (covered(part.get("range", whole)), "; ".join([_size(of, part), *_coverage_of(part, of.result), *floor]))
        for part in figures.get("ranges") or [figures]
        # A part that lies outside the scope's range covers nothing.
        if "range" not in part or part["range"][0] <= part["range"][1]
    ]
    for ends in figures.get("understated", ()):
        own = _("U is the budget's own at each result, since the figure above is too low there")
        statements.append((covered(ends), own))
    return statements


def _size(of: Calculated, part: Figures) -> str:
    scope, cmc = of.result["scope"], of.budget.cmc
    is_known = scope.get("covers") or (cmc and isinstance(cmc.expanded, float) and "extremes" in scope)
    if (
        scope["apply"] == "constant"
        and is_known
        and scope.get("cmc_governs_at") is not None
        and not scope["understated"]
    ):
        return f"U = {_from_least_to_largest(scope['extremes'], of.unit)}"
    if part["apply"] in ("constant", "relative"):
        return f"U = {_by_formula(part, of.unit, of.budget.rounding)}"
    is_bounded = scope.get("covers") and scope["extremes"]
    across = f"U = {_from_least_to_largest(scope['extremes'], of.unit)}" if is_bounded else "U"
    if part["apply"] == "model":
        return _("%(U)s, calculated from the day's readings") % {"U": across}
    if part["apply"] == "recalculate":
        return _("%(U)s, calculated for each result") % {"U": across}
    s0, s1 = (numbers.significant(part[key], 3) for key in ("s0", "s1"))
    formula = f"{across}; u = " if is_bounded and of.result["coverage_rule"] == "monte_carlo" else "U = k·"
    return f"{formula}√(s₀² + (s₁·x)²); s₀ = {of.amount(s0)}; s₁ = {s1}"


def _unless_usual(coverage: list[str]) -> list[str]:
    return [each for each in coverage if each != f"P = {numbers.exact(0.95)}"]


def in_brief(result: Figures, unit: str, rounding: Rounding) -> Brief:
    """One figure, a per cent, or from the least U to the largest."""
    scope, told = result.get("scope") or {}, biases.in_brief(biases.of_budget(result))
    is_understated = bool(scope.get("understated"))
    if scope.get("apply") == "relative":
        told += [_("larger in part of the range")] * is_understated + [_("not under the CMC")] * ("cmc" in result)
    if scope.get("apply") == "relative" or (
        scope.get("apply") == "constant" and not is_understated and scope.get("cmc_governs_at") is None
    ):
        return Brief(_by_formula(scope, unit, rounding), [*_unless_usual(_coverage_of(scope, result)), *told])
    if not (rows := scope.get("covers") and scope["extremes"]):
        own = [result, *result.get("points", ())]
        rows = [extreme(own, key=lambda each: each["expanded_stated"]) for extreme in (min, max)]
        told += [_("changes with the level")] * (scope.get("apply") in ("level", "model", "recalculate"))
        told += [_("not under the CMC")] * (bool(scope) and "cmc" in result)
    shown = [row for row in rows + scope.get("levels", []) if row["statement"]]
    return Brief(
        _from_least_to_largest(rows, unit), [*(_unless_usual(_coverage_across(shown)) if shown else ()), *told]
    )
