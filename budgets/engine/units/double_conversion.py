"""`converted_twice`: a formula copied from a method has its own ×100, /1000 or π/180, and its units are converted too.

The model is multiplied out into products. Each knows the size of its inputs' units, and its bare numbers. Where a
product is converted (as the result, as a function's argument, or to be added to another), the two are compared.
Sizes are held as decimal logarithms, so that nothing overflows.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from budgets.engine.model.expression import Expression, Step
from budgets.engine.model.wording import term_text
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.units.unit import ONE, Unit, is_power_of_ten
from budgets.engine.warning_texts import warning_of

_EXACT = 1e-9
# 0.35 %: methods round π/180 to 0.0175, and the calorie to 4.2 J.
_ROUNDED = 0.0015
_PER_CENT = -2
_TIME_FACTORS = [round(math.log10(factor), 9) for factor in (60, 1440, 3600, 86400)]
# These bound the work on a long model.
_MOST_PRODUCTS, _MOST_NUMBERS = 8, 8


class BareNumber(NamedTuple):
    text: str
    size: float
    # It is typed in the formula, and is no constant input.
    is_literal: bool = True


class Product(NamedTuple):
    # The size of its inputs' units, and the parts of that which are due to fractions, to per cent and to degrees.
    scale: float = 0.0
    fraction: float = 0.0
    per_cent: float = 0.0
    angle: float = 0.0
    numbers: tuple[BareNumber, ...] = ()
    # It has only numbers and constant inputs.
    is_bare: bool = True

    def times(self, other: "Product", power: float = 1) -> "Product":
        numbers = (*self.numbers, *(number._replace(size=number.size * power) for number in other.numbers))
        if len(numbers) > _MOST_NUMBERS:
            numbers = (BareNumber(numbers[0].text, sum(number.size for number in numbers)),)
        return Product(
            self.scale + power * other.scale,
            self.fraction + power * other.fraction,
            self.per_cent + power * other.per_cent,
            self.angle + power * other.angle,
            numbers,
            self.is_bare and other.is_bare,
        )


Products = tuple[Product, ...]


def measured_in(unit: Unit) -> Product:
    scale = math.log10(unit.scale)
    if unit.dimensions:
        return Product(scale, is_bare=False)
    if not is_power_of_ten(unit.scale):
        return Product(scale, angle=scale, is_bare=False)
    return Product(scale, scale, scale if round(scale) == _PER_CENT else 0, is_bare=False)


def bare(text: str, value: float, is_literal: bool = True) -> Product:
    has_size = math.isfinite(value) and abs(value) not in (0, 1)
    return Product(numbers=(BareNumber(text, math.log10(abs(value)), is_literal),) if has_size else ())


def _is_whole(size: float) -> bool:
    return math.isfinite(size) and abs(size - round(size)) < _EXACT


def _multiplying_to(numbers: Sequence[BareNumber], size: float, leeway: float) -> Sequence[BareNumber]:
    """The fewest that do. The others may be true quantities, such as a dilution."""
    if abs(size) < 2 * leeway:
        return ()
    choices = (chosen for count in range(1, len(numbers) + 1) for chosen in combinations(numbers, count))
    return next((chosen for chosen in choices if abs(sum(number.size for number in chosen) - size) < leeway), ())


def _repeating(source: Product, target: Product) -> Sequence[BareNumber]:
    """The bare numbers that repeat the conversion from one to the other, or a telling part of it."""
    factor = source.times(target, -1)
    for angle in (source.angle, factor.angle):
        if repeats := _multiplying_to(factor.numbers, angle, _ROUNDED):
            return repeats
    if not _is_whole(factor.scale):
        if repeats := _multiplying_to(factor.numbers, factor.scale, _ROUNDED):
            return repeats
        times = [number for number in factor.numbers if round(abs(number.size), 9) in _TIME_FACTORS]
        if repeats := [number for number in times if _is_whole(factor.scale - number.size)]:
            return repeats
    tens = [number for number in factor.numbers if _is_whole(number.size)]
    # Either nothing is converted, or the numbers cancel, as in 100/100.
    if abs(factor.scale) < _EXACT or abs(sum(number.size for number in tens)) < _EXACT:
        return ()
    hundreds = [number for number in tens if number.is_literal and abs(round(number.size)) == 2]
    return _multiplying_to(tens, factor.scale, _EXACT) or _multiplying_to(hundreds, factor.per_cent, _EXACT)


def _is_in_the_unit_of(number: float, product: Product) -> bool:
    """Whether a bare number beside this product was meant in per cent or in degrees, as in 100 − W or 90 − α."""
    if abs(number) in (0, 1) or not math.isfinite(number):
        return False
    twelfths = abs(number) / (math.pi / 12)
    is_radians = abs(number) < 7 and abs(twelfths - round(twelfths)) < 0.001 * twelfths
    return abs(product.fraction) > _EXACT or (abs(product.angle) > _EXACT and not is_radians)


class DoubleConversions:
    """Checks one equation. `values` has the value of each step, and `known` the products of each symbol."""

    def __init__(
        self,
        expression: Expression,
        values: Sequence[float],
        known: Mapping[str, Products],
        warnings: list[ResultWarning],
    ) -> None:
        self.expression = expression
        self.values = values
        self.known = known
        self.warnings = warnings
        self.products: list[Products] = []

    def check(self, target: Unit | None) -> Products:
        """Gives the products of the equation's result."""
        for index, step in enumerate(self.expression.steps):
            self.products.append(tuple(dict.fromkeys(self._products(index, step)))[:_MOST_PRODUCTS])
        if target is None:
            return self.products[-1]
        last = len(self.products) - 1
        self._compare(last, self.products[last], [measured_in(target)])
        return (measured_in(target),)

    def _products(self, index: int, step: Step) -> Sequence[Product]:
        if step.operation is None:
            return self.known[step.text] if step.is_symbol else [bare(step.text, self.values[index])]
        name = step.operation.name
        first, last = self.products[step.arguments[0]], self.products[step.arguments[-1]]
        if name in ("neg", "abs"):
            return first
        if name in ("*", "/"):
            return [left.times(right, 1 if name == "*" else -1) for left in first for right in last]
        if first[0].is_bare and last[0].is_bare:
            return [bare(term_text(self.expression, index), self.values[index])]
        if name in ("+", "-", "min", "max"):
            return self._sum(index, *step.arguments)
        exponent = self.values[step.arguments[-1]]
        if name == "sqrt":
            return [Product().times(base, 0.5) for base in first]
        if name in ("^", "root") and last[0].is_bare and exponent:
            power = exponent if name == "^" else 1 / exponent
            return [Product().times(base, power) for base in first]
        for argument in step.arguments:
            self._compare(index, self.products[argument], [measured_in(ONE)])
        return [measured_in(ONE)]

    def _sum(self, index: int, left: int, right: int) -> Sequence[Product]:
        for number, other in ((left, right), (right, left)):
            if not self.products[number][0].is_bare:
                continue
            if not self.values[number]:
                return self.products[other]
            is_radians = any(factor.text == "pi" for factor in self.products[number][0].numbers)
            if not is_radians and any(_is_in_the_unit_of(self.values[number], term) for term in self.products[other]):
                self._warn(index, [term_text(self.expression, number)])
                return [measured_in(ONE)]
            # The other is converted to a pure number, and so is the sum. 100 − 100·x has its 100 still.
            self._compare(index, self.products[other], [measured_in(ONE)])
            shared = set(self.products[number][0].numbers).intersection(self.products[other][0].numbers)
            return [Product(numbers=tuple(shared), is_bare=False)]
        self._compare(index, self.products[right], self.products[left])
        return [*self.products[left], *self.products[right]]

    def _compare(self, index: int, sources: Sequence[Product], targets: Sequence[Product]) -> None:
        for source in sources:
            for target in targets:
                if not (source.numbers or target.numbers):
                    continue
                if numbers := _repeating(source, target):
                    self._warn(index, [number.text for number in numbers])
                    return

    def _warn(self, index: int, numbers: list[str]) -> None:
        term = term_text(self.expression, index)
        self.warnings.append(warning_of("converted_twice", term=term, numbers="; ".join(numbers)))
