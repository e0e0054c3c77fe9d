"""A routine result, as it is sent, put to a budget's claim: its unit, its correction for bias, and its statement."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from budgets.engine.claim.claim import Claim, Placed
from budgets.engine.claim.profile import tidy
from budgets.engine.claim.range_checks import check_range
from budgets.engine.document.range import Scope
from budgets.engine.document.stating import Conformity
from budgets.engine.errors import DocumentError, too_large
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.result_parts import Result
from budgets.engine.statements.conformity import decide
from budgets.engine.statements.single import stated
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.units.between import Conversion
from budgets.engine.warning_texts import ResultWarning, warning_of

_SAME = Conversion()
_MOST_CASES = 64


class Routine(NamedTuple):
    """A result in the budget's unit, with what is to be told of how it was taken."""

    placed: Placed
    warnings: tuple[ResultWarning, ...] = ()


def converted(value: float, conversion: Conversion) -> float:
    """Without the noise that could take it across the end of a range. A shift leaves noise of its own size."""
    number = conversion.forward(value)
    return tidy(round(number, 10) if conversion.shift else number)


def _between(unit: str, own: str) -> Conversion | None:
    try:
        return Conversion.between(unit, own) if own.strip() else None
    except DocumentError:
        return None


class Applied:
    def __init__(self, claim: Claim, scope: Scope) -> None:
        self.claim, self.budget, self.scope = claim, claim.budget, scope
        self._conversions = {"": _SAME}
        self._across: dict[str, list[tuple[float, Uncertainty]]] = {}

    def conversion(self, unit: str) -> Conversion:
        """From this unit to the budget's."""
        if unit not in self._conversions:
            if not (conversion := _between(unit, self.claim.unit)):
                message = _(
                    "“{unit}” does not convert to the budget's unit, “{own}”.", unit=excerpt(unit), own=self.claim.unit
                )
                raise DocumentError.of("dimension", message, "unit")
            self._conversions[unit] = conversion
        return self._conversions[unit]

    def take(self, value: float | None, unit: str, inputs: Mapping[str, float], corrected: bool | None) -> Routine:
        if value is not None and (reading := self.scope.reading) and reading not in inputs:
            return self._from_reading(reading, value, unit, inputs, corrected)
        conversion = self.conversion(unit)
        x = value if value is None or conversion == _SAME else converted(value, conversion)
        if self.scope.apply == "model":
            return self._from_inputs(x, conversion, inputs, corrected)
        if inputs:
            message = _("This is used only where the budget is applied by “{way}”.", way="model")
            raise DocumentError.of("invalid", message, "inputs")
        if x is None:
            raise DocumentError.of("invalid", _("This value is required."), "value")
        if not self.claim.corrects_at(x):
            is_ignored = corrected is not None and self._reported(Placed(x, x))
            return Routine(Placed(x, x), (warning_of("not_corrected"),) if is_ignored else ())
        if corrected:
            return Routine(Placed(x, x))
        if corrected is None:
            return Routine(Placed(x, x), (warning_of("taken_as_corrected"),))
        x, told = self._corrected(x, conversion)
        return Routine(Placed(x, x), told)

    def _corrected(self, x: float, conversion: Conversion) -> tuple[float, tuple[ResultWarning, ...]]:
        new = self.claim.corrected(x)
        shown = {"value": tidy(conversion.back(x)), "corrected": float(f"{conversion.back(new):.4g}")}
        return new, (warning_of("corrected_for_bias", **shown),)

    def _reported(self, placed: Placed) -> list[Result]:
        return [bias for bias in self.claim.biases_at(placed) if bias["treatment"] == "report" and bias["bias"]]

    def _from_inputs(
        self, x: float | None, conversion: Conversion, inputs: Mapping[str, float], corrected: bool | None
    ) -> Routine:
        if not inputs or (self.scope.reading and self.scope.reading not in inputs):
            message = _("This budget is calculated from the day's readings. Give them.")
            raise DocumentError.of("invalid", message, "inputs")
        placed = self.claim.from_readings(inputs)
        told: tuple[ResultWarning, ...] = ()
        if x is None:
            return Routine(placed)
        if corrected is False and self.claim.corrects_at(placed.level):
            x, told = self._corrected(x, conversion)
        if abs(x - placed.x) > (placed.uncertainty.u if placed.uncertainty else 0):
            given = float(f"{conversion.back(placed.x):.7g}")
            message = _("These readings give {value}, and not this value.", value=given)
            raise DocumentError.of("invalid", message, "value")
        return Routine(placed._replace(x=x, level=placed.level if self.claim.profile.is_by_input else x), told)

    def _from_reading(
        self, symbol: str, value: float, unit: str, inputs: Mapping[str, float], corrected: bool | None
    ) -> Routine:
        """With no unit, the value is in the reading's own."""
        own = next(item.unit for item in self.budget.inputs if item.symbol == symbol).strip()
        is_as_typed = not unit or (not own and self.conversion(unit) == _SAME)
        if not (conversion := _SAME if is_as_typed else _between(unit, own)):
            message = _(
                "The value is taken as the reading {symbol}, which is not in “{unit}”. Send it with no unit.",
                symbol=symbol,
                unit=excerpt(unit),
            )
            raise DocumentError.of("dimension", message, "unit")
        reading = converted(value, conversion)
        placed = self.claim.from_readings({**inputs, symbol: reading})
        if corrected and self.claim.corrects_at(placed.level):
            message = _("The budget's model corrects the reading for bias. Send it as it was read.")
            raise DocumentError.of("invalid", message, "corrected")
        if abs(self.conversion(self.answer_unit(unit)).back(placed.x) - value) <= 1e-9 * abs(value):
            return Routine(placed)
        return Routine(
            placed, (warning_of("taken_as_reading", symbol=symbol, value=reading, unit=f" {own}" * bool(own)),)
        )

    def answer_unit(self, unit: str, asked: Conformity | None = None) -> str:
        """Empty for the budget's own, which answers a reading in a unit of another quantity."""
        if not (unit and self.scope.reading) or _between(unit, self.claim.unit):
            return unit
        if asked and (asked.limits or asked.bounds):
            message = _(
                "The limits are in “{unit}”, as the reading is, but the result is in “{own}”. "
                "Send no unit: the reading is then in its own, and the limits in the result's.",
                unit=excerpt(unit),
                own=self.claim.unit,
            )
            raise DocumentError.of("dimension", message, "limits" if asked.limits else "bounds")
        return ""

    def in_unit(self, placed: Placed, unit: str) -> tuple[float, Uncertainty]:
        """The result and its uncertainty. The level is covered."""
        x, uncertainty = placed.x, self.claim.of(placed)
        if (conversion := self.conversion(unit)) != _SAME:
            factor = 1 / conversion.factor
            warnings = tuple(_scaled(warning, factor) for warning in uncertainty.warnings)
            x, uncertainty = tidy(conversion.back(x)), uncertainty.times(factor)._replace(warnings=warnings)
        if not math.isfinite(abs(x) + 40 * uncertainty.expanded):
            raise too_large()
        return x, uncertainty

    def across_range(self, unit: str) -> list[tuple[float, Uncertainty]]:
        """Results at levels over the whole range, each with its uncertainty."""
        if unit not in self._across:
            self._across[unit] = []
            with suppress(DocumentError):
                checked = check_range(self.claim, self.scope)
                self._across[unit] = [self.in_unit(Placed(each.x, each.level), unit) for each in checked]
        return self._across[unit]

    def state(self, routine: Routine, unit: str, asked: Conformity) -> dict[str, Any]:
        """The fields of a single result, in the unit asked for."""
        x, uncertainty = self.in_unit(routine.placed, unit)
        warnings = [*routine.warnings, *uncertainty.warnings]
        figures = stated(x, uncertainty, asked, self.budget.rounding, warnings)
        if asked.limits and (reported := self._reported(routine.placed)):
            possible = _without_biases(x, reported, self.conversion(unit).factor)
            decisions = {decide(each, uncertainty, asked.limits, asked.rule, asked.guard) for each in possible}
            if decisions != {figures["decision"]}:
                warnings.append(warning_of("bias_could_decide"))
        return {**figures, "cmc": uncertainty.cmc or None, "warnings": warnings}


def _scaled(warning: ResultWarning, factor: float) -> ResultWarning:
    if warning["code"] != "below_cmc":
        return warning
    return warning_of("below_cmc", **{key: float(f"{size * factor:.3g}") for key, size in warning["params"].items()})


def _without_biases(x: float, biases: list[Result], factor: float) -> list[float]:
    """What the result could be, were these taken out. `factor` takes its unit to the budget's."""
    possible = [x]
    for bias in biases:
        if not bias.get("is_of_result", True):
            either_way = [each + side * bias["effect"] / factor for each in possible for side in (-1, 1)]
            possible = either_way[:_MOST_CASES]
        elif bias["relative"]:
            possible = [each / ((1 + bias["bias"]) or 1) for each in possible]
        else:
            possible = [each - bias["bias"] / factor for each in possible]
    return possible
