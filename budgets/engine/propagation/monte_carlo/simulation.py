"""One whole simulation: the `monte_carlo` part of a result."""

import math
from typing import Any

from budgets.engine.document.budget import MonteCarlo
from budgets.engine.propagation.coverage import Factor
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo import summary
from budgets.engine.propagation.monte_carlo.plan import plan_draws
from budgets.engine.propagation.monte_carlo.trials import Progress, run_trials
from budgets.engine.warning_texts import Caution, caution

# With fewer trials than this outside the interval, its ends move by several per cent from seed to seed.
_TRIALS_IN_TAILS = 400


def work_per_trial(measurement: Measurement) -> int:
    """Components to draw and operations to calculate."""
    operations = sum(bool(step.operation) for _symbol, item in measurement.model.chain for step in item.steps)
    return operations + sum(map(len, measurement.standards))


def simulate(
    measurement: Measurement, settings: MonteCarlo, u: float, factor: Factor, progress: Progress | None
) -> tuple[dict[str, Any], list[Caution]]:
    """`u` and `factor` give the first-order interval that the simulation is to check."""
    plan = plan_draws(measurement)
    trials = settings.trials
    ordered = summary.sorted_finite(run_trials(measurement, plan, trials, settings.seed, progress))
    mean, deviation = summary.moments(ordered)
    interval = summary.symmetric_interval(ordered, factor.probability)
    has_variance = plan.heaviest_tail > 2
    figures = {
        "trials": trials,
        "seed": settings.seed,
        "outside_domain": trials - len(ordered),
        "probability": factor.probability,
        "mean": mean if plan.heaviest_tail > 1 else None,
        "u": deviation if has_variance else None,
        "interval": interval,
        "shortest": summary.shortest_interval(ordered, factor.probability),
        "k": (interval[1] - interval[0]) / 2 / deviation if has_variance and deviation else None,
        **summary.validation(measurement.value, u, factor.k, interval, settings.digits),
        "histogram": summary.histogram(ordered, interval),
    }
    warnings = list(plan.warnings)
    if len(ordered) < trials:
        warnings.append(caution("trials_outside_domain", count=trials - len(ordered), trials=trials))
    if trials < (needed := math.ceil(_TRIALS_IN_TAILS / (1 - factor.probability))):
        warnings.append(caution("few_trials", trials=trials, needed=needed))
    return figures, warnings
