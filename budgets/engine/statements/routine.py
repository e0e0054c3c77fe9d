"""An approved budget applied to a routine result, in each of the five ways that a scope has."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from budgets.engine.document.budget import Budget
from budgets.engine.document.evidence import Capability
from budgets.engine.document.range import Scope
from budgets.engine.document.stating import Conformity
from budgets.engine.errors import DocumentError, too_large, within
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.model.parser import unknown_symbol
from budgets.engine.points import by_scope
from budgets.engine.propagation.coverage import calculated_factor
from budgets.engine.propagation.first_order import propagate
from budgets.engine.propagation.measurement import prepare
from budgets.engine.results import Result
from budgets.engine.statements.capability import capability_at
from budgets.engine.statements.rounding import rounding_over, statement
from budgets.engine.statements.single import Measured, judge
from budgets.engine.units.between import Conversion
from budgets.engine.units.spelling import parse_unit
from budgets.engine.warning_texts import Caution, caution

_SAME = Conversion()
_K_TOLERANCE = 1.05


class Level(NamedTuple):
    """A routine result in the budget's unit. Only `model` has its u at this stage."""

    x: float
    u: float | None = None
    warnings: tuple[Caution, ...] = ()


def _tidy(number: float) -> float:
    """Without the noise of a conversion, which could take a result across the end of a range."""
    return float(f"{number:.14g}")


def _between(unit: str, own: str) -> Conversion | None:
    """мл/м³ and мг/кг are both pure numbers, and yet one does not convert to the other."""
    try:
        conversion = Conversion.between(unit, own) if own.strip() else None
        if "/" in unit and "/" in own and unit != own and not parse_unit(own).dimensions:
            tops = [parse_unit(each.partition("/")[0]).dimensions for each in (unit, own)]
            return None if all(tops) and tops[0] != tops[1] else conversion
    except DocumentError:
        return None
    return conversion


