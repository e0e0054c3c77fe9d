"""Our own contenders. They call `evaluate`, as a worker does, with no parsed formula left from an earlier call."""

import numpy as np

from bench.peers import Task, serve
from budgets.engine import evaluate
from budgets.engine.document.validation import parse_budget
from budgets.engine.model.parser import parse_expression
from budgets.engine.propagation.measurement import prepare
from budgets.engine.propagation.monte_carlo.plan import plan_draws
from budgets.engine.propagation.monte_carlo.trials import Trials
from budgets.engine.propagation.streams import Stream


def first_order(task: Task) -> list[float]:
    parse_expression.cache_clear()
    return [evaluate(task["document"])["u"]]


def monte_carlo(task: Task) -> list[float]:
    parse_expression.cache_clear()
    settings = {"trials": task["trials"], "seed": task.get("seed", 1), "sampling": task.get("sampling", "random")}
    figures = evaluate({**task["document"], "monte_carlo": settings})["monte_carlo"]
    return [figures["u"], *figures["interval"]]


def draws_alone(task: Task) -> list[float]:
    measurement = prepare(parse_budget(task["document"]))
    trials = Trials(measurement, plan_draws(measurement))

    def draw_block(first: int) -> None:
        stream, out = Stream(1, first), np.empty(min(trials.block, task["trials"] - first))
        for source in trials.plan.sources:
            source.draw(stream, dict.fromkeys(source.estimates, out))

    list(trials.each(draw_block, range(0, task["trials"], trials.block)))
    return []


if __name__ == "__main__":
    serve({"first order": first_order, "labuncert": monte_carlo, "draws alone": draws_alone})
