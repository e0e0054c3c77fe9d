"""A routine result, as it is sent, put to a budget's claim: its unit, its correction for bias, and its statement."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from budgets.engine.claim.biases import is_of_result
from budgets.engine.claim.claim import Claim, Placed
from budgets.engine.claim.profile import tidy
from budgets.engine.claim.range_checks import check_range
from budgets.engine.document.range import Scope
from budgets.engine.document.stating import Conformity
from budgets.engine.errors import DocumentError, too_large
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.results.biases import BiasResult
from budgets.engine.results.stating import RoutineResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements.conformity import decide
from budgets.engine.statements.single import stated
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.units.between import Conversion
from budgets.engine.warning_texts import figure_of, warning_of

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


def _between(unit: str, target_unit: str) -> Conversion | None:
    try:
        return Conversion.between(unit, target_unit) if target_unit.strip() else None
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
            conversion = _between(unit, self.claim.unit)
            if not conversion:
                message = _(
                    "“{unit}” does not convert to the budget's unit, “{own}”.", unit=excerpt(unit), own=self.claim.unit
                )
                raise DocumentError.of("dimension", message, "unit")
            self._conversions[unit] = conversion
        return self._conversions[unit]

    def take(self, value: float | None, unit: str, inputs: Mapping[str, float], corrected: bool | None) -> Routine:
        reading = self.scope.reading
        if value is not None and reading and reading not in inputs:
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
        x, warnings = self._corrected(x, conversion)
        return Routine(Placed(x, x), warnings)

    def _corrected(self, x: float, conversion: Conversion) -> tuple[float, tuple[ResultWarning, ...]]:
        corrected = self.claim.corrected(x)
        warning = warning_of(
            "corrected_for_bias", value=tidy(conversion.back(x)), corrected=float(f"{conversion.back(corrected):.4g}")
        )
        return corrected, (warning,)

    def _reported(self, placed: Placed) -> list[BiasResult]:
        return [bias for bias in self.claim.biases_at(placed) if bias["treatment"] == "report" and bias["bias"]]

    def _from_inputs(
        self, x: float | None, conversion: Conversion, inputs: Mapping[str, float], corrected: bool | None
    ) -> Routine:
        if not inputs or (self.scope.reading and self.scope.reading not in inputs):
            message = _("This budget is calculated from the day's readings. Give them.")
            raise DocumentError.of("invalid", message, "inputs")
        placed = self.claim.from_readings(inputs)
        warnings: tuple[ResultWarning, ...] = ()
        if x is None:
            return Routine(placed)
        if corrected is False and self.claim.corrects_at(placed.level):
            x, warnings = self._corrected(x, conversion)
        if abs(x - placed.x) > (placed.uncertainty.u if placed.uncertainty else 0):
            given = float(f"{conversion.back(placed.x):.7g}")
            message = _("These readings give {value}, and not this value.", value=given)
            raise DocumentError.of("invalid", message, "value")
        return Routine(placed._replace(x=x, level=placed.level if self.claim.profile.is_by_input else x), warnings)

    def _from_reading(
        self, symbol: str, value: float, unit: str, inputs: Mapping[str, float], corrected: bool | None
    ) -> Routine:
        """With no unit, the value is in the reading's own."""
        reading_unit = next(item.unit for item in self.budget.inputs if item.symbol == symbol).strip()
        is_as_typed = not unit or (not reading_unit and self.conversion(unit) == _SAME)
        conversion = _SAME if is_as_typed else _between(unit, reading_unit)
        if not conversion:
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
        suffix = f" {reading_unit}" if reading_unit else ""
        return Routine(placed, (warning_of("taken_as_reading", symbol=symbol, value=reading, unit=suffix),))

    def answer_unit(self, unit: str, criteria: Conformity | None = None) -> str:
        """Empty for the budget's own, which answers a reading in a unit of another quantity."""
        if not (unit and self.scope.reading) or _between(unit, self.claim.unit):
            return unit
        if criteria and (criteria.limits or criteria.bounds):
            message = _(
                "The limits are in “{unit}”, as the reading is, but the result is in “{own}”. "
                "Send no unit: the reading is then in its own, and the limits in the result's.",
                unit=excerpt(unit),
                own=self.claim.unit,
            )
            raise DocumentError.of("dimension", message, "limits" if criteria.limits else "bounds")
        return ""

    def in_unit(self, placed: Placed, unit: str) -> tuple[float, Uncertainty]:
        """The result and its uncertainty. The level is covered."""
        x = placed.x
        uncertainty = self.claim.uncertainty_for(placed)
        conversion = self.conversion(unit)
        if conversion != _SAME:
            factor = 1 / conversion.factor
            warnings = tuple(_scaled(warning, factor) for warning in uncertainty.warnings)
            x = tidy(conversion.back(x))
            uncertainty = uncertainty.times(factor)._replace(warnings=warnings)
        if not math.isfinite(abs(x) + 40 * uncertainty.expanded):
            raise too_large()
        return x, uncertainty

    def across_range(self, unit: str) -> list[tuple[float, Uncertainty]]:
        """Results at levels over the whole range, each with its uncertainty."""
        if unit not in self._across:
            self._across[unit] = []
            with suppress(DocumentError):
                checks = check_range(self.claim, self.scope)
                self._across[unit] = [self.in_unit(Placed(check.x, check.level), unit) for check in checks]
        return self._across[unit]

    def state(self, routine: Routine, unit: str, criteria: Conformity) -> RoutineResult:
        """The fields of a single result, in the unit criteria for."""
        x, uncertainty = self.in_unit(routine.placed, unit)
        warnings = [*routine.warnings, *uncertainty.warnings]
        figures = stated(x, uncertainty, criteria, self.budget.rounding, warnings)
        if criteria.limits and (reported := self._reported(routine.placed)):
            possible = _without_biases(x, reported, self.conversion(unit).factor)
            decisions = {
                decide(value, uncertainty, criteria.limits, criteria.rule, criteria.guard) for value in possible
            }
            if decisions != {figures["decision"]}:
                warnings.append(warning_of("bias_could_decide"))
        return {**figures, "cmc": uncertainty.cmc or None, "warnings": warnings}


def _scaled(warning: ResultWarning, factor: float) -> ResultWarning:
    if warning["code"] != "below_cmc":
        return warning
    sizes = {name: float(f"{figure_of(warning, name) * factor:.3g}") for name in warning["params"]}
    return warning_of("below_cmc", **sizes)


def _without_biases(x: float, biases: list[BiasResult], factor: float) -> list[float]:
    """What the result could be, were these taken out. `factor` takes its unit to the budget's."""
    possible = [x]
    for bias in biases:
        if not is_of_result(bias):
            either_way = [value + side * bias["effect"] / factor for value in possible for side in (-1, 1)]
            possible = either_way[:_MOST_CASES]
        elif bias["relative"]:
            possible = [value / ((1 + bias["bias"]) or 1) for value in possible]
        else:
            possible = [value - bias["bias"] / factor for value in possible]
    return possible
