"""Under `convert`, a mole fraction does not become a mass fraction, nor nitrogen nitrate, with no factor between them.

An input's qualifiers last through sums, and through factors that cannot be such a conversion. A molar mass, a density
or a number like 4.43 may be one, so what is multiplied by it fits any unit of its dimensions.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.model.expression import Expression, Step
from budgets.engine.model.wording import term_text
from budgets.engine.units.between import with_cause
from budgets.engine.units.conversion import Term
from budgets.engine.units.qualifiers import FRACTION, RATIO
from budgets.engine.units.unit import ONE, Unit, is_power_of_ten
from budgets.engine.warning_texts import ResultWarning, warning_of

# As a bare number, one of these is sooner a count or a dilution than a molar mass.
_COUNTS = range(2, 12)


class Qualifier(NamedTuple):
    key: str
    value: str
    # The unit that says it, as typed.
    unit: str
    # False once something has entered that might be the conversion: a disagreement then only warns.
    is_sure: bool = True


# Empty for a plain factor, and None for what fits anything.
Qualifiers = tuple[Qualifier, ...] | None


def qualifiers_of(unit: Unit, text: str) -> Qualifiers:
    found = tuple(Qualifier(key, value, excerpt(text)) for key, value in unit.qualifiers.items() if key != RATIO)
    # A recovery may be in per cent, but a bare ppm is a content.
    return found or (None if unit.dimensions or unit.scale < 0.01 else ())


class QualifiedTerms:
    """Checks one equation. `terms` has one for each step; `constants` are the inputs that are bare numbers."""

    def __init__(
        self,
        expression: Expression,
        terms: Sequence[Term],
        known: Mapping[str, Qualifiers],
        constants: Collection[str],
        warnings: list[ResultWarning],
    ) -> None:
        self.expression, self.terms, self.known = expression, terms, known
        self.constants, self.warnings = constants, warnings
        self.found: list[Qualifiers] = []

    def check(self, wanted: Qualifiers) -> Qualifiers:
        """Gives the qualifiers of the equation's result."""
        for step in self.expression.steps:
            self.found.append(self._qualifiers(step))
        self._compare(len(self.found) - 1, wanted)
        return wanted or self.found[-1]

    def _qualifiers(self, step: Step) -> Qualifiers:
        if step.operation is None:
            return self.known.get(step.text, ()) if step.is_symbol else ()
        left, right = step.arguments[0], step.arguments[-1]
        first, last = self.found[left], self.found[right]
        if first == last == ():
            return ()
        match step.operation.name:
            case "neg" | "abs":
                return first
            case "+" | "-" | "min" | "max":
                return self._sum(left, right)
            case "*" | "/" if first and last == ():
                return self._scaled(left, right)
            case "*" if last and first == ():
                return self._scaled(right, left)
        return None

    def _sum(self, left: int, right: int) -> Qualifiers:
        first, last = self.found[left] or (), self.found[right] or ()
        self._compare(right, tuple(qualifier for qualifier in first if qualifier.key == FRACTION))
        # Masses of different substances do add up, as calcium and magnesium do to a total.
        both = (item._replace(is_sure=item.is_sure and item.key == FRACTION) for item in (*first, *last))
        return tuple(dict.fromkeys(both)) or None

    def _scaled(self, qualified: int, factor: int) -> Qualifiers:
        found, step, term = self.found[qualified] or (), self.expression.steps[factor], self.terms[factor]
        if term.is_constant or step.text in self.constants:
            if term.value == self._summands(qualified) or is_power_of_ten(term.value):
                return found
            if term.value not in _COUNTS:
                return None
        # A correction factor at its neutral value.
        elif step.is_symbol and term.value * term.unit.scale == 1:
            return found
        return tuple(item._replace(is_sure=False) for item in found if item.key == FRACTION) or None

    def _summands(self, index: int) -> int:
        count = 1
        while (step := self.expression.steps[index]).operation and step.operation.name == "+":
            count, index = count + 1, step.arguments[0]
        return count

    def _compare(self, index: int, others: Qualifiers) -> None:
        for item in self.found[index] or ():
            for other in others or ():
                if item.key != other.key or item.value == other.value:
                    continue
                term = term_text(self.expression, index)
                if item.is_sure and other.is_sure:
                    message = _(
                        "{term} comes out in {unit}, which cannot be converted to {target}.",
                        term=term,
                        unit=item.unit,
                        target=other.unit,
                    )
                    raise DocumentError.of("dimension", with_cause(message, ONE, ONE, item.key))
                self.warnings.append(warning_of("other_quantity", term=term, unit=item.unit, other=other.unit))
