"""Our own contenders. They call `evaluate_budget`, with no parsed formula left from an earlier call."""

import numpy as np

from bench.peers import Task, serve
from budgets.engine.document.validation import parse_budget
from budgets.engine.evaluation import evaluate_budget
from budgets.engine.json_data import JsonDict
from budgets.engine.model.parser import parse_expression
from budgets.engine.propagation.measurement import prepare
from budgets.engine.propagation.monte_carlo.plan import plan_draws
from budgets.engine.propagation.monte_carlo.trials import Trials
from budgets.engine.propagation.streams import Stream


def first_order(task: Task) -> list[float]:
    parse_expression.cache_clear()
    return [evaluate_budget(task["document"])["u"]]


def monte_carlo(task: Task) -> list[float]:
    parse_expression.cache_clear()
    settings: JsonDict = {
        "trials": task["trials"],
        "seed": task.get("seed", 1),
        "sampling": task.get("sampling", "random"),
    }
    figures = evaluate_budget({**task["document"], "monte_carlo": settings})["monte_carlo"]
    if figures["u"] is None:
        raise RuntimeError("The simulation gave no u")
    return [figures["u"], *figures["interval"]]


def draws_alone(task: Task) -> list[float]:
    measurement = prepare(parse_budget(task["document"]))
    trials = Trials(measurement, plan_draws(measurement))

    def draw_block(first: int) -> None:
        stream = Stream(1, first)
        out = np.empty(min(trials.block, task["trials"] - first))
        for source in trials.plan.sources:
            source.draw(stream, dict.fromkeys(source.estimates, out))

    list(trials.each(draw_block, range(0, task["trials"], trials.block)))
    return []


if __name__ == "__main__":
    serve({"first order": first_order, "labuncert": monte_carlo, "draws alone": draws_alone})
