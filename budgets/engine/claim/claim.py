"""What a budget says of a result x."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from budgets.engine.claim import correction
from budgets.engine.claim.biases import biases_at, biases_of
from budgets.engine.claim.figures import k_of
from budgets.engine.claim.profile import Profile, Span, Variant, tidy, widest
from budgets.engine.claim.readings import Readings
from budgets.engine.claim.solving import result_of, solve
from budgets.engine.claim.ways import parts_of
from budgets.engine.document.budget import Budget
from budgets.engine.document.evidence import Capability
from budgets.engine.document.range import Scope
from budgets.engine.errors import DocumentError, within
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.model.parser import unknown_symbol
from budgets.engine.points import MOST_VARIATION
from budgets.engine.propagation.coverage import K_SHORTFALL
from budgets.engine.results.biases import BiasResult
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements.capability import capability_at, floored
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.warning_texts import warning_of

# With no scope, a budget speaks for results within this share of its own value, or of a point's.
_NEAR = 0.5
# A simulated end is not known more closely than this share of U.
_SIMULATION_NOISE = 0.02


class Placed(NamedTuple):
    """A result, and the level at which it lies in the range. Only the day's readings bring their own uncertainty."""

    x: float
    level: float
    uncertainty: Uncertainty | None = None


class Claim:
    """`result` is the budget's. `capabilities` are CMCs that hold beside its own. Figures are in the budget's unit."""

    def __init__(self, budget: Budget, result: BudgetResult, *capabilities: Capability) -> None:
        self.budget, self.scope, self.unit = budget, budget.scope, budget.measurand.unit
        self._capabilities = [cmc for cmc in (budget.cmc, *capabilities) if cmc]
        # What the fit of u against level warns of.
        self.warnings: list[ResultWarning] = []
        with within("scope"):
            _check_symbols(budget, result)
            self.profile = Profile(budget, result, _whole_span(self.scope))
            self.parts = parts_of(self.scope, self.profile, self.warnings) if self.scope else []
        spans = [part.span for part in self.parts] or [self.profile.span]
        self.spans: list[Span] = [span for span in spans if span[0] <= span[1]]
        self.readings = Readings(budget, self.profile) if self.scope and self.scope.apply == "model" else None
        self._neutral: dict[Variant, dict[str, float]] = {}

    def covers(self, level: float) -> bool:
        return any(low <= level <= high for low, high in self.spans)

    def at(self, x: float) -> Uncertainty | None:
        """None where it claims nothing."""
        with suppress(DocumentError), np.errstate(all="ignore"):
            if not self.scope:
                nearest = self.profile.nearest(x)
                is_near = abs(x - nearest.level) <= _NEAR * abs(nearest.level)
                return self._floored(nearest.uncertainty, x) if is_near else None
            level = self.level_for(x)
            return self.uncertainty_for(Placed(x, level)) if self.covers(level) else None
        return None

    def level_for(self, x: float) -> float:
        """Where a result lies in the range, which may be that of an input."""
        if not self.profile.is_by_input:
            return x
        base = self.profile.base
        return tidy(solve(base.model, base.estimates, self.profile.varies or "", x))

    def placed_at(self, level: float) -> Placed:
        if not self.profile.is_by_input:
            return Placed(level, level)
        base = self.profile.base
        return Placed(result_of(base.model, base.estimates | {self.profile.varies or "": level}), level)

    def uncertainty_for(self, placed: Placed) -> Uncertainty:
        """For a result at a level that it covers."""
        x, level, uncertainty = placed
        if uncertainty or not self.parts:
            return self._floored(uncertainty or self._recalculated(level), x)
        by_formula, by_budget = self.by_formula_and_budget(level)
        claimed = self._floored(by_formula, x)
        if by_budget and _understates(claimed, by_budget):
            by_budget = self._floored(by_budget, x)
            if _understates(claimed, by_budget):
                return by_budget.warned(warning_of("scope_understates", case="stated"))
        return claimed

    def by_formula_and_budget(self, level: float) -> tuple[Uncertainty, Uncertainty | None]:
        """By the scope's formula, and as far as it is known by the budget itself. Both are before any CMC."""
        parts = [part for part in self.parts if part.span[0] <= level <= part.span[1]]
        by_parts = [part.formula.at(level) for part in parts]
        by_formula = by_parts[0] if len(by_parts) == 1 else widest(by_parts)
        with suppress(DocumentError):
            return by_formula, self.profile.known_at(level, parts[0].span if len(self.parts) > 1 else None)
        return by_formula, None

    def _recalculated(self, level: float) -> Uncertainty:
        if self.profile.varies:
            return self.readings.at(level) if self.readings else self.profile.recalculated(level)
        # Only the day's readings can say. Whichever of them gave this level, U has grown no faster than it.
        anchors = self.profile.around(level)
        return widest([anchor.uncertainty.times(max(1, abs(level / (anchor.level or math.inf)))) for anchor in anchors])

    def _floored(self, uncertainty: Uncertainty, x: float) -> Uncertainty:
        if not self._capabilities:
            return uncertainty
        return floored(uncertainty, [self._least(cmc, x) for cmc in self._capabilities])

    def _least(self, cmc: Capability, x: float) -> float | None:
        """A formula that has no value at a level does not cover it."""
        try:
            return capability_at(cmc, self.unit, x)
        except DocumentError as error:
            if error.problems[0].code == "dimension":
                raise
            return None

    def from_readings(self, readings: Mapping[str, float]) -> Placed:
        """Under `model`. An input that is not given keeps the budget's value."""
        known = list(self.profile.base.estimates)
        for symbol in (symbol for symbol in readings if symbol not in known):
            with within("inputs", excerpt(symbol)):
                raise _not_an_input(symbol, known)
        try:
            x, level, uncertainty = (self.readings or Readings(self.budget, self.profile)).calculated(readings)
        except DocumentError as error:
            # Its path leads into the budget, which the caller has not sent.
            raise DocumentError.of(error.problems[0].code, error.problems[0].message, "inputs") from None
        return Placed(x, level, uncertainty.warned(*self._doubts_of_k(uncertainty)))

    def variants_at(self, level: float) -> list[Variant]:
        """The forms of the budget that speak for a level."""
        if self.readings and self.profile.varies:
            return self.readings.variants_for(self.profile.base.values_at(level), level)
        return [anchor.variant for anchor in self.profile.around(level)]

    def _doubts_of_k(self, uncertainty: Uncertainty) -> list[ResultWarning]:
        coverage = self.budget.coverage
        if not coverage.k:
            return []
        needed = k_of(coverage, "student", uncertainty.dof)
        covers_less = uncertainty.printed_probability < self.profile.base.uncertainty.printed_probability
        if needed <= K_SHORTFALL * coverage.k or not covers_less:
            return []
        return [warning_of("k_too_small", k=coverage.k, probability=coverage.probability, needed=needed)]

    def biases_at(self, placed: Placed) -> list[BiasResult]:
        return biases_at(self.profile, placed.x, placed.level) if self._has_biases else []

    @cached_property
    def _has_biases(self) -> bool:
        return any(biases_of(anchor.result) for anchor in self.profile.anchors)

    def corrects_at(self, level: float) -> bool:
        return self._has_biases and bool(self._uncorrected_values(self.profile.nearest(level).variant))

    def corrected(self, x: float) -> float:
        """A result that is not yet corrected for bias, as the budget would correct it."""
        variant = self.profile.nearest(x).variant
        neutral = self._uncorrected_values(variant)
        return tidy(correction.corrected(variant, neutral, self.profile.varies, x)) if neutral else x

    def _uncorrected_values(self, variant: Variant) -> dict[str, float]:
        if variant not in self._neutral:
            self._neutral[variant] = correction.uncorrected_values(variant)
        return self._neutral[variant]


