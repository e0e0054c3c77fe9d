"""The results of a control sample, in their order (QUAM 7.13)."""

from collections.abc import Sequence

from scipy import special

from budgets.engine.document.fields import Flag, Number, Positive, Series
from budgets.engine.messages import Message as _
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.control_charts import SIGNALS, distance, signals
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.result import SeriesSummary, StudyResult, outcome
from budgets.engine.studies.statistics import SIGNIFICANCE, mean, scale_of, standard_deviation
from budgets.engine.studies.study import Study
from budgets.engine.warning_texts import warning_of

# The chance below which one far result is a gross error.
_GROSS = 0.001


class Control(Study):
    values: Series
    centre: Number | None = None
    sigma: Positive | None = None
    relative: Flag = False

    IS_PRECISION = True


class ControlResult(StudyResult, SeriesSummary):
    """The u of one result, and the chart's centre line and σ."""

    centre: float
    sigma: float
    # By the name of each signal, the results at which it fired, counting from 0.
    signals: dict[str, list[int]]


def calculate(study: Control) -> ControlResult:
    warnings: list[ResultWarning] = []
    values = study.values
    average = mean(values)
    s = standard_deviation(values)
    centre = average if study.centre is None else study.centre
    sigma = study.sigma or s
    distances = [distance(value, centre, sigma) for value in values]
    by_point = signals(values, distances)
    by_name = {name: [index for index, fired in enumerate(by_point) if name in fired] for name in SIGNALS}
    beyond = len(by_name["beyond_3s"])
    if beyond and _is_more_than_chance(beyond, distances):
        warnings.append(warning_of("beyond_action_limits", count=beyond))
    return {
        **outcome(study, average, s / scale_of(average, study.relative), len(values) - 1),
        "n": len(values),
        "mean": average,
        "s": s,
        "centre": centre,
        "sigma": sigma,
        "signals": by_name,
        "warnings": warnings,
    }


def _is_more_than_chance(count: int, distances: Sequence[float]) -> bool:
    """A long series in control has a few results beyond 3σ, so their count is tested; but it has none far beyond."""
    n = len(distances)
    furthest = max(map(abs, distances))
    as_many = special.bdtrc(count - 1, n, 2 * special.ndtr(-3))
    as_far = n * 2 * special.ndtr(-furthest)
    return bool(as_many < SIGNIFICANCE or as_far < _GROSS)


KIND = Kind(
    name="control",
    place=140,
    keys=Control,
    result=ControlResult,
    calculate=calculate,
    to_decide={
        "beyond_action_limits": _(
            "Results beyond the action limits: {count}. That is more, or further, than chance explains. "
            "They are included."
        ),
    },
)
