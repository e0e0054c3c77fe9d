"""Running the trials, a block at a time, on several threads."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo.plan import Plan
from budgets.engine.propagation.monte_carlo.program import Fill, Program
from budgets.engine.propagation.shapes import Array
from budgets.engine.propagation.streams import Stream

Item = TypeVar("Item")
T = TypeVar("T")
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
        self._per_thread = threading.local()

    def calculate(self, fill: Fill, count: int) -> Array:
        """The measurand in each trial, in a buffer that this thread's next call overwrites."""
        if not hasattr(self._per_thread, "buffers") or self._per_thread.buffers.shape[1] < count:
            self._per_thread.buffers = np.empty((self.program.slots + 1, count))
        out = self._per_thread.buffers[0, :count]
        self.program.run(fill, self._per_thread.buffers[1:], out)
        return out

    def at_random(self, stream: Stream, count: int) -> Array:
        return self.calculate(lambda source, out: source.draw(stream, out), count)

    def each(self, task: Callable[[Item], T], items: Sequence[Item], progress: Progress | None = None) -> Iterator[T]:
        """What the task gives for each item, in order. Work runs only a little ahead of the caller."""

        def quietly(item: Item) -> T:
            with np.errstate(all="ignore"):
                return task(item)

        def in_threads(pool: ThreadPoolExecutor) -> Iterator[T]:
            running: deque[Future[T]] = deque()
            for item in items:
                running.append(pool.submit(quietly, item))
                if len(running) > 2 * self.threads:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()

        with ThreadPoolExecutor(self.threads) as pool:
            outcomes = in_threads(pool) if min(self.threads, len(items)) > 1 else map(task, items)
            for done, outcome in enumerate(outcomes, 1):
                if progress:
                    progress(done / len(items))
                yield outcome
