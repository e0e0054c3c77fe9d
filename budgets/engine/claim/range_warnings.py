"""Where a claim understates its budget, or nothing shows that it does not (QUAM E.5.4)."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from budgets.engine.claim.claim import Claim
from budgets.engine.claim.range_checks import Checked
from budgets.engine.document.component import Component
from budgets.engine.document.range import Scope
from budgets.engine.errors import DocumentError
from budgets.engine.propagation.coverage import intended_probability
from budgets.engine.propagation.first_order import propagate
from budgets.engine.propagation.measurement import prepare
from budgets.engine.propagation.monte_carlo.coverage_check import coverage_check, coverage_warnings
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.studies.kinds.calibration import Calibration
from budgets.engine.warning_texts import warning_of

# A formula is taken on trust up to this many times the level that it was made at.
_TRUSTED = 3
_OVERSTATED = 2
# At a result of 0 these say only what a relative uncertainty is.
_OF_ZERO = ("relative_of_zero", "zero_uncertainty")
_OF_THE_CLAIM = ("scope_understates", "below_cmc", "coverage_short", "coverage_lopsided")


class _Compared(NamedTuple):
    """A level at which both the scope's formula and the budget itself give a U. Both are before any CMC."""

    check: Checked
    by_formula: Uncertainty
    by_budget: Uncertainty

    @property
    def ratio(self) -> float:
        return self.by_formula.expanded / self.by_budget.expanded


def range_warnings(claim: Claim, scope: Scope, checks: list[Checked], short_run: int) -> Iterator[ResultWarning]:
    yield from claim.warnings
    yield from _unchecked(claim, scope)
    for check in checks:
        yield from _of_level(check.level, check.stated)
    if claim.parts:
        yield from _of_formula(claim, checks)
    if claim.budget.cmc and any(check.stated.is_raised for check in checks):
        yield warning_of("scope_below_cmc")
    if short_run and claim.profile.varies and not claim.profile.base.uncertainty.trials and scope.range:
        doubted = [check for check in checks if check.warns("coverage_short") or check.warns("coverage_lopsided")]
        worst = sorted(doubted, key=lambda check: check.stated.probability)[:1]
        for end in (*checks[:1], *checks[-1:], *worst):
            with suppress(DocumentError):
                yield from _coverage_at(claim, end, short_run)


def _to_digits(number: float, digits: int) -> float:
    return float(f"{number:.{digits}g}")


def _at(level: float, warning: ResultWarning) -> ResultWarning:
    return warning_of(warning["code"], **warning["params"], level=_to_digits(level, 4))


def _of_level(level: float, uncertainty: Uncertainty) -> Iterator[ResultWarning]:
    for warning in uncertainty.warnings:
        if warning["code"] not in (*_OF_ZERO, *_OF_THE_CLAIM):
            yield _at(level, warning)


def _of_formula(claim: Claim, checks: list[Checked]) -> Iterator[ResultWarning]:
    compared = []
    not_calculated = []
    for check in checks:
        by_formula, by_budget = claim.by_formula_and_budget(check.level)
        if by_budget and by_budget.expanded:
            compared.append(_Compared(check, by_formula, by_budget))
        elif not by_budget and check.level:
            not_calculated.append(check.level)
    if understated := [row for row in compared if row.check.warns("scope_understates")]:
        worst = min(understated, key=lambda row: row.ratio)
        yield warning_of(
            "scope_understates",
            x=_to_digits(worst.check.level, 3),
            claimed=_to_digits(worst.by_formula.expanded, 3),
            own=_to_digits(worst.by_budget.expanded, 3),
        )
    if not claim.profile.varies:
        return
    for row in compared:
        yield from _of_level(row.check.level, row.by_budget)
    ends = [row for row in compared if row.check.level in (checks[0].level, checks[-1].level)]
    overstated = [row for row in ends if row.by_formula.expanded > _OVERSTATED * row.by_budget.expanded]
    if claim.scope and claim.scope.range and overstated:
        yield warning_of("scope_overstates", x=overstated[0].check.level, times=_to_digits(overstated[0].ratio, 2))
    if not_calculated:
        yield warning_of("scope_unchecked", case="not_calculated", x=_to_digits(not_calculated[0], 4))


def _is_read_from_a_line(component: Component) -> bool:
    return isinstance(component.study, Calibration) and not component.relative


def _unchecked(claim: Claim, scope: Scope) -> Iterator[ResultWarning]:
    profile = claim.profile
    for subrange in scope.ranges:
        cited = next(point for point in profile.points if point.label == subrange.point)
        low, high = subrange.range
        leeway = cited.uncertainty.expanded
        if not low - leeway <= cited.level <= high + leeway:
            sizes = {"x": _to_digits(cited.level, 4), "low": low, "high": high}
            yield warning_of("scope_unchecked", case="point_outside", label=subrange.point, **sizes)
    read = [item.symbol for item in claim.budget.inputs if any(map(_is_read_from_a_line, item.components))]
    if read and scope.varies and scope.varies not in read and scope.apply != "model":
        yield warning_of("scope_unchecked", case="other_input", varies=scope.varies, symbol=read[0])
    if profile.varies or scope.apply not in ("constant", "relative"):
        return
    low, high = profile.span
    if profile.points:
        first, last = profile.anchors[0].level, profile.anchors[-1].level
        # Towards 0 a constant U is safe, and away from it a relative one.
        nearest, furthest = sorted((abs(first), abs(last)))
        is_far = max(abs(low), abs(high)) > _TRUSTED * furthest
        least = 0 if low <= 0 <= high else min(abs(low), abs(high))
        is_near = least < nearest / _TRUSTED
        is_wide = bool(scope.range) and (is_near if scope.apply == "relative" else is_far)
    else:
        sizes_at = [abs(low), abs(high), abs(profile.anchors[0].level)]
        is_wide = low < 0 < high or max(sizes_at) > _TRUSTED * min(sizes_at) * (1 + 1e-9)
    if is_wide:
        yield warning_of("scope_unchecked")


def _coverage_at(claim: Claim, end: Checked, short_run: int) -> Iterator[ResultWarning]:
    """The budget's own interval there, or the stated one where that is wider."""
    variant = max(claim.variants_at(end.level), key=lambda variant: variant.at(end.level).expanded)
    measurement = prepare(variant.budget_at(end.level))
    first = propagate(measurement)
    if first.u:
        k = max(variant.at(end.level).k, round(end.stated.expanded / first.u, 3))
        intended = intended_probability(claim.budget.coverage)
        check = coverage_check(measurement, first, k, intended, short_run)
        yield from (_at(end.level, warning) for warning in coverage_warnings(check, k, first.dof, intended))
