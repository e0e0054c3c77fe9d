"""Running the trials, a block at a time."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import SFC64, Generator, SeedSequence

from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo.plan import Plan
from budgets.engine.propagation.monte_carlo.quantiles import look_up
from budgets.engine.propagation.shapes import Array
from budgets.engine.propagation.variables import Variable

BLOCK = 16_384
# Called with the share of the trials that is done; whatever it raises stops the run.
Progress = Callable[[float], None]


def run_trials(measurement: Measurement, plan: Plan, trials: int, seed: int, progress: Progress | None) -> Array:
    """The measurand in each trial; NaN where the model has no finite value."""
    values = np.empty(trials)
    for block, start in enumerate(range(0, trials, BLOCK)):
        random = Generator(SFC64(SeedSequence(seed, spawn_key=(block,))))
        part = values[start : start + BLOCK]
        part[:] = measurement.model.value(_draw_inputs(measurement, plan, random, len(part)))
        part[np.isinf(part)] = np.nan
        if progress:
            progress((start + len(part)) / trials)
    return values


def _draw_inputs(measurement: Measurement, plan: Plan, random: Generator, count: int) -> dict[str, Any]:
    inputs: list[Any] = [np.float64(value) for value in measurement.estimates.values()]

    def add(variable: Variable, draws: Array) -> None:
        for index, load in variable.loads.items():
            inputs[index] = inputs[index] + load * draws

    for variable in plan.independent:
        add(variable, variable.shape.draw(random, count))
    for joint in plan.joint:
        rows = joint.root @ random.standard_normal((len(joint.root), count))
        if math.isfinite(joint.dof):
            rows /= np.sqrt(random.chisquare(joint.dof, count) / joint.dof)
        for variable, draws in zip(joint.variables, rows, strict=True):
            add(variable, draws)
    for copula in plan.copulas:
        rows = copula.root @ random.standard_normal((len(copula.root), count))
        for index, table, scores in zip(copula.inputs, copula.tables, rows, strict=True):
            inputs[index] = inputs[index] + look_up(table, scores)
    return dict(zip(measurement.estimates, inputs, strict=True))
