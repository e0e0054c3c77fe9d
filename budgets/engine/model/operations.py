"""The operators and functions of the formula language, each with its exact derivatives (RI appendix Д).

An operation takes numbers, arrays or dual numbers. Its derivatives are written with operations too,
so derivatives of any order follow from this one table.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

Real: TypeAlias = float | NDArray[np.float64]
Operand: TypeAlias = "Real | Dual"
# What a formula is calculated in: scalars, arrays among scalars, or dual numbers among both. Its result is of the same
# sort. A scalar is NumPy's, because Python's raises an error where NumPy's gives infinity or NaN.
Value = TypeVar("Value", np.float64, np.float64 | NDArray[np.float64], Operand)


class Dual:
    """value + slope·ε, where ε² = 0. Nest one in another for second derivatives."""

    __slots__ = ("slope", "value")
    __array_ufunc__ = None

    def __init__(self, value: Operand, slope: Operand) -> None:
        # Only the code that nests dual numbers knows how deep they go, and so what these two are.
        self.value: Any = value
        self.slope: Any = slope

    def __add__(self, other: Operand) -> "Dual":
        if type(other) is Dual:
            return Dual(self.value + other.value, self.slope + other.slope)
        return Dual(self.value + other, self.slope)

    def __mul__(self, other: Operand) -> "Dual":
        if type(other) is Dual:
            return Dual(self.value * other.value, self.value * other.slope + self.slope * other.value)
        return Dual(self.value * other, self.slope * other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Dual":
        return Dual(-self.value, -self.slope)

    def __sub__(self, other: Operand) -> "Dual":
        if type(other) is Dual:
            return Dual(self.value - other.value, self.slope - other.slope)
        return Dual(self.value - other, self.slope)

    def __rsub__(self, other: Operand) -> "Dual":
        return Dual(other - self.value, -self.slope)

    def __truediv__(self, other: Operand) -> "Dual":
        if type(other) is Dual:
            quotient = self.value / other.value
            return Dual(quotient, (self.slope - quotient * other.slope) / other.value)
        return Dual(self.value / other, self.slope / other)

    def __rtruediv__(self, other: Operand) -> "Dual":
        quotient = other / self.value
        return Dual(quotient, self.slope * (-quotient / self.value))


def _plain(number: Operand) -> Real:
    """The value without its slopes."""
    while isinstance(number, Dual):
        number = number.value
    return number


@dataclass(frozen=True, eq=False)
class Operation:
    """An operator or a function, with its derivative by each argument."""

    name: str
    calculate: Callable[..., Real]
    # Each gives a `Value` of the sort that it is given, which a `Callable` cannot say.
    partials: tuple[Callable[..., Any], ...]
    # Python's own operator, where there is one: dual numbers overload it, and it is the quickest on scalars.
    infix: Callable[..., Operand] | None = None

    @overload
    def __call__(self, *arguments: np.float64) -> np.float64: ...
    @overload
    def __call__(self, *arguments: np.float64 | NDArray[np.float64]) -> np.float64 | NDArray[np.float64]: ...
    @overload
    def __call__(self, *arguments: Operand) -> Operand: ...
    def __call__(self, *arguments: Operand) -> Operand:
        if self.infix:
            return self.infix(*arguments)
        if not any(type(argument) is Dual for argument in arguments):
            return self.calculate(*arguments)
        values = [argument.value if type(argument) is Dual else argument for argument in arguments]
        slopes = [
            partial(*values) * argument.slope
            for partial, argument in zip(self.partials, arguments, strict=True)
            if type(argument) is Dual
        ]
        return Dual(self(*values), sum(slopes[1:], slopes[0]))


def _power_by_base(x: Operand, n: Operand) -> Operand:
    # Without this, the third derivative of x² at 0 would be 0·∞.
    return 0.0 if type(n) is not Dual and n == 0 else n * POWER(x, n - 1)


def _power_by_exponent(x: Operand, n: Operand) -> Operand:
    return 0.0 if _plain(x) == 0 and _plain(n) > 0 else POWER(x, n) * ln(x)


def _real_root(x: Real, n: Real) -> Real:
    odd = np.mod(n, 2) == 1
    return np.where(odd, np.sign(x), 1.0) * np.power(np.where(odd, np.abs(x), x), np.divide(1, n))


def _share_if_greater(a: Operand, b: Operand) -> Real:
    """1, 0, or a half each at a tie, so that the order of the arguments does not matter."""
    return (1 + np.sign(_plain(a) - _plain(b))) / 2


ADD = Operation("+", np.add, (lambda a, b: 1.0, lambda a, b: 1.0), operator.add)
SUBTRACT = Operation("-", np.subtract, (lambda a, b: 1.0, lambda a, b: -1.0), operator.sub)
MULTIPLY = Operation("*", np.multiply, (lambda a, b: b, lambda a, b: a), operator.mul)
DIVIDE = Operation("/", np.divide, (lambda a, b: 1 / b, lambda a, b: -(a / b) / b), operator.truediv)
NEGATE = Operation("neg", np.negative, (lambda a: -1.0,), operator.neg)
POWER: Operation = Operation("^", np.power, (_power_by_base, _power_by_exponent))

# Every spelling, in lower case.
FUNCTIONS: dict[str, Operation] = {}


def _function(spellings: str, calculate: Callable[..., Real], *partials: Callable[..., Operand]) -> Operation:
    names = spellings.split()
    operation = Operation(names[0], calculate, partials)
    FUNCTIONS.update(dict.fromkeys(names, operation))
    return operation


sqrt: Operation = _function("sqrt", np.sqrt, lambda x: 0.5 / sqrt(x))
exp: Operation = _function("exp", np.exp, lambda x: exp(x))
ln = _function("ln", np.log, lambda x: 1 / x)
absolute = _function("abs", np.abs, lambda x: np.sign(_plain(x)))
root: Operation = _function(
    "root", _real_root, lambda x, n: root(x, n) / (n * x), lambda x, n: -root(x, n) * ln(x) / (n * n)
)
_function("lg log10", np.log10, lambda x: 1 / (x * np.log(10)))
_function(
    "log",
    lambda x, a: np.log(x) / np.log(np.where(a > 0, a, np.nan)),
    lambda x, a: 1 / (x * ln(a)),
    lambda x, a: -ln(x) / (a * ln(a) * ln(a)),
)
_function("max", np.maximum, _share_if_greater, lambda a, b: _share_if_greater(b, a))
_function("min", np.minimum, lambda a, b: _share_if_greater(b, a), _share_if_greater)

sin: Operation = _function("sin", np.sin, lambda x: cos(x))
cos: Operation = _function("cos", np.cos, lambda x: -sin(x))
_function("tan tg", np.tan, lambda x: 1 / POWER(cos(x), 2))
_function("cot ctg cotg cotan", lambda x: 1 / np.tan(x), lambda x: -1 / POWER(sin(x), 2))
_function("sec", lambda x: 1 / np.cos(x), lambda x: sin(x) / POWER(cos(x), 2))
_function("csc cosec", lambda x: 1 / np.sin(x), lambda x: -cos(x) / POWER(sin(x), 2))

_function("asin arcsin", np.arcsin, lambda x: 1 / sqrt(1 - x * x))
_function("acos arccos", np.arccos, lambda x: -1 / sqrt(1 - x * x))
_function("atan arctan arctg", np.arctan, lambda x: 1 / (1 + x * x))
# From 0 to π, as Russian texts define it: continuous at 0.
_function("acot arccot arcctg", lambda x: np.arctan2(1, x), lambda x: -1 / (1 + x * x))
_function("asec arcsec", lambda x: np.arccos(1 / x), lambda x: 1 / (absolute(x) * sqrt(x * x - 1)))
_function("acsc arccsc arccosec acosec", lambda x: np.arcsin(1 / x), lambda x: -1 / (absolute(x) * sqrt(x * x - 1)))

sinh: Operation = _function("sinh sh", np.sinh, lambda x: cosh(x))
cosh: Operation = _function("cosh ch", np.cosh, lambda x: sinh(x))
tanh = _function("tanh th", np.tanh, lambda x: 1 / POWER(cosh(x), 2))
_function("coth cth", lambda x: 1 / np.tanh(x), lambda x: -1 / POWER(sinh(x), 2))
_function("sech sch", lambda x: 1 / np.cosh(x), lambda x: -tanh(x) / cosh(x))
_function("csch cosech", lambda x: 1 / np.sinh(x), lambda x: -1 / (tanh(x) * sinh(x)))

_function("asinh arsinh arcsinh arsh arcsh", np.arcsinh, lambda x: 1 / sqrt(x * x + 1))
_function("acosh arcosh arccosh arch arcch", np.arccosh, lambda x: 1 / sqrt(x * x - 1))
_function("atanh artanh arctanh arth", np.arctanh, lambda x: 1 / (1 - x * x))
_function("acoth arcoth arccoth arcth", lambda x: np.arctanh(1 / x), lambda x: 1 / (1 - x * x))
_function("asech arsech arcsech arsch", lambda x: np.arccosh(1 / x), lambda x: -1 / (x * sqrt(1 - x * x)))
_function("acsch arcsch arccsch arcosech", lambda x: np.arcsinh(1 / x), lambda x: -1 / (absolute(x) * sqrt(1 + x * x)))
