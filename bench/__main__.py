"""Prints each figure beside its goal. docs/benchmarks.md gives the method."""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial

from bench import limits
from bench.contenders import Contender, example, install_peers, race, task_of
from bench.peers import Inputs, Task
from bench.printing import show, verdict
from bench.scale import comparing

MILLION = 10**6
ROUNDS = 7
SEEDS = 60


def check_same_work(name: str, theirs: list[float], ours: list[float]) -> None:
    if any(abs(a - b) > 0.03 * ours[0] for a, b in zip(theirs, ours, strict=True)):
        sys.exit(f"{name} gave {theirs}, and we gave {ours}: the work is not the same.")


def monte_carlo(task: Task) -> None:
    print(f"\nQUAM {task['name']}: 10⁶ trials; medians of {ROUNDS}")
    task = {**task, "trials": MILLION}
    goals = {"NumPy": 2, "MetroloPy": 2, "SUNCAL": 3.5}
    sobol, steadiness = as_steady_as_a_million(task)
    entries = [("labuncert", task), ("draws alone", task), ("labuncert", sobol), *((name, task) for name in goals)]
    ours, floor, quasi, *peers = race(entries, ROUNDS)
    show("labuncert", ours["seconds"])
    show("our draws alone (the floor)", floor["seconds"])
    for (name, goal), peer in zip(goals.items(), peers, strict=True):
        check_same_work(name, peer["figures"], ours["figures"])
        show(name, peer["seconds"], verdict(peer["seconds"] / ours["seconds"], "× ours", at_least=goal))
    check_same_work("Sobol sampling", quasi["figures"], ours["figures"])
    ratio = verdict(peers[-1]["seconds"] / quasi["seconds"], "× as fast as SUNCAL", {"A2": 10, "A7": 50}[task["name"]])
    show(f"Sobol, {sobol['trials']:,} points", quasi["seconds"], ratio)
    print(f"    its ends are as steady as with {steadiness:.1f}·10⁶ random trials")


def as_steady_as_a_million(task: Task) -> tuple[Task, float]:
    """The fewest Sobol points whose interval scatters from seed to seed no more than that of 10⁶ random trials."""
    ours = Contender("labuncert")

    def variance(settings: Task) -> float:
        ends = [ours.ask({**settings, "seed": seed})["figures"][1:] for seed in range(SEEDS)]
        return statistics.fmean(statistics.variance(end) for end in zip(*ends, strict=True))

    random_variance = variance(task)
    sobol: Task = {**task, "sampling": "sobol", "trials": 2**12}
    while (sobol_variance := variance(sobol)) > random_variance:
        sobol["trials"] *= 2
    ours.close()
    return sobol, random_variance / sobol_variance


def first_order(task: Task) -> None:
    print(f"\nQUAM {task['name']}: first-order budget, parsing included; medians of 3")
    ours, theirs = race([("first order", task), ("SUNCAL first order", task)], 3)
    check_same_work("SUNCAL", theirs["figures"], ours["figures"])
    show("labuncert", ours["seconds"])
    show("SUNCAL", theirs["seconds"], verdict(theirs["seconds"] / ours["seconds"], "× ours", at_least=200))


def memory(task: Task) -> None:
    print(f"\nQUAM {task['name']}: memory")
    peers = ["NumPy", "MetroloPy", "SUNCAL"] if task["name"] == "A2" else []
    for name in ("labuncert", *peers):
        contender = Contender(name)
        idle = contender.ask({**task, "trials": 1000})["megabytes"]
        added = contender.ask({**task, "trials": 10 * MILLION})["megabytes"] - idle
        is_ours = name == "labuncert"
        print(f"  {name}, 10⁷ trials, above idle:", verdict(added, "MB", at_most=150) if is_ours else f"{added:.0f} MB")
        if is_ours:
            peak = contender.ask({**task, "trials": 100 * MILLION})["megabytes"]
            print("  labuncert, 10⁸ trials, whole process:", verdict(peak, "MB", at_most=1000))
        contender.close()


def product_of(count: int) -> Task:
    shapes = ("normal", "rectangular", "triangular")
    inputs: Inputs = {f"x{index}": (1.0, [(shapes[index % 3], 0.001)]) for index in range(count)}
    return {**task_of("product", ["y = " + "*".join(inputs)], inputs), "trials": MILLION}


def scaling(tasks: list[Task]) -> None:
    print("\nTen times the work; medians of 5")
    pairs: dict[str, list[Task]] = {
        f"{task['name']}: 10⁷ trials against 10⁶": [{**task, "trials": MILLION}, {**task, "trials": 10 * MILLION}]
        for task in tasks
    }
    pairs["500 inputs against 50"] = [product_of(50), product_of(500)]
    for label, pair in pairs.items():
        small, large = race([("labuncert", task) for task in pair], 5)
        show(label, large["seconds"], verdict(large["seconds"] / small["seconds"], "× the time", at_most=12))


def engine() -> None:
    install_peers()
    examples = [example("A2"), example("A7")]
    for task in examples:
        monte_carlo(task)
    first_order(examples[1])
    scaling(examples)
    for task in examples:
        memory(task)


def with_a_register(module: str) -> None:
    """In a process and a data folder of its own."""
    with tempfile.TemporaryDirectory() as folder:
        others = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
        subprocess.run([sys.executable, "-m", module], env=others | {"LABUNCERT_DATA": folder}, check=True)  # noqa: S603


PARTS: dict[str, Callable[[], None]] = {
    "engine": engine,
    **{name: partial(with_a_register, f"bench.{name}") for name in ("reports", "statements", "editor")},
    "limits": limits.main,
    "scale": comparing.main,
}
if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no part {', '.join(unknown)}. Choose from: {', '.join(PARTS)}")
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}", flush=True)
for name in sys.argv[1:] or PARTS:
    PARTS[name]()
