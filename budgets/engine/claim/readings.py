"""Under `model`: the budget at the day's values, each input with the components of the points nearest to it."""

import math
from collections.abc import Mapping

from budgets.engine.claim.profile import Anchor, Profile, Variant, tidy, widest
from budgets.engine.claim.solving import result_of, with_values
from budgets.engine.document.budget import Budget
from budgets.engine.document.component import Component
from budgets.engine.statements.uncertainty import Uncertainty


class Readings:
    def __init__(self, budget: Budget, profile: Profile) -> None:
        self._budget, self._profile = budget, profile
        # By the id of a point's result, and then by symbol.
        self._components: dict[int, dict[str, list[Component]]] = {
            id(anchor.result): {
                symbol: change.components for symbol, change in point.inputs.items() if change.components is not None
            }
            for anchor, point in zip(profile.points, budget.points, strict=True)
        }
        self._replaced = sorted({symbol for components in self._components.values() for symbol in components})
        self._variants: dict[tuple[int, ...], Variant] = {}

    def calculated(self, readings: Mapping[str, float]) -> tuple[float, float, Uncertainty]:
        """The result, its level and its uncertainty. An input that is not given keeps the budget's value."""
        profile = self._profile
        base = profile.base
        values = base.estimates | dict(readings)
        x = result_of(base.model, values)
        level = values[profile.varies or ""] if profile.is_by_input else tidy(x)
        variants = self.variants_for(values, level) if math.isfinite(x) else [base]
        outcomes = [variant.at_values(readings) for variant in variants]
        return (
            tidy(outcomes[0][0]),
            level,
            self._reported(values) or widest([uncertainty for _x, uncertainty in outcomes]),
        )

    def at(self, level: float) -> Uncertainty:
        """Where only the input that varies is sent."""
        values = self._profile.base.values_at(level)
        uncertainties = (variant.at(level, variant.uncertainty.k) for variant in self.variants_for(values, level))
        return self._reported(values) or widest(list(uncertainties))

    def _reported(self, values: Mapping[str, float]) -> Uncertainty | None:
        """Another simulation of the very same values would give other last digits than the report has."""
        anchors = self._profile.counted if self._profile.base.uncertainty.trials else ()
        same = [anchor.uncertainty for anchor in anchors if all(_is_near(anchor, *value) for value in values.items())]
        return widest(same) if same else None

    def variants_for(self, values: Mapping[str, float], level: float) -> list[Variant]:
        """With the components from the points below, and with those from the points above."""
        beside = [self._beside(symbol, values[symbol], level) for symbol in self._replaced]
        return list(dict.fromkeys(self._variant([anchors[side] for anchors in beside]) for side in (0, -1)))

    def _beside(self, symbol: str, value: float, level: float) -> list[Anchor]:
        """By that input's own value. Among points that give it the same one, by the level."""
        anchors = self._profile.counted
        if same := [anchor for anchor in anchors if _is_near(anchor, symbol, value)]:
            return _around(same, level)
        values = [_value_in(anchor, symbol) for anchor in anchors]
        below = max((other for other in values if other < value), default=None)
        above = min((other for other in values if other > value), default=None)
        groups = [[anchor for anchor in anchors if _value_in(anchor, symbol) == end] for end in (below, above)]
        return [_around(group, level)[side] for group, side in zip(groups, (0, -1), strict=True) if group]

    def _variant(self, anchors: list[Anchor]) -> Variant:
        chosen = {
            symbol: anchor
            for symbol, anchor in zip(self._replaced, anchors, strict=True)
            if symbol in self._components.get(id(anchor.result), ())
        }
        if not chosen:
            return self._profile.base
        key = tuple(id(anchor.result) for anchor in anchors)
        if key not in self._variants:
            inputs = [
                item.model_copy(update={"components": self._components[id(chosen[item.symbol].result)][item.symbol]})
                if item.symbol in chosen
                else item
                for item in self._budget.inputs
            ]
            estimates = self._profile.base.estimates
            budget = with_values(
                self._budget.model_copy(update={"inputs": inputs}), {symbol: estimates[symbol] for symbol in chosen}
            )
            self._variants[key] = Variant(budget, next(iter(chosen.values())).result, self._profile, estimates)
        return self._variants[key]


def _value_in(anchor: Anchor, symbol: str) -> float:
    return anchor.result["inputs"][symbol]["value"]


def _is_near(anchor: Anchor, symbol: str, value: float) -> bool:
    return math.isclose(_value_in(anchor, symbol), value, rel_tol=1e-11)


def _around(anchors: list[Anchor], level: float) -> list[Anchor]:
    """The nearest below the level and the nearest above it. Of two at one level, the one with the larger U."""
    ordered = sorted(anchors, key=lambda anchor: -anchor.uncertainty.expanded)
    below = [anchor for anchor in ordered if anchor.level < level or anchor.is_at(level)]
    above = [anchor for anchor in ordered if anchor.level > level or anchor.is_at(level)]
    return [min(side, key=lambda anchor: abs(anchor.level - level)) for side in (below, above) if side]
