"""`units: convert`: the model again, with the factors that its units call for written into it.

Inputs and the measurand keep the user's units, so every method of propagation needs to know nothing of them.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message
from budgets.engine.messages import Message as _
from budgets.engine.model.expression import Expression, Step
from budgets.engine.model.operations import ADD, MULTIPLY, POWER
from budgets.engine.model.wording import term_text
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.units.between import with_cause
from budgets.engine.units.unit import ONE, TEMPERATURE, Unit, ratio
from budgets.engine.warning_texts import warning_of

KELVIN = Unit(1.0, TEMPERATURE, {"K": 1})
# Kelvins do not say whether they are a temperature or a difference; a laboratory's values mostly do.
_MOST_DIFFERENCE, _LEAST_TEMPERATURE = 50, 150


@dataclass(frozen=True)
class Term:
    """A part of the model, with its unit and its value at the estimates."""

    unit: Unit
    value: float
    # For a temperature: how many readings of a scale are added up in it. It is 1 for t, 0 for t₁ − t₂, NaN if unknown.
    readings: float = 0.0
    # That count rests on the size of a value in kelvins.
    is_judged: bool = False
    is_constant: bool = False
    # Its step in the new expression, and in the one that was typed.
    place: int = 0
    origin: int = 0


def term_of(unit: Unit, value: float) -> Term:
    if unit.dimensions != TEMPERATURE or unit.has_degrees:
        return Term(unit, value, readings=float(bool(unit.zero)))
    kelvins = value * unit.scale
    if kelvins >= _LEAST_TEMPERATURE:
        readings = 1.0
    elif kelvins <= _MOST_DIFFERENCE:
        readings = 0.0
    else:
        readings = math.nan
    return Term(unit, value, readings, is_judged=True)


class Converter:
    """Converts one equation. `known` holds every symbol that it uses."""

    def __init__(self, expression: Expression, known: Mapping[str, Term], warnings: list[ResultWarning]) -> None:
        self.expression = expression
        self.known = known
        self.warnings = warnings
        self.steps: list[Step] = []
        # One for each step that was typed.
        self.terms: list[Term] = []

    def convert(self, target: Unit | None) -> tuple[Expression, Term]:
        """With no target, the result stays in the unit that its terms give it."""
        for index, step in enumerate(self.expression.steps):
            term = self._term(step, [self.terms[argument] for argument in step.arguments])
            self.terms.append(replace(term, origin=index))
        result = self.terms[-1] if target is None else self._as_result(self.terms[-1], target)
        return Expression(tuple(self.steps)), result

    def _term(self, step: Step, arguments: list[Term]) -> Term:
        if step.operation is None:
            self.steps.append(step)
            leaf = self.known[step.text] if step.is_symbol else Term(ONE, float(step.number or 0), is_constant=True)
            return replace(leaf, place=len(self.steps) - 1)
        first, last = arguments[0], arguments[-1]
        match step.operation.name:
            case "+" | "-" | "min" | "max":
                return self._sum(step, first, last)
            case "neg":
                return self._apply(step, _scaled(first, -1), first)
            case "abs":
                first = first if first.readings else self._absolute(first)
                return self._apply(step, first, first)
            case "*" | "/":
                return self._product(step, first, last)
            case "sqrt":
                return self._power(step, first, None)
            case "^" | "root":
                return self._power(step, first, self._pure(last))
        return self._apply(step, Term(ONE, 0), *map(self._pure, arguments))

    def _apply(self, step: Step, like: Term, *arguments: Term) -> Term:
        """Writes the step; its result is `like` in all but value and place."""
        self.steps.append(step._replace(arguments=tuple(argument.place for argument in arguments)))
        value = step.operation(*(np.float64(argument.value) for argument in arguments)) if step.operation else 0
        is_constant = all(argument.is_constant for argument in arguments)
        return replace(like, value=float(value), place=len(self.steps) - 1, is_constant=is_constant)

    def _rewritten(self, term: Term, unit: Unit, shift: float = 0.0) -> Term:
        """The term in another unit; `shift` is then added."""
        for operation, number, neutral in ((MULTIPLY, ratio(term.unit, unit), 1), (ADD, float(f"{shift:.12g}"), 0)):
            if number != neutral:
                constant = self._term(Step(repr(number), number=np.float64(number)), [])
                term = self._apply(Step("", operation), term, term, constant)
        return replace(term, unit=unit)

    def _refuse(self, message: Message, term: Term, needed: Unit, **params: str) -> DocumentError:
        text = term_text(self.expression, term.origin)
        refusal = Message(message.template, term=text, unit=str(term.unit), **params)
        return DocumentError.of("dimension", with_cause(refusal, term.unit, needed))

    def _pure(self, term: Term) -> Term:
        if term.unit.dimensions:
            raise self._refuse(_("{term} is in {unit}, but a function or an exponent takes a pure number."), term, ONE)
        return self._rewritten(term, ONE)

    def _sum(self, step: Step, left: Term, right: Term) -> Term:
        if left.is_constant and left.value == 0:
            left = replace(left, unit=replace(right.unit, zero=0))
        if right.is_constant and right.value == 0:
            right = replace(right, unit=replace(left.unit, zero=0))
        if left.unit.dimensions != right.unit.dimensions:
            message = _(
                "{other} ({other_unit}) and {term} ({unit}) cannot be added or compared: their dimensions differ."
            )
            other = term_text(self.expression, left.origin)
            raise self._refuse(message, right, left.unit, other=other, other_unit=str(left.unit))
        name = step.operation.name if step.operation else ""
        if name in ("min", "max"):
            has_constant = right.is_constant or left.is_constant
            shift = 0.0 if has_constant else (right.unit.zero - left.unit.zero) / left.unit.scale
            return self._apply(step, left, left, self._rewritten(right, left.unit, shift))
        sign = 1 if name == "+" else -1
        unit = replace(left.unit, zero=round(left.unit.zero + sign * right.unit.zero, 9))
        like = Term(unit, 0, left.readings + sign * right.readings, left.is_judged or right.is_judged)
        return self._apply(step, like, left, self._rewritten(right, left.unit))

    def _product(self, step: Step, left: Term, right: Term) -> Term:
        divides = step.operation is not MULTIPLY
        # A mean of temperatures is a temperature.
        if right.is_constant and right.value:
            return self._apply(step, _scaled(left, 1 / right.value if divides else right.value), left, right)
        if left.is_constant and not divides:
            return self._apply(step, _scaled(right, left.value), left, right)
        left_partner = right.unit
        right_partner = None if divides else left.unit
        left = self._factor(left, left_partner)
        right = self._factor(right, right_partner)
        return self._apply_in_unit(step, left.unit.times(right.unit, -1 if divides else 1), left, right)

    def _power(self, step: Step, base: Term, exponent: Term | None) -> Term:
        if exponent and not (exponent.is_constant and exponent.value and math.isfinite(exponent.value)):
            return self._apply_in_unit(step, ONE, self._pure(base), exponent)
        if exponent is None:
            power = 0.5
        elif step.operation is POWER:
            power = exponent.value
        else:
            power = 1 / exponent.value
        base = self._factor(base, base.unit) if base.unit.dimensions else self._pure(base)
        return self._apply_in_unit(step, base.unit.to_power(power), *filter(None, (base, exponent)))

    def _apply_in_unit(self, step: Step, unit: Unit, *arguments: Term) -> Term:
        result = self._apply(step, Term(unit, 0), *arguments)
        return replace(term_of(unit, result.value), place=result.place, is_constant=result.is_constant)

    def _factor(self, term: Term, partner: Unit | None) -> Term:
        """A term that is multiplied by something in the `partner` unit, or with none, a divisor."""
        if not term.unit.zero or term.readings == 0:
            return self._absolute(term)
        others = [self.known[symbol].unit for symbol in self.expression.symbols]
        coefficients = [
            unit for unit in others if "[temperature]" in unit.dimensions and unit.dimensions != TEMPERATURE
        ]
        # Beside a coefficient per degree, as in R₀(1 + A·t), the number of degrees is meant.
        if coefficients and all(unit.has_degrees for unit in coefficients) and partner and not term.is_judged:
            return replace(term, unit=replace(term.unit, zero=0), readings=0)
        text = term_text(self.expression, term.origin)
        if (
            term.readings != 1
            or any(unit.has_degrees or len(unit.dimensions) == 1 for unit in coefficients)
            or (partner and not partner.dimensions)
            or text.startswith(("d", "Δ", "δ"))
        ):
            raise self._ambiguous(term)
        self.warnings.append(warning_of("absolute_temperature", term=text))
        return self._absolute(term)

    def _absolute(self, term: Term) -> Term:
        return self._rewritten(term, KELVIN, term.unit.zero) if term.unit.zero else term

    def _ambiguous(self, term: Term) -> DocumentError:
        message = _(
            "{term} could be a temperature or a difference of temperatures. "
            "Give differences and corrections in Δ°C, and absolute temperatures in K."
        )
        return self._refuse(message, term, term.unit)

    def _as_result(self, term: Term, target: Unit) -> Term:
        if term.unit.dimensions != target.dimensions:
            message = _("{term} comes out in {unit}, which cannot be converted to {target}.")
            raise self._refuse(message, term, target, target=str(target))
        if target.dimensions != TEMPERATURE or not (target.zero or term.unit.zero):
            return self._rewritten(term, target)
        # Each reading in the sum moves to the target's zero. In a target with none, it stays a number of degrees.
        zero = term.readings * target.zero
        if target.has_degrees and not target.zero and term.readings and not term.is_judged:
            zero = term.unit.zero
        if math.isnan(term.readings) or (abs(zero - term.unit.zero) > 1e-6 and round(term.readings, 9) not in (0, 1)):
            raise self._ambiguous(term)
        if term.is_judged and target.zero and not term.readings and not term.unit.zero:
            self.warnings.append(warning_of("temperature_difference", term=term_text(self.expression, term.origin)))
        shift = 0.0 if abs(term.unit.zero - zero) <= 1e-6 else term.unit.zero - zero
        converted = self._rewritten(term, target, shift / target.scale)
        return replace(converted, unit=replace(target, zero=zero))


def _scaled(term: Term, factor: float) -> Term:
    return replace(term, unit=replace(term.unit, zero=term.unit.zero * factor), readings=term.readings * factor)
