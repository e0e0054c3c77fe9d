"""A checked expression as a spreadsheet's formula. It is made of cell addresses and numbers, never of typed text."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from budgets.engine.model.expression import Expression

# Keeps a formula inside Excel's 8,192 characters and 64 levels of functions.
_MOST_WEIGHT = 90
_SUM, _PRODUCT, _ATOM = range(3)
_BINDINGS = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT}
# Only functions that every spreadsheet has. Any other is its own name in capitals.
_FUNCTIONS = {
    "neg": "(-({0}))",
    "^": "POWER({0},{1})",
    "root": "IF(MOD({1},2)=1,SIGN({0})*POWER(ABS({0}),1/({1})),POWER({0},1/({1})))",
    "lg": "LOG10({0})",
    "cot": "(1/TAN({0}))",
    "sec": "(1/COS({0}))",
    "csc": "(1/SIN({0}))",
    "acot": "ATAN2({0},1)",
    "asec": "ACOS(1/({0}))",
    "acsc": "ASIN(1/({0}))",
    "coth": "(1/TANH({0}))",
    "sech": "(1/COSH({0}))",
    "csch": "(1/SINH({0}))",
    "acoth": "ATANH(1/({0}))",
    "asech": "ACOSH(1/({0}))",
    "acsch": "ASINH(1/({0}))",
}


class Term(NamedTuple):
    """A formula or an address, and what it comes to: a viewer that does not calculate shows that."""

    text: str
    value: float
    binding: int = _ATOM
    # Counts its operands and functions. Not its letters, which differ from column to column.
    weight: int = 1

    def held(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


PI = Term("PI()", math.pi)


def number(value: float) -> Term:
    text = repr(float(value)).removesuffix(".0").upper()
    return Term(f"({text})" if value < 0 else text, value)


def formula_of(expression: Expression, cells: Mapping[str, Term], set_aside: Callable[[Term], Term]) -> Term:
    """`set_aside` gives a cell of its own to a part that has grown too long."""
    terms: list[Term] = []
    for step in expression.steps:
        if not step.operation:
            terms.append(cells.get(step.text, PI) if step.number is None else number(step.number))
            continue
        name = step.operation.name
        arguments = [terms[index] for index in step.arguments]
        value = float(step.operation(*(np.float64(argument.value) for argument in arguments)))
        weight = sum(argument.weight for argument in arguments)
        if (binding := _BINDINGS.get(name)) is not None:
            term = Term(arguments[0].held(binding) + name + arguments[1].held(binding + 1), value, binding, weight)
        else:
            pattern = _FUNCTIONS.get(name) or f"{name.upper()}({','.join(['{}'] * len(arguments))})"
            # The formula of a root repeats its arguments.
            repeats = 4 if name == "root" else 1
            term = Term(pattern.format(*(argument.text for argument in arguments)), value, _ATOM, weight * repeats + 2)
        terms.append(set_aside(term) if term.weight > _MOST_WEIGHT else term)
    return terms[-1]
