"""The contenders that run in the peers' own environment. It imports nothing of labuncert.

Reads a task as JSON: a model's inputs, each with its value and its components as (shape, size), and its equations.
Each contender draws the trials, calculates the model, and finds u and the symmetric coverage interval.
"""

import json
import resource
import sys
import time
from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from budgets.engine.json_data import JsonDict

PROBABILITY = 0.9545
# By symbol: the value, and each component's shape and size.
Inputs = dict[str, tuple[float, list[tuple[str, float]]]]


class Task(TypedDict):
    """One model, in the peers' form and as our document."""

    name: str
    measurand: str
    equations: list[str]
    inputs: Inputs
    document: "JsonDict"
    trials: NotRequired[int]
    seed: NotRequired[int]
    sampling: NotRequired[str]


class Timing(TypedDict):
    """A contender's answer to a task."""

    seconds: float
    # u, and after a simulation the two ends of the interval.
    figures: list[float]
    megabytes: float


def a2(x: SimpleNamespace) -> Any:
    molar_mass = 8 * x.A_C + 5 * x.A_H + 4 * x.A_O + x.A_K
    return 1000 * (x.m_gross - x.m_tare) * x.P * x.rep / (molar_mass * x.V)


def a7(x: SimpleNamespace) -> Any:
    b, b2, x1, x3, x4, y1, z1, z3, z4 = (
        (getattr(x, f"K_{name}") + getattr(x, f"Kbias_{name}")) * getattr(x, f"R_{name}")
        for name in ("b", "b2", "x1", "x3", "x4", "y1", "z1", "z3", "z4")
    )
    masses = x.c_z * x.m_y1 / x.m_x * x.m_z / x.m_y2
    return masses * (y1 - b) / (b - x1) * (b2 - z1) / (y1 - b2) * (x1 + 1 + x3 + x4) / (z1 + 1 + z3 + z4) - x.c_blank


MODELS = {"A2": a2, "A7": a7}


def with_numpy(task: Task) -> list[float]:
    random = np.random.default_rng()
    n = task["trials"]
    draws: dict[str, Callable[[float, float], NDArray[np.float64]]] = {
        "normal": lambda x, u: random.normal(x, u, n),
        "rectangular": lambda x, a: random.uniform(x - a, x + a, n),
        "triangular": lambda x, a: random.triangular(x - a, x, x + a, n),
    }
    inputs = {}
    for symbol, (value, [(shape, size), *others]) in task["inputs"].items():
        inputs[symbol] = sum((draws[other](0, other_size) for other, other_size in others), draws[shape](value, size))
    values = np.sort(MODELS[task["name"]](SimpleNamespace(**inputs)))
    tail = round(n * (1 - PROBABILITY) / 2)
    return [values.std(ddof=1), values[tail], values[-1 - tail]]


def with_metrolopy(task: Task) -> list[float]:
    import metrolopy

    draws: dict[str, Callable[[float, float], Any]] = {
        "normal": metrolopy.gummy,
        "rectangular": lambda x, a: metrolopy.gummy(metrolopy.UniformDist(center=x, half_width=a)),
        "triangular": lambda x, a: metrolopy.gummy(metrolopy.TriangularDist(mode=x, half_width=a)),
    }
    inputs = {}
    for symbol, (value, [(shape, size), *others]) in task["inputs"].items():
        inputs[symbol] = sum((draws[other](0.0, other_size) for other, other_size in others), draws[shape](value, size))
    result = MODELS[task["name"]](SimpleNamespace(**inputs))
    result.p = PROBABILITY
    result.cimethod = "symmetric"
    metrolopy.gummy.simulate([result], n=task["trials"])
    return [result.usim, *result.cisim]


def _suncal_model(task: Task) -> Any:
    import suncal

    model = suncal.Model(*task["equations"])
    for symbol, (value, components) in task["inputs"].items():
        variable = model.var(symbol).measure(value)
        for shape, size in components:
            name = {"rectangular": "uniform"}.get(shape, shape)
            variable.typeb(dist=name, **{"std" if shape == "normal" else "a": size})
    return model


def with_suncal(task: Task) -> list[float]:
    result = _suncal_model(task).monte_carlo(samples=task["trials"])
    interval = result.expand(task["measurand"], conf=PROBABILITY)
    return [result.uncertainty[task["measurand"]], interval.low, interval.high]


def with_suncal_first_order(task: Task) -> list[float]:
    result = _suncal_model(task).calculate_gum()
    result.expand(task["measurand"], conf=PROBABILITY)
    return [result.uncertainty[task["measurand"]]]


CONTENDERS = {
    "NumPy": with_numpy,
    "MetroloPy": with_metrolopy,
    "SUNCAL": with_suncal,
    "SUNCAL first order": with_suncal_first_order,
}


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    try:
        # On Linux, getrusage starts from what the parent held.
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024 / 1e6
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def serve(contenders: Mapping[str, Callable[[Task], list[float]]]) -> None:
    """Answers each line with the seconds that its task took, the figures, and the peak of memory."""
    for line in sys.stdin:
        task = json.loads(line)
        start = time.perf_counter()
        figures = contenders[task["contender"]](task)
        seconds = time.perf_counter() - start
        timing = Timing(seconds=seconds, figures=[float(figure) for figure in figures], megabytes=peak_megabytes())
        print(json.dumps(timing), flush=True)


if __name__ == "__main__":
    serve(CONTENDERS)
