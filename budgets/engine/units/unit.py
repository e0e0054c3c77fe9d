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


def _exponent_text(power: float) -> str:
    if power == 1:
        return ""
    return raised(int(power)) if power == int(power) else f"^{power:.3g}"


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
    # It holds a count, an equivalent or the like, which a sound formula may well leave out or bring in.
    is_loose: bool = False
    # What the spelling says beyond the size: see `qualifiers`. A product of units has none.
    qualifiers: Mapping[str, str] = field(default_factory=dict)

    def times(self, other: "Unit", exponent: float = 1) -> "Unit":
        """This unit times a power of the other."""
        try:
            scale = self.scale * other.scale**exponent
        except (OverflowError, ZeroDivisionError):
            scale = math.inf
        dimensions = _combined(self.dimensions, other.dimensions, exponent)
        has_degrees = (self.has_degrees or other.has_degrees) and "[temperature]" in dimensions
        names = _combined(self.names, other.names, exponent)
        return Unit(scale, dimensions, names, has_degrees=has_degrees, is_loose=self.is_loose or other.is_loose)

    def to_power(self, exponent: float) -> "Unit":
        return ONE.times(self, exponent)

    @property
    def unknown_names(self) -> list[str]:
        """The laboratory's own units in it, each of which is a dimension in itself."""
        return [name for name in self.dimensions if not name.startswith("[")]

    @property
    def has_unsure_dimensions(self) -> bool:
        """Its dimensions are no sure sign of what it measures."""
        return self.is_loose or bool(self.unknown_names)

    def __str__(self) -> str:
        def product(sign: int) -> list[str]:
            powers = [(name, sign * power) for name, power in self.names.items() if sign * power > 0]
            return [name + _exponent_text(power) for name, power in powers]

        above = "·".join(product(1)) or "1"
        below = product(-1)
        if not below:
            return above
        return f"{above}/{below[0]}" if len(below) == 1 else f"{above}/({'·'.join(below)})"


ONE = Unit()


def ratio(source: Unit, target: Unit) -> float:
    """Without binary noise: a thousand millilitres are a litre exactly."""
    return float(f"{source.scale / target.scale:.14g}") if target.scale else math.inf


def is_power_of_ten(number: float) -> bool:
    return 0 < number < math.inf and abs(math.log10(number) - round(math.log10(number))) < 1e-9
