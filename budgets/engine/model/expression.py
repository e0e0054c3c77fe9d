"""A checked expression, and its value and derivatives.

The tree is held as a list with every step after its arguments, so nothing that walks it recurses.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from budgets.engine.model.operations import Operation, Value


class Step(NamedTuple):
    """An operation on earlier steps, a number, or (with neither) the symbol in `text`."""

    text: str
    operation: Operation | None = None
    arguments: tuple[int, ...] = ()
    number: np.float64 | None = None

    @property
    def is_symbol(self) -> bool:
        return self.operation is None and self.number is None


@dataclass(frozen=True, eq=False)
class Expression:
    steps: tuple[Step, ...]

    @cached_property
    def symbols(self) -> tuple[str, ...]:
        """In order of first use."""
        return tuple(dict.fromkeys(step.text for step in self.steps if step.is_symbol))

    def trace(self, values: Mapping[str, Value]) -> list[Value]:
        """The value of every step; the last is that of the expression."""
        trace: list[Value] = []
        for text, operation, arguments, number in self.steps:
            if operation:
                trace.append(operation(*[trace[index] for index in arguments]))
            else:
                trace.append(values[text] if number is None else number)
        return trace

    def partials(self, trace: list[Value]) -> dict[str, Value]:
        """The exact derivative by each symbol: the chain rule, from the last step back to the first."""
        # The last step's derivative by itself is 1. Each other's is replaced before it is read.
        by_step: list[Value] = [np.float64(1)] * len(trace)
        by_symbol: dict[str, Value] = {}
        for (text, operation, arguments, number), index in zip(self.steps[::-1], range(len(trace))[::-1], strict=True):
            outer = by_step[index]
            if operation:
                values = [trace[argument] for argument in arguments]
                for partial, argument in zip(operation.partials, arguments, strict=True):
                    if self.steps[argument].number is None:
                        by_step[argument] = outer * partial(*values)
            elif number is None:
                by_symbol[text] = by_symbol[text] + outer if text in by_symbol else outer
        return by_symbol