class Applied:
    """`capabilities` are the CMCs that hold beside the budget's own."""

    def __init__(self, budget: Budget, scope: Scope, result: Result, *capabilities: Capability) -> None:
        self.budget, self.scope, self._result = budget, scope, result
        self._capabilities = [own for own in (budget.cmc, *capabilities) if own]
        self._conversions = {"": _SAME}
        points = result.get("points") or [result]
        self._widest = max(points, key=lambda point: (point["k"], -(point["dof"] or math.inf)))
        self.k: float = self._widest["k"]
        self._is_simulated = self._widest["coverage_rule"] == "monte_carlo"
        # Under the rule `monte_carlo`, U can exceed k·u.
        self._factor = max(self.k, *(own["expanded"] / own["u"] if own["u"] else 0 for own in points))
        self.ranges = [part.range for part in scope.ranges] or [scope.range or [-math.inf, math.inf]]
        if scope.apply == "level" and not scope.range:
            # A fit says nothing beyond its points.
            self.ranges = [[_tidy(end(own["value"] for own in points)) for end in (min, max)]]
        elif scope.ranges and scope.range:
            self.ranges = [[max(low, scope.range[0]), min(high, scope.range[1])] for low, high in self.ranges]

    def conversion(self, unit: str) -> Conversion:
        """From this unit to the budget's."""
        if unit not in self._conversions:
            own = self.budget.measurand.unit
            if not (conversion := _between(unit, own)):
                message = _("“{unit}” does not convert to the budget's unit, “{own}”.", unit=excerpt(unit), own=own)
                raise DocumentError.of("dimension", message, "unit")
            self._conversions[unit] = conversion
        return self._conversions[unit]

    def covers(self, x: float) -> bool:
        return any(low <= x <= high for low, high in self.ranges)

    def level_of(self, value: float | None, unit: str, inputs: Mapping[str, float]) -> Level:
        if value is not None and (reading := self.scope.reading) and reading not in inputs:
            return self._from_reading(reading, value, unit, inputs)
        conversion = self.conversion(unit)
        x = value if value is None or conversion == _SAME else _tidy(value * conversion.factor + conversion.shift)
        if self.scope.apply != "model":
            if inputs:
                raise DocumentError.of(
                    "invalid", _("This is used only where the budget is applied by “{way}”.", way="model"), "inputs"
                )
            if x is None:
                raise DocumentError.of("invalid", _("This value is required."), "value")
            return Level(x)
        if not inputs or (self.scope.reading and self.scope.reading not in inputs):
            raise DocumentError.of(
                "invalid", _("This budget is calculated from the day's readings. Give them."), "inputs"
            )
        level = self._again(inputs)
        if x is not None and abs(x - level.x) > (level.u or 0):
            given = float(f"{conversion.back(level.x):.7g}")
            raise DocumentError.of(
                "invalid", _("These readings give {value}, and not this value.", value=given), "value"
            )
        return level if x is None else level._replace(x=x)

    def _from_reading(self, symbol: str, value: float, unit: str, inputs: Mapping[str, float]) -> Level:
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
        reading = _tidy(value * conversion.factor + conversion.shift)
        level = self._again({**inputs, symbol: reading})
        if abs(self.conversion(self.answer_unit(unit)).back(level.x) - value) <= 1e-9 * abs(value):
            return level
        told = caution("taken_as_reading", symbol=symbol, value=reading, unit=f" {own}" * bool(own))
        return level._replace(warnings=(told, *level.warnings))

    def answer_unit(self, unit: str) -> str:
        """Empty for the budget's own, which answers a reading in a unit of another quantity."""
        return "" if self.scope.reading and not _between(unit, self.budget.measurand.unit) else unit

    def _again(self, inputs: Mapping[str, float]) -> Level:
        known = self._result["inputs"]
        for symbol in (own for own in inputs if own not in known):
            with within("inputs", excerpt(symbol)):
                raise unknown_symbol(
                    symbol, known, _("{symbol} is not an input of this budget.", symbol=excerpt(symbol))
                )
        changed = [
            item.model_copy(update={"value": inputs[item.symbol]}) if item.symbol in inputs else item
            for item in self.budget.inputs
        ]
        try:
            measurement = prepare(self.budget.model_copy(update={"inputs": changed}))
            first = propagate(measurement)
        except DocumentError as error:
            # Its path leads into the budget, which the caller has not sent.
            raise DocumentError.of(error.problems[0].code, error.problems[0].message, "inputs") from None
        needed = calculated_factor(self.budget.coverage, first).k
        warnings = []
        if self._is_simulated:
            warnings.append(caution("k_not_simulated"))
        elif needed > _K_TOLERANCE * self.k:
            probability = self.budget.coverage.probability
            warnings.append(caution("k_too_small", k=self.k, probability=probability, needed=needed))
        return Level(_tidy(measurement.value), first.u, tuple(warnings))

    def state(self, level: Level, unit: str, asked: Conformity) -> dict[str, Any]:
        """The fields of a single result, in the unit asked for. The level is covered."""
        x, u, warnings = level.x, level.u, list(level.warnings)
        if u is None:
            u, expanded = by_scope(self.budget, self._result, x) or (0.0, 0.0)
        if self.scope.apply in ("model", "level"):
            expanded = self._factor * u
        least = self._least(x, warnings)
        conversion = self.conversion(unit)
        if conversion != _SAME:
            x, (u, expanded, least) = (
                _tidy(conversion.back(x)),
                (own / conversion.factor for own in (u, expanded, least)),
            )
        if not math.isfinite(abs(x) + 40 * (expanded + least)):
            raise too_large()
        if expanded < least * (1 - 1e-11):
            warnings.append(caution("below_cmc", U=float(f"{expanded:.3g}"), cmc=float(f"{least:.3g}")))
        is_widened = self._is_simulated or expanded < least
        expanded, dof = max(expanded, least), self._widest["dof"]
        rounding = rounding_over(least, expanded, self.budget.rounding)
        measured = Measured(x, u, dof or math.inf, expanded, min(self._widest["probability"], 1 - 1e-15))
        return {
            **measured._asdict(),
            "dof": dof,
            "k": self.k,
            "cmc": least or None,
            "statement": statement(x, u, expanded, rounding),
            **judge(measured, asked, rounding, warnings, is_widened),
            "warnings": warnings,
        }

    def _least(self, x: float, warnings: list[Caution]) -> float:
        if not self._capabilities:
            return 0.0
        sizes = [capability_at(own, self.budget.measurand.unit, x) for own in self._capabilities]
        if None in sizes:
            warnings.append(caution("outside_cmc"))
        return max(own or 0.0 for own in sizes)
