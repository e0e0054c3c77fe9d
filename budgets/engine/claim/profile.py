"""What the budget itself gives across its range: at its points, and where an input varies, at any level."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from budgets.engine import points
from budgets.engine.budget_result import uncertainty_of
from budgets.engine.claim.curve import Curve
from budgets.engine.claim.figures import Covering, Figures, figures_of
from budgets.engine.claim.solving import solve, varying_input, with_values
from budgets.engine.document.budget import Budget
from budgets.engine.model.system import Model, build_model
from budgets.engine.results.budget import BudgetResult, PointResult
from budgets.engine.statements.uncertainty import Uncertainty

Span = Sequence[float]


def tidy(number: float) -> float:
    """Without the noise of a calculation, which could take a level across the end of a range."""
    return float(f"{number:.14g}")


def is_ranged_by_input(budget: Budget) -> bool:
    """Then a level is the value of the input that varies, and not of the result."""
    return bool(budget.scope and budget.scope.apply == "model" and budget.scope.varies)


def level_unit(budget: Budget) -> str:
    units = {item.symbol: item.unit for item in budget.inputs}
    return units[varying_input(budget) or ""] if is_ranged_by_input(budget) else budget.measurand.unit


class Variant:
    """The budget, or the budget as a point changes it, at any value of the input that varies."""

    def __init__(
        self, budget: Budget, result: BudgetResult, profile: "Profile", estimates: dict[str, float] | None = None
    ) -> None:
        self.budget, self.result, self._profile = budget, result, profile
        self.uncertainty = uncertainty_of(result)
        self.estimates = estimates or {symbol: figures["value"] for symbol, figures in result["inputs"].items()}

    @cached_property
    def model(self) -> Model:
        return build_model(self.budget, self.estimates)

    @cached_property
    def covering(self) -> Covering:
        return Covering(self.budget.coverage, self.uncertainty, figures_of(self.budget, self.result))

    @cached_property
    def curve(self) -> Curve:
        low, high = self._profile.span
        return Curve(self._calculate, low, high, abs(self._profile.level_of(self.result)))

    def values_at(self, level: float) -> dict[str, float]:
        symbol = self._profile.varies or ""
        value = level if self._profile.is_by_input else solve(self.model, self.estimates, symbol, level)
        return self.estimates | {symbol: value}

    def budget_at(self, level: float) -> Budget:
        symbol = self._profile.varies or ""
        return with_values(self.budget, {symbol: self.values_at(level)[symbol]})

    def sensitivities(self, values: Mapping[str, float]) -> dict[str, float]:
        return self.model.linearise(values)[1][self.model.measurand]

    def _calculate(self, level: float) -> Figures:
        return figures_of(self.budget_at(level), self.result)

    def at(self, level: float, least_k: float = 0.0) -> Uncertainty:
        return self.covering.uncertainty_for(self.curve.at(level), least_k)

    def at_values(self, values: Mapping[str, float]) -> tuple[float, Uncertainty]:
        figures = figures_of(with_values(self.budget, values), self.result)
        return figures.value, self.covering.uncertainty_for(figures, self.uncertainty.k)


class Anchor(NamedTuple):
    """A level at which the budget's result gives its figures: its own value, or a point."""

    level: float
    result: BudgetResult
    uncertainty: Uncertainty
    variant: Variant
    # None for the budget's own value.
    label: str | None = None

    def is_at(self, level: float) -> bool:
        return math.isclose(self.level, level, rel_tol=1e-11)


