"""The model as a list of array operations on a few reused buffers.

An input is drawn just before its first use, and a buffer is taken again after its last, so the
work stays in the processor's cache however many inputs there are.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import final

import numpy as np

from budgets.engine.model.operations import Operation
from budgets.engine.model.parser import CONSTANTS
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo.sources import Source
from budgets.engine.propagation.shapes import Array

# Writes the values of a source's inputs into these arrays, which are keyed by the index of the input.
Fill = Callable[[Source, Mapping[int, Array]], None]


@final
@dataclass(eq=False)
class _Value:
    """An array in the calculation; `slot` is its buffer."""

    slot: int = -1


# What an operation takes: an array, or a constant that is the same in every trial.
_Operand = _Value | np.float64


@dataclass(frozen=True)
class _Draw:
    source: Source
    results: dict[int, _Value]


@dataclass(frozen=True)
class _Apply:
    operation: Operation
    arguments: list[_Operand]
    result: _Value


class Program:
    def __init__(self, measurement: Measurement, sources: list[Source]) -> None:
        self._instructions: list[_Draw | _Apply] = []
        self._result = self._translate(measurement, sources)
        self.slots = self._allot_buffers()

    def run(self, fill: Fill, buffers: Array, out: Array) -> None:
        """`buffers` has a row for each slot, at least as long as `out`."""
        rows = list(buffers[:, : len(out)])
        for step in self._instructions:
            if type(step) is _Draw:
                fill(step.source, {index: rows[value.slot] for index, value in step.results.items()})
            elif type(step) is _Apply:
                arguments = [rows[item.slot] if type(item) is _Value else item for item in step.arguments]
                if isinstance(step.operation.calculate, np.ufunc):
                    step.operation.calculate(*arguments, out=rows[step.result.slot])
                else:
                    rows[step.result.slot][:] = step.operation.calculate(*arguments)
        out[:] = rows[self._result.slot] if type(self._result) is _Value else self._result

    def _translate(self, measurement: Measurement, sources: list[Source]) -> _Operand:
        symbols = list(measurement.estimates)
        undrawn = {symbols[index]: source for source in sources for index in source.estimates}
        known: dict[str, _Operand] = {**CONSTANTS, **{name: np.float64(x) for name, x in measurement.estimates.items()}}

        def value_of(symbol: str) -> _Operand:
            if source := undrawn.get(symbol):
                draw = _Draw(source, {index: _Value() for index in source.estimates})
                self._instructions.append(draw)
                for index, value in draw.results.items():
                    known[symbols[index]] = value
                    del undrawn[symbols[index]]
            return known[symbol]

        for symbol, expression in measurement.model.chain:
            trace: list[_Operand] = []
            for step in expression.steps:
                arguments = [trace[index] for index in step.arguments]
                constants = [argument for argument in arguments if not isinstance(argument, _Value)]
                if step.operation is None:
                    trace.append(value_of(step.text) if step.number is None else step.number)
                elif len(constants) < len(arguments):
                    result = _Value()
                    trace.append(result)
                    self._instructions.append(_Apply(step.operation, arguments, result))
                else:
                    trace.append(step.operation(*constants))
            known[symbol] = trace[-1]
        return known[measurement.model.measurand]

    def _allot_buffers(self) -> int:
        applies = [step for step in self._instructions if isinstance(step, _Apply)]
        uses = Counter(item for step in applies for item in step.arguments if type(item) is _Value)
        if type(self._result) is _Value:
            uses[self._result] += 1
        free: list[int] = []
        slots = 0
        for step in self._instructions:
            for argument in step.arguments if isinstance(step, _Apply) else ():
                if type(argument) is _Value:
                    uses[argument] -= 1
                    if not uses[argument]:
                        free.append(argument.slot)
            for value in [step.result] if isinstance(step, _Apply) else step.results.values():
                if free:
                    value.slot = free.pop()
                else:
                    value.slot = slots
                    slots += 1
        return slots
