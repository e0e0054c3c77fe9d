"""A scratch register for benchmarks, and a timer."""

import os
import statistics
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

import django
from django.core.management import call_command

T = TypeVar("T")


def start() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "labuncert.settings"
    django.setup()
    call_command("migrate", verbosity=0)


def medians(tasks: Sequence[Callable[[], T]], rounds: int) -> list[float]:
    """In seconds. They take turns, after a round that warms up."""

    def timed(task: Callable[[], T]) -> float:
        begun = time.perf_counter()
        task()
        return time.perf_counter() - begun

    times = [[timed(task) for task in tasks] for _round in range(rounds + 1)]
    return [statistics.median(seconds) for seconds in zip(*times[1:], strict=True)]
