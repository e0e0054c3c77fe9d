"""One whole simulation: the `monte_carlo` part of a result."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from budgets.engine import limits
from budgets.engine.document.budget import MonteCarlo
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.coverage import Factor
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo import adaptive, indices, summary
from budgets.engine.propagation.monte_carlo.adaptive import Run
from budgets.engine.propagation.monte_carlo.plan import plan_draws
from budgets.engine.propagation.monte_carlo.sobol import at_sobol_points
from budgets.engine.propagation.monte_carlo.trials import Progress, Trials
from budgets.engine.warning_texts import Caution, caution

# With fewer random trials than this outside the interval, its ends move by several per cent from seed to seed.
_TRIALS_IN_TAILS = 400


@dataclass(frozen=True)
class Resources:
    """What the caller lends a simulation. None of it changes the figures."""

    progress: Progress | None = None
    threads: int | None = None
    # More trials than this are refused.
    most_trials: int = limits.TRIALS

    def share(self, part: int, parts: int) -> Self:
        """For one of several equal parts of the work."""
        whole = self.progress
        return replace(self, progress=lambda done: whole((part + done) / parts)) if whole else self


def work_per_trial(measurement: Measurement) -> int:
    """Components to draw and operations to calculate."""
    operations = sum(bool(step.operation) for _symbol, item in measurement.model.chain for step in item.steps)
    return max(operations + sum(map(len, measurement.standards)), 1)


def too_long(most: int) -> DocumentError:
    message = _("At most {most} trials of this model are run at once. Submit it as a budget for more.", most=most)
    return DocumentError.of("limit", message, "monte_carlo.trials")


def simulate(
    measurement: Measurement, settings: MonteCarlo, u: float, factor: Factor, resources: Resources
) -> tuple[dict[str, Any], list[Caution]]:
    """`u` and `factor` give the first-order interval that the simulation is to check."""
    plan = plan_draws(measurement)
    trials, parts = Trials(measurement, plan, resources.threads), 1 + settings.indices
    run = _run(trials, settings, factor.probability, resources.share(0, parts))
    count, ordered = len(run.values), summary.sorted_finite(run.values)
    if len(ordered) < 2:
        raise DocumentError.of("not_finite", _("The model had no value in the Monte Carlo trials."), "monte_carlo")
    mean, deviation = summary.moments(ordered)
    interval = summary.symmetric_interval(ordered, factor.probability)
    figures = {
        "trials": count,
        "seed": settings.seed,
        "sampling": settings.sampling,
        "adaptive": settings.trials == "adaptive",
        "outside_domain": count - len(ordered),
        "probability": factor.probability,
        "mean": mean if plan.heaviest_tail > 1 else None,
        "u": deviation if plan.has_variance else None,
        "interval": interval,
        "interval_errors": run.errors[2:] if run.errors else None,
        "shortest": summary.shortest_interval(ordered, factor.probability),
        "k": (interval[1] - interval[0]) / 2 / deviation if plan.has_variance and deviation else None,
        **summary.validation(measurement.value, u, factor.k, interval, settings.digits),
        "histogram": summary.histogram(ordered, interval),
    }
    warnings = list(plan.warnings)
    if len(ordered) < count:
        warnings.append(caution("trials_outside_domain", count=count - len(ordered), trials=count))
    if not run.is_settled:
        warnings.append(caution("not_settled", trials=count))
    if count < (needed := math.ceil(_TRIALS_IN_TAILS / (1 - factor.probability))):
        warnings.append(caution("few_trials", trials=count, needed=needed))
    if settings.indices:
        figures["indices"] = None
        if plan.has_variance and all(len(source.estimates) == 1 for source in plan.sources):
            points = indices.points_for(count)
            figures["indices"] = indices.sobol_indices(trials, settings.seed, points, resources.share(1, 2).progress)
        else:
            warnings.append(caution("no_indices"))
    return figures, warnings


def _run(trials: Trials, settings: MonteCarlo, probability: float, resources: Resources) -> Run:
    most, sobol = resources.most_trials, settings.sampling == "sobol"
    if settings.trials == "adaptive":
        run = adaptive.run_adaptively(
            trials, settings.seed, probability, settings.digits, most, sobol, resources.progress
        )
        if not run.is_settled and most < limits.TRIALS:
            raise too_long(most)
        return run
    if settings.trials > most:
        raise too_long(most)
    values = np.empty(settings.trials)
    if not sobol:
        trials.at_random(settings.seed, values, progress=resources.progress)
        return Run(values)
    scrambles = at_sobol_points(trials, settings.seed, values, resources.progress)
    return Run(values, adaptive.standard_errors(adaptive.batch_figures(scrambles, probability)))
