"""Random budgets with a scope, and what each truly gives at a result: the budget itself, built at that result."""

import random
from typing import NamedTuple

from budgets.engine import evaluate
from tests.documents import budget, normal, quantity, rectangular

RULES = [{}, {"k": 2}, {"rule": "student", "probability": 0.95}, {"probability": 0.99}, {"rule": "monte_carlo"}]
WAYS = ["constant", "relative", "level", "ranges", "model", "recalculate"]
RUN = {"trials": 2**15, "sampling": "sobol"}


class Made(NamedTuple):
    document: dict
    # The result for each unit of `c`.
    slope: float
    low: float
    high: float

    def built_at(self, x):
        """With no scope and no points."""
        first, *others = self.document["inputs"]
        keys = {key: value for key, value in self.document.items() if key not in ("scope", "points")}
        return evaluate({**keys, "inputs": [{**first, "value": x / self.slope}, *others], "monte_carlo": self._run})

    @property
    def _run(self):
        return RUN if self.document["coverage"].get("rule") == "monte_carlo" else None

    def levels(self, count):
        return [self.low, *(self.low * (self.high / self.low) ** (step / count) for step in range(1, count)), self.high]


def sides(result):
    """From the value to each end of its interval, with the CMC."""
    low, high = result.get("interval") or (result["value"] - result["expanded"], result["value"] + result["expanded"])
    return [max(side, result.get("cmc") or 0) for side in (result["value"] - low, high - result["value"])]


def made_up(seed):
    """Each way meets each rule in any thirty seeds that follow one another."""
    draws = random.Random(seed)
    way, coverage = WAYS[seed % 6], RULES[seed % 5]
    low = draws.choice([0.05, 0.1, 2])
    high, is_converted = low * draws.choice([2, 20, 300]), draws.random() < 0.3
    treatment = draws.choice([None, "correct", "report", "include"])
    slope = 2 * (1e-3 if is_converted else 1) / (0.8 if treatment == "correct" else 1)
    absolute = low / slope * draws.uniform(0.01, 0.2)
    reading = draws.choice([normal(absolute), normal(absolute, dof=4), rectangular(absolute)])
    recovery = {"study": {"kind": "recovery", "mean": 0.8, "s": 0.03, "n": 12}, "bias": {"treatment": treatment}}
    level = low * (high / low) ** draws.random()
    inputs = [
        quantity("c", level / slope, reading, unit="мкг/л" if is_converted else "мг/л"),
        quantity("e", 0, normal(draws.choice([0.02, 0.05, 0.2]))),
        quantity("R", None, recovery) if treatment else quantity("R", 1),
    ]
    middle = float(f"{(low * high) ** 0.5:.3g}")
    has_points = way in ("level", "ranges") or draws.random() < 0.5
    points = [{"label": str(x), "inputs": {"c": {"value": x / slope}}} for x in (low, middle, high)] * has_points
    scope = {"apply": way, "range": [low, high], "reading" if way == "model" else "varies": "c"}
    if way == "ranges":
        scope["ranges"] = [
            {"range": [low, middle], "point": str(middle)},
            {"range": [middle, high], "point": str(high), "apply": "relative"},
        ]
    keys = {"cmc": {"expanded": low * draws.uniform(0.1, 1)}} if draws.random() < 0.4 else {}
    keys |= {"units": "convert" if is_converted else "labels", "measurand": {"symbol": "y", "unit": "мг/л"}}
    document = budget(
        "y = 2*c*exp(e)/R", *inputs, points=points, scope=scope, coverage=coverage, monte_carlo=RUN, **keys
    )
    return Made(document, slope, low, high)
