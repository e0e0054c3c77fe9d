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
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.units.between import with_cause
from budgets.engine.units.conversion import Term
from budgets.engine.units.qualifiers import FRACTION, RATIO
from budgets.engine.units.unit import ONE, Unit, is_power_of_ten
from budgets.engine.warning_texts import warning_of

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
    qualifiers = tuple(Qualifier(key, value, excerpt(text)) for key, value in unit.qualifiers.items() if key != RATIO)
    # A recovery may be in per cent, but a bare ppm is a content.
    return qualifiers or (None if unit.dimensions or unit.scale < 0.01 else ())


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
        self.expression = expression
        self.terms = terms
        self.known = known
        self.constants = constants
        self.warnings = warnings
        self.by_step: list[Qualifiers] = []

    def check(self, wanted: Qualifiers) -> Qualifiers:
        """Gives the qualifiers of the equation's result."""
        for step in self.expression.steps:
            self.by_step.append(self._qualifiers(step))
        self._compare(len(self.by_step) - 1, wanted)
        return wanted or self.by_step[-1]

    def _qualifiers(self, step: Step) -> Qualifiers:
        if step.operation is None:
            return self.known.get(step.text, ()) if step.is_symbol else ()
        left, right = step.arguments[0], step.arguments[-1]
        first, last = self.by_step[left], self.by_step[right]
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
        first, last = self.by_step[left] or (), self.by_step[right] or ()
        self._compare(right, tuple(qualifier for qualifier in first if qualifier.key == FRACTION))
        # Masses of different substances do add up, as calcium and magnesium do to a total.
        both = (
            qualifier._replace(is_sure=qualifier.is_sure and qualifier.key == FRACTION) for qualifier in (*first, *last)
        )
        return tuple(dict.fromkeys(both)) or None

    def _scaled(self, qualified: int, factor: int) -> Qualifiers:
        qualifiers = self.by_step[qualified] or ()
        step = self.expression.steps[factor]
        term = self.terms[factor]
        if term.is_constant or step.text in self.constants:
            if term.value == self._summands(qualified) or is_power_of_ten(term.value):
                return qualifiers
            if term.value not in _COUNTS:
                return None
        # A correction factor at its neutral value.
        elif step.is_symbol and term.value * term.unit.scale == 1:
            return qualifiers
        return tuple(qualifier._replace(is_sure=False) for qualifier in qualifiers if qualifier.key == FRACTION) or None

    def _summands(self, index: int) -> int:
        count = 1
        step = self.expression.steps[index]
        while step.operation and step.operation.name == "+":
            count += 1
            step = self.expression.steps[step.arguments[0]]
        return count

    def _compare(self, index: int, others: Qualifiers) -> None:
        for qualifier in self.by_step[index] or ():
            for other in others or ():
                if qualifier.key != other.key or qualifier.value == other.value:
                    continue
                term = term_text(self.expression, index)
                if qualifier.is_sure and other.is_sure:
                    message = _(
                        "{term} comes out in {unit}, which cannot be converted to {target}.",
                        term=term,
                        unit=qualifier.unit,
                        target=other.unit,
                    )
                    raise DocumentError.of("dimension", with_cause(message, ONE, ONE, qualifier.key))
                self.warnings.append(warning_of("other_quantity", term=term, unit=qualifier.unit, other=other.unit))