def _whole_span(scope: Scope | None) -> Span:
    if scope and scope.range:
        return scope.range
    ends = [end for subrange in scope.ranges for end in subrange.range] if scope else []
    return min(ends, default=-math.inf), max(ends, default=math.inf)


def _understates(claimed: Uncertainty, by_budget: Uncertainty) -> bool:
    noise = _SIMULATION_NOISE * by_budget.expanded if by_budget.trials else 1e-9 * by_budget.expanded
    sides = (claimed.below, by_budget.below), (claimed.above, by_budget.above)
    return any(side - stated > max(MOST_VARIATION * side * (1 + 1e-9), noise) for stated, side in sides)


def _not_an_input(symbol: str, known: Sequence[str]) -> DocumentError:
    return unknown_symbol(symbol, known, _("{symbol} is not an input of this budget.", symbol=excerpt(symbol)))


def _check_symbols(budget: Budget, result: BudgetResult) -> None:
    if not (scope := budget.scope):
        return
    for key, symbol in (("reading", scope.reading), ("varies", scope.varies)):
        if symbol and symbol not in result["inputs"]:
            with within(key):
                raise _not_an_input(symbol, list(result["inputs"]))
    symbol = scope.varies
    if symbol and scope.apply != "model":
        is_measured = any(item.symbol == symbol and item.sensitivity is not None for item in budget.inputs)
        if is_measured or not result["inputs"][symbol]["sensitivity"]:
            message = _("The result does not change with {symbol}. Name the input that it does.", symbol=symbol)
            raise DocumentError.of("invalid", message, "varies")
