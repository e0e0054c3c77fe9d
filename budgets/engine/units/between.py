"""Taking a figure from one unit to another."""

from dataclasses import dataclass

from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.units.spelling import parse_unit
from budgets.engine.units.unit import ratio


@dataclass(frozen=True)
class Conversion:
    """From the unit of the evidence to that of the input. Where either has none, numbers are taken as typed."""

    factor: float = 1.0
    shift: float = 0.0

    @classmethod
    def between(cls, own: str, of_input: str) -> "Conversion":
        if not own.strip() or not of_input.strip() or own.strip() == of_input.strip():
            return cls()
        source, target = parse_unit(own), parse_unit(of_input)
        if source.dimensions != target.dimensions:
            message = _(
                "{term} comes out in {unit}, which cannot be converted to {target}.",
                term="u",
                unit=excerpt(own),
                target=excerpt(of_input),
            )
            raise DocumentError.of("dimension", message)
        return cls(ratio(source, target), (source.zero - target.zero) / target.scale)

    def back(self, level: float) -> float:
        return (level - self.shift) / self.factor
