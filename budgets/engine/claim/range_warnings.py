"""Where a claim understates its budget, or nothing shows that it does not (QUAM E.5.4)."""

from collections.abc import Iterator
from contextlib import suppress

from budgets.engine.claim.claim import Claim
from budgets.engine.claim.range_checks import Checked
from budgets.engine.document.component import Component
from budgets.engine.document.range import Scope
from budgets.engine.errors import DocumentError
from budgets.engine.propagation.coverage import intended_probability
from budgets.engine.propagation.first_order import propagate
from budgets.engine.propagation.measurement import prepare
from budgets.engine.propagation.monte_carlo.coverage_check import coverage_check, coverage_warnings
from budgets.engine.studies.kinds.calibration import Calibration
from budgets.engine.warning_texts import ResultWarning, warning_of

# A formula is taken on trust up to this many times the level that it was made at.
_TRUSTED = 3
_OVERSTATED = 2
# At a result of 0 these say only what a relative uncertainty is.
_OF_ZERO = ("relative_of_zero", "zero_uncertainty")
_OF_THE_CLAIM = ("scope_understates", "below_cmc", "coverage_short", "coverage_lopsided")


def range_warnings(claim: Claim, scope: Scope, checked: list[Checked], short_run: int) -> Iterator[ResultWarning]:
    yield from claim.warnings
    yield from _unchecked(claim, scope)
    for each in checked:
        new = (warning for warning in each.stated.warnings if warning["code"] not in (*_OF_ZERO, *_OF_THE_CLAIM))
        yield from (_at(each.level, warning) for warning in new)
    if claim.parts:
        yield from _of_formula(claim, checked)
    if claim.budget.cmc and any(each.stated.is_raised for each in checked):
        yield warning_of("scope_below_cmc")
    if short_run and claim.profile.varies and not claim.profile.base.own.trials and scope.range:
        doubted = [each for each in checked if each.warns("coverage_short") or each.warns("coverage_lopsided")]
        worst = sorted(doubted, key=lambda each: each.stated.probability)[:1]
        for end in (*checked[:1], *checked[-1:], *worst):
            with suppress(DocumentError):
                yield from _coverage_at(claim, end, short_run)


def _at(level: float, warning: ResultWarning) -> ResultWarning:
    return warning_of(warning["code"], **warning["params"], level=float(f"{level:.4g}"))


def _of_formula(claim: Claim, checked: list[Checked]) -> Iterator[ResultWarning]:
    compared = [(each, *claim.formula_and_own(each.level)) for each in checked]
    known = [(each, formula.expanded, own) for each, formula, own in compared if own and own.expanded]
    if under := [row for row in known if row[0].warns("scope_understates")]:
        each, size, own = min(under, key=lambda row: row[1] / row[2].expanded)
        sizes = {"level": each.level, "claimed": size, "own": own.expanded}
        sizes = {key: float(f"{value:.3g}") for key, value in sizes.items()}
        yield warning_of("scope_understates", x=sizes["level"], claimed=sizes["claimed"], own=sizes["own"])
    if not claim.profile.varies:
        return
    for each, _size, own in known:
        yield from (
            _at(each.level, warning) for warning in own.warnings if warning["code"] not in (*_OF_ZERO, *_OF_THE_CLAIM)
        )
    ends = [row for row in known if row[0].level in (checked[0].level, checked[-1].level)]
    if claim.scope and claim.scope.range and (over := [row for row in ends if row[1] > _OVERSTATED * row[2].expanded]):
        each, size, own = over[0]
        yield warning_of("scope_overstates", x=each.level, times=float(f"{size / own.expanded:.2g}"))
    if failed := [each.level for each, _formula, own in compared if not own and each.level]:
        yield warning_of("scope_unchecked", case="not_calculated", x=float(f"{failed[0]:.4g}"))


def _is_read_from_a_line(component: Component) -> bool:
    return isinstance(component.study, Calibration) and not component.relative


def _unchecked(claim: Claim, scope: Scope) -> Iterator[ResultWarning]:
    profile = claim.profile
    for subrange in scope.ranges:
        cited = next(point for point in profile.points if point.result["label"] == subrange.point)
        (low, high), leeway = subrange.range, cited.uncertainty.expanded
        if not low - leeway <= cited.level <= high + leeway:
            sizes = {"x": float(f"{cited.level:.4g}"), "low": low, "high": high}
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
        is_near = (0 if low <= 0 <= high else min(abs(low), abs(high))) < nearest / _TRUSTED
        is_wide = bool(scope.range) and (is_near if scope.apply == "relative" else is_far)
    else:
        sizes_at = [abs(low), abs(high), abs(profile.anchors[0].level)]
        is_wide = low < 0 < high or max(sizes_at) > _TRUSTED * min(sizes_at) * (1 + 1e-9)
    if is_wide:
        yield warning_of("scope_unchecked")


def _coverage_at(claim: Claim, end: Checked, short_run: int) -> Iterator[ResultWarning]:
    """The budget's own interval there, or the stated one where that is wider."""
    variant = max(claim.variants_at(end.level), key=lambda each: each.at(end.level).expanded)
    measurement = prepare(variant.budget_at(end.level))
    if (first := propagate(measurement)).u:
        k = max(variant.at(end.level).k, round(end.stated.expanded / first.u, 3))
        intended = intended_probability(claim.budget.coverage)
        check = coverage_check(measurement, first, k, intended, short_run)
        yield from (_at(end.level, warning) for warning in coverage_warnings(check, k, first.dof, intended))
