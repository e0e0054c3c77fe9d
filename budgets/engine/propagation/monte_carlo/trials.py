"""Running the trials, a block at a time, on several threads."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo.plan import Plan
from budgets.engine.propagation.monte_carlo.program import Fill, Program
from budgets.engine.propagation.monte_carlo.sources import Source
from budgets.engine.propagation.shapes import Array
from budgets.engine.propagation.streams import Stream

# Called with the share of the work that is done; whatever it raises stops the run.
Progress = Callable[[float], None]

# Long enough that threads seldom wait for Python's lock, and short enough to stay in the cache.
_LONGEST_BLOCK = 65_536
_SHORTEST_BLOCK = 4_096
_BUFFER_BYTES = 16 * 2**20
_MOST_THREADS = 4


def default_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_THREADS)


class Trials:
    """Calculates the model on blocks of trials. The figures never depend on the count of threads."""

    def __init__(self, measurement: Measurement, plan: Plan, threads: int | None = None) -> None:
        self.measurement, self.plan = measurement, plan
        self.threads = threads or default_threads()
        self.program = Program(measurement, plan.sources)
        self.block = _LONGEST_BLOCK
        while self.block > _SHORTEST_BLOCK and 8 * self.block * self.program.slots > _BUFFER_BYTES:
            self.block //= 2
        self._own = threading.local()

    def calculate(self, fill: Fill, out: Array) -> None:
        if not hasattr(self._own, "buffers") or self._own.buffers.shape[1] < len(out):
            self._own.buffers = np.empty((self.program.slots, len(out)))
        self.program.run(fill, self._own.buffers, out)

    def each(self, task: Callable[[Any], Any], items: Sequence[Any], progress: Progress | None = None) -> list[Any]:
        """What the task gives for each item, in order."""

        def quietly(item: Any) -> Any:
            with np.errstate(all="ignore"):
                return task(item)

        outcomes = []
        pool = ThreadPoolExecutor(self.threads)
        try:
            for outcome in (pool.map if self.threads > 1 and len(items) > 1 else map)(quietly, items):
                outcomes.append(outcome)
                if progress:
                    progress(len(outcomes) / len(items))
        finally:
            pool.shutdown(cancel_futures=True)
        return outcomes

    def at_random(self, seed: int, values: Array, start: int = 0, progress: Progress | None = None) -> None:
        """Fills `values` from `start` on, which is a whole number of blocks."""

        def run_block(first: int) -> None:
            stream = Stream(seed, first // self.block)

            def fill(source: Source, out: Any) -> None:
                source.draw(stream, out)

            self.calculate(fill, values[first : first + self.block])

        self.each(run_block, range(start, len(values), self.block), progress)
