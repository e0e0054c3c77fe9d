"""Simulated laboratories whose true value is known: the stated interval covers it about as often as it says."""

import math

import numpy as np
import pytest

from budgets.engine.document.validation import parse_budget
from budgets.engine.propagation.coverage import calculated_factor
from budgets.engine.propagation.first_order import propagate
from budgets.engine.propagation.measurement import prepare

LABORATORIES = 600
STANDARDS = np.array([0.1, 0.2, 0.5, 1, 1.5, 2])


def read(rng, symbol, truth, sd, count):
    return {"symbol": symbol, "components": [{"observations": rng.normal(truth, sd, count).tolist()}]}


def within(rng, symbol, truth, half_width):
    component = {"distribution": "rectangular", "half_width": half_width}
    return {"symbol": symbol, "value": truth + rng.uniform(-half_width, half_width), "components": [component]}


def three_readings(rng):
    return "y = a", 10, [read(rng, "a", 10, 0.1, 3)], []


def readings_and_rectangles(rng):
    inputs = [read(rng, "m", 10, 0.1, 4), within(rng, "V", 2, 0.015), within(rng, "P", 1, 0.005)]
    return "y = m*P/V", 5, inputs, []


def one_rectangle(rng):
    return "y = a + b", 11, [within(rng, "a", 10, 1), read(rng, "b", 1, 0.1, 10)], []


def correlated(r, counts):
    """Two means with a stated r. Where the counts are equal, their standard deviations come from the same runs."""

    def laboratory(rng):
        covariance = [[1, r], [r, 1]]
        errors, runs = rng.multivariate_normal([0, 0], covariance), rng.multivariate_normal([0, 0], covariance, 50)
        series = [runs[: counts[0], 0], runs[: counts[1], 1] if counts[0] == counts[1] else runs[-counts[1] :, 1]]
        inputs = [
            {"symbol": symbol, "value": error, "components": [{"distribution": "normal", "u": s, "dof": count - 1}]}
            for symbol, error, s, count in zip(
                "ab", errors.tolist(), (float(np.std(values, ddof=1)) for values in series), counts, strict=True
            )
        ]
        return "y = a + b", 0, inputs, [{"between": ["a", "b"], "r": r}]

    return laboratory


def paired(rng):
    runs = rng.multivariate_normal([5, 2], [[0.01, 0.008], [0.008, 0.01]], 4)
    inputs = [
        {"symbol": s, "components": [{"observations": row.tolist()}]} for s, row in zip("ab", runs.T, strict=True)
    ]
    return "y = a - b", 3, inputs, [{"between": ["a", "b"], "from": "observations"}]


def sample_less_blank(scatter, stock=0.0, **keys):
    def laboratory(rng):
        def signals(x):
            return (0.02 + 0.4 * x + rng.normal(0, scatter(x))).tolist()

        points = np.column_stack([STANDARDS, signals(STANDARDS * rng.normal(1, stock))]).tolist()
        study = {"kind": "calibration", "points": points, **keys}
        inputs = [
            {"symbol": symbol, "components": [{"study": {**study, "signals": signals(np.full(2, level))}}]}
            for symbol, level in (("c", 1.2), ("b", 0.15))
        ]
        return "y = c - b", 1.05, inputs, []

    return laboratory


def steady(x):
    return np.full_like(x, 0.004)


KINDS = {
    "three readings": three_readings,
    "four readings and two rectangles": readings_and_rectangles,
    "one rectangle that dominates": one_rectangle,
    "r = 0.01, from 5 and 30 results": correlated(0.01, (5, 30)),
    "r = 0.5, from 5 and 30 results": correlated(0.5, (5, 30)),
    "r = -0.5, from 5 and 30 results": correlated(-0.5, (5, 30)),
    "r = 0.8, from the same 5 runs": correlated(0.8, (5, 5)),
    "four paired readings": paired,
    "sample less blank": sample_less_blank(steady),
    "sample less blank, weighted": sample_less_blank(lambda x: 0.004 * x, weights="1/x^2"),
    "sample less blank, one stock": sample_less_blank(steady, 0.01, approach="combined", u_x_relative=0.01),
    "sample less blank, known scatter": sample_less_blank(steady, approach="calculated", u_y=0.004),
}


def coverage(laboratory, count):
    rng, covered = np.random.default_rng(1), 0
    for _laboratory in range(count):
        model, truth, inputs, correlations = laboratory(rng)
        head = {"format": "labuncert/1", "kind": "budget", "measurand": {"symbol": "y"}}
        budget = parse_budget({**head, "model": [model], "inputs": inputs, "correlations": correlations})
        first = propagate(measurement := prepare(budget))
        covered += abs(measurement.value - truth) <= calculated_factor(budget.coverage, first).k * first.u
    return covered / count


@pytest.mark.sweep
@pytest.mark.parametrize("kind", KINDS)
def test_the_interval_covers_the_truth(kind):
    stated = 0.9545
    three_errors = 3 * math.sqrt(stated * (1 - stated) / LABORATORIES)
    assert coverage(KINDS[kind], LABORATORIES) == pytest.approx(stated, abs=three_errors)
