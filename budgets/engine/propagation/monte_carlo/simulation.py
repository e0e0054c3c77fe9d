"""One whole simulation: the `monte_carlo` part of a result."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from budgets.engine import limits
from budgets.engine.document.budget import MonteCarlo
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.coverage import Factor
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo import indices
from budgets.engine.propagation.monte_carlo.plan import plan_draws
from budgets.engine.propagation.monte_carlo.runs import run
from budgets.engine.propagation.monte_carlo.trials import Progress, Trials
from budgets.engine.propagation.monte_carlo.validation import validation
from budgets.engine.results.simulation import MonteCarloResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.warning_texts import warning_of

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
) -> tuple[MonteCarloResult, list[ResultWarning]]:
    """`u` and `factor` give the first-order interval that the simulation is to check."""
    if settings.trials != "adaptive" and settings.trials > resources.most_trials:
        raise too_long(resources.most_trials)
    plan = plan_draws(measurement)
    trials = Trials(measurement, plan, resources.threads)
    parts = 2 if settings.indices else 1
    tally, errors, is_settled = run(
        trials, settings, factor.probability, resources.most_trials, resources.share(0, parts).progress
    )
    if not is_settled and resources.most_trials < limits.TRIALS:
        raise too_long(resources.most_trials)
    if tally.finite < 2:
        raise DocumentError.of("not_finite", _("The model had no value in the Monte Carlo trials."), "monte_carlo")
    count = tally.trials
    mean, deviation = tally.moments()
    if not math.isfinite(mean + deviation):
        raise DocumentError.of("not_finite", _("The numbers are too large to calculate with."), "monte_carlo")
    list(trials.each(np.ndarray.sort, tally.tails))
    interval, shortest = tally.intervals_of_sorted_tails()
    gum = validation(measurement.value, u, factor.k, interval, settings.digits)
    figures: MonteCarloResult = {
        "trials": count,
        "seed": settings.seed,
        "sampling": settings.sampling,
        "adaptive": settings.trials == "adaptive",
        "outside_domain": count - tally.finite,
        "probability": factor.probability,
        "mean": mean if plan.heaviest_tail > 1 else None,
        "u": deviation if plan.has_variance else None,
        "interval": interval,
        "interval_errors": errors[2:] if errors else None,
        "shortest": shortest,
        "k": (interval[1] - interval[0]) / 2 / deviation if plan.has_variance and deviation else None,
        "gum_interval": gum["gum_interval"],
        "gum_k": gum["gum_k"],
        "distances": gum["distances"],
        "tolerance": gum["tolerance"],
        "confirms_gum": gum["confirms_gum"],
        "histogram": tally.histogram(),
    }
    warnings = list(plan.warnings)
    if tally.finite < count:
        warnings.append(warning_of("trials_outside_domain", count=count - tally.finite, trials=count))
    if not is_settled:
        warnings.append(warning_of("not_settled", trials=count))
    needed = math.ceil(_TRIALS_IN_TAILS / (1 - factor.probability))
    if count < needed:
        warnings.append(warning_of("few_trials", trials=count, needed=needed))
    if settings.indices:
        figures["indices"] = None
        if plan.has_variance and all(len(source.estimates) == 1 for source in plan.sources):
            points = indices.points_for(count)
            figures["indices"] = indices.sobol_indices(trials, settings.seed, points, resources.share(1, 2).progress)
        else:
            warnings.append(warning_of("no_indices"))
    return figures, warnings