class Profile:
    def __init__(self, budget: Budget, result: BudgetResult, span: Span) -> None:
        self._budget, self.span = budget, span
        self.varies = varying_input(budget)
        self.is_by_input = is_ranged_by_input(budget)
        self.base = Variant(budget, result, self)
        at_value = Anchor(self.level_of(result), result, self.base.uncertainty, self.base)
        self.points = [self._of_point(index, point) for index, point in enumerate(points.points_of(result))]
        # The budget's own value is one of its points, unless it lies outside the range and others lie within.
        self.counted = [at_value, *self.points] if not self.points or _holds(span, [at_value]) else self.points
        largest = sorted(self.counted, key=lambda anchor: anchor.uncertainty.expanded)
        self.anchors = sorted({anchor.level: anchor for anchor in largest}.values(), key=lambda anchor: anchor.level)
        self._is_uniform = all(anchor.variant is self.base for anchor in self.anchors)

    def level_of(self, result: BudgetResult) -> float:
        return tidy(result["inputs"][self.varies or ""]["value"] if self.is_by_input else result["value"])

    def _of_point(self, index: int, result: PointResult) -> Anchor:
        changes = self._budget.points[index].inputs
        is_model = self._budget.scope and self._budget.scope.apply == "model"
        is_same = all(change.components is None and symbol == self.varies for symbol, change in changes.items())
        # Under `model` the day's readings say which of the points' components hold.
        if is_same or is_model:
            return Anchor(self.level_of(result), result, uncertainty_of(result), self.base, result["label"])
        with points.at_point(self._budget, index) as budget:
            variant = Variant(budget, result, self)
        return Anchor(self.level_of(result), result, variant.uncertainty, variant, result["label"])

    def around(self, level: float, within: Span | None = None) -> Sequence[Anchor]:
        """The anchors on either side of a level; one alone where the level is its own, or lies beyond them all."""
        anchors = self.anchors
        if within:
            anchors = [anchor for anchor in anchors if within[0] <= anchor.level <= within[1]] or anchors
        place = bisect_left(anchors, level, key=lambda anchor: anchor.level)
        beside = anchors[max(place - 1, 0) : place + 1]
        return [anchor for anchor in beside if anchor.is_at(level)][:1] or beside

    def nearest(self, level: float) -> Anchor:
        return min(self.around(level), key=lambda anchor: abs(anchor.level - level))

    def recalculated(self, level: float) -> Uncertainty:
        """With k no less than the budget's. Between two points that differ in more than the level, the larger holds."""
        uncertainties = [
            self._from_anchor(anchor, level, anchor.variant.uncertainty.k) for anchor in self._differing(level)
        ]
        return uncertainties[0] if len(uncertainties) == 1 else widest(uncertainties)

    def known_at(self, level: float, within: Span | None = None) -> Uncertainty | None:
        """The best that is known of the budget's own U; None beyond its points, where no input is known to vary."""
        if self.varies:
            anchors = self._differing(level, within)
            uncertainties = [self._from_anchor(anchor, level) for anchor in anchors]
        else:
            anchors = self.around(level, within)
            if (len(anchors) == 1 and not anchors[0].is_at(level)) or (within and not _holds(within, anchors)):
                return None
            uncertainties = [anchor.uncertainty for anchor in anchors]
        return uncertainties[0] if len(uncertainties) == 1 else between(anchors, uncertainties, level)

    def _differing(self, level: float, within: Span | None = None) -> Sequence[Anchor]:
        if self._is_uniform and not self.base.uncertainty.trials:
            return self.anchors[:1]
        anchors = self.around(level, within)
        return anchors[:1] if anchors[0].variant is anchors[-1].variant else anchors

    def _from_anchor(self, anchor: Anchor, level: float, least_k: float = 0.0) -> Uncertainty:
        # Another simulation at the same level would give other last digits than the report has.
        is_reported = anchor.uncertainty.trials and anchor.is_at(level)
        return anchor.uncertainty if is_reported else anchor.variant.at(level, least_k)


def _holds(span: Span, anchors: Sequence[Anchor]) -> bool:
    return all(span[0] <= anchor.level <= span[1] for anchor in anchors)


def widest(uncertainties: Sequence[Uncertainty]) -> Uncertainty:
    """The one with the largest U, and on each side the furthest end of any."""
    largest = max(uncertainties, key=lambda uncertainty: (uncertainty.expanded, -uncertainty.probability))
    below = max(uncertainty.below for uncertainty in uncertainties)
    above = max(uncertainty.above for uncertainty in uncertainties)
    return largest._replace(below=below, above=above)


def between(anchors: Sequence[Anchor], uncertainties: Sequence[Uncertainty], level: float) -> Uncertainty:
    """From the figures at two levels, by the form that QUAM E.5 gives u: its square is linear in the level's."""
    low, high = (anchor.level for anchor in anchors)
    first, second = uncertainties
    share = (level - low) / (high - low)
    if low * high >= 0:
        share *= (level + low) / (high + low)

    def mixed(one: float, other: float) -> float:
        if min(one, other) < 0:
            return one + share * (other - one)
        return math.hypot(math.sqrt(max(1 - share, 0)) * one, math.sqrt(share) * other)

    nearer = second if share > 0.5 else first
    u = mixed(first.u, second.u)
    below, above = mixed(first.below, second.below), mixed(first.above, second.above)
    if nearer.trials or not u:
        return nearer._replace(u=u, k=max(below, above) / u if u else nearer.k, below=below, above=above)
    k = first.k if first.k == second.k else round(above / u, 2)
    return nearer._replace(u=u, k=k, below=k * u, above=k * u)
