"""A claim asked at levels over its whole range."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from budgets.engine.claim.claim import Claim
from budgets.engine.claim.figures import ends_of
from budgets.engine.claim.profile import Span, Variant, tidy
from budgets.engine.claim.steps import steps_in
from budgets.engine.document.budget import Target
from budgets.engine.document.range import Scope
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.points import points_of
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.checks import TargetPlace, TargetResult
from budgets.engine.statements.rounding import decimal_uncertainty
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.units.between import Conversion

_EVEN_STEPS, _STEPS_IN_AN_OCTAVE, _MOST_OCTAVES = 48, 4, 24
# A range with no ends is checked this many times beyond the budget's own levels.
_REACH = 10


class Checked(NamedTuple):
    level: float
    x: float
    stated: Uncertainty

    def warns(self, code: str) -> bool:
        return any(warning["code"] == code for warning in self.stated.warnings)


def checked_spans(claim: Claim) -> list[Span]:
    levels = [anchor.level for anchor in claim.profile.anchors]
    reach = _REACH if claim.profile.varies else 1
    around = [level * factor for level in levels for factor in (1 / reach, reach)]
    return [
        span if math.isfinite(span[1] - span[0]) else (tidy(min(around)), tidy(max(around))) for span in claim.spans
    ]


def _levels_in(span: Span, claim: Claim) -> list[float]:
    """Even steps, and steps in proportion for the low end of a wide range. Both sides of a boundary are among them."""
    low, high = span
    levels = np.linspace(low, high, _EVEN_STEPS + 1).tolist()
    for end in (end for end in span if end):
        octaves = _MOST_OCTAVES if low * high > 0 else 10
        levels += [end * 2 ** (-step / _STEPS_IN_AN_OCTAVE) for step in range(octaves * _STEPS_IN_AN_OCTAVE)]
    for step in _steps_in(span, claim):
        levels += [step, *(step + side * 1e-9 * (abs(step) or high - low) for side in (-1, 1))]
    return sorted({low, high, *(level for level in map(tidy, levels) if low <= level <= high)})


def _steps_in(span: Span, claim: Claim) -> list[float]:
    """Where U may jump: at the ends of parts, at points, and between the entries of a CMC or a certificate."""
    profile, cmc = claim.profile, claim.budget.cmc
    steps = list(span) if len(claim.spans) > 1 else []
    steps += [anchor.level for anchor in profile.anchors]
    if cmc and cmc.entries and not profile.is_by_input:
        conversion = Conversion.between(cmc.unit, claim.unit)
        steps += [conversion.forward(end) for end in ends_of(cmc)]
    variants: dict[Variant, None] = {}
    for anchor in profile.anchors:
        with suppress(DocumentError):
            variants |= dict.fromkeys(claim.variants_at(anchor.level))
    return [*steps, *(step for variant in variants for step in steps_in(profile, variant, span))]


def checked_at(claim: Claim, level: float) -> Checked:
    placed = claim.placed_at(level)
    return Checked(level, placed.x, claim.uncertainty_for(placed))


def check_range(claim: Claim, scope: Scope) -> list[Checked]:
    """In order of level. A budget that is to be calculated again must be so over all of its range."""
    checks = []
    for level in sorted({level for span in checked_spans(claim) for level in _levels_in(span, claim)}):
        try:
            checks.append(checked_at(claim, level))
        except DocumentError as error:
            if level and scope.range and scope.apply == "recalculate":
                raise _not_calculated(error, level) from None
    return checks


def _not_calculated(error: DocumentError, level: float) -> DocumentError:
    problem = error.problems[0]
    message = _("The budget cannot be calculated at the result {level}: {text}", level=level, text=problem.message)
    return DocumentError.of(problem.code, message, "scope.range")


def target_across_range(target: Target, result: BudgetResult, checks: list[Checked]) -> TargetResult:
    """A target is met only if it is at every point and level. `worst` is where U stands highest against it."""

    def place_at(label: str | None, value: float, expanded: float) -> TargetPlace:
        goal = target.expanded or (target.expanded_relative or 0) * abs(value)
        return {"point": label, "value": value, "expanded": expanded, "target": goal}

    places = [place_at(point["label"], point["value"], point["expanded_stated"]) for point in points_of(result)]
    places += [place_at(None, check.x, check.stated.expanded) for check in checks]
    # At a result of 0 no U is a per cent of it.
    missed = [
        place for place in places if decimal_uncertainty(place["expanded"]) > decimal_uncertainty(place["target"]) > 0
    ]
    worst = max(missed, key=lambda place: round(place["expanded"] / place["target"], 9), default=None)
    return {**result["target"], "met": result["target"]["met"] and not worst, "worst": worst}
