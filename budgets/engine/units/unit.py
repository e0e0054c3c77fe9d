"""A unit, and the algebra of units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from budgets.engine.document.numbers import raised

Powers = Mapping[str, float]
TEMPERATURE: Powers = {"[temperature]": 1}


def _combined(first: Powers, second: Powers, exponent: float) -> Powers:
    powers = {name: round(first.get(name, 0) + exponent * second.get(name, 0), 9) for name in {**first, **second}}
    return {name: power for name, power in powers.items() if abs(power) > 1e-8}


@dataclass(frozen=True)
class Unit:
    # A number in this unit is number·scale + zero in the SI's. Only a lone °C or °F has a zero.
    scale: float = 1.0
    dimensions: Powers = field(default_factory=dict)
    # The user's own spellings, for messages and results.
    names: Powers = field(default_factory=dict)
    zero: float = 0.0
    # It is written with degrees of temperature, not with kelvins.
    has_degrees: bool = False

    def times(self, other: "Unit", exponent: float = 1) -> "Unit":
        """This unit times a power of the other."""
        try:
            scale = self.scale * other.scale**exponent
        except (OverflowError, ZeroDivisionError):
            scale = math.inf
        dimensions = _combined(self.dimensions, other.dimensions, exponent)
        has_degrees = (self.has_degrees or other.has_degrees) and "[temperature]" in dimensions
        return Unit(scale, dimensions, _combined(self.names, other.names, exponent), has_degrees=has_degrees)

    def to_power(self, exponent: float) -> "Unit":
        return ONE.times(self, exponent)

    @property
    def is_own(self) -> bool:
        """It holds a unit of the laboratory's own, which is a dimension in itself."""
        return any(not name.startswith("[") for name in self.dimensions)

    def __str__(self) -> str:
        def product(sign: int) -> list[str]:
            powers = [(name, sign * power) for name, power in self.names.items() if sign * power > 0]
            return [name + ("" if n == 1 else raised(int(n)) if n == int(n) else f"^{n:.3g}") for name, n in powers]

        above, below = "·".join(product(1)) or "1", product(-1)
        if not below:
            return above
        return f"{above}/{below[0]}" if len(below) == 1 else f"{above}/({'·'.join(below)})"


ONE = Unit()


def ratio(source: Unit, target: Unit) -> float:
    """Without binary noise: a thousand millilitres are a litre exactly."""
    return float(f"{source.scale / target.scale:.14g}") if target.scale else math.inf
