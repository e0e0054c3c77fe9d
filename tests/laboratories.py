"""Simulated laboratories. Each has its studies, and one routine result on a sample whose true value is known."""

from typing import NamedTuple

import numpy as np

from tests.documents import study

TRUE_VALUE = 50.0
# Within-laboratory reproducibility, as a fraction.
PRECISION = 0.02


class Laboratory(NamedTuple):
    result: float
    studies: list
    scale: str = "relative"
    treatment: str = "include"


def measure(random, true_values):
    return (np.asarray(true_values) * random.normal(1, PRECISION, np.shape(true_values))).tolist()


def control(random):
    return study("control", values=measure(random, [80] * 30), relative=True)


def with_reference_material(random, treatment):
    recovery, certified = random.normal(1, 0.04), random.normal(30, 0.3)
    values = measure(random, [30 * recovery] * 10)
    material = study("reference_material", values=values, certified=certified, u_certified=0.3, relative=True)
    return Laboratory(measure(random, TRUE_VALUE * recovery), [control(random), material], treatment=treatment)


def corrected_by_reference_material(random):
    return with_reference_material(random, "correct")


def nordtest_by_reference_material(random):
    return with_reference_material(random, "include")


def nordtest_by_rounds(random):
    """The bias has a steady part, and a part that changes with the material."""
    levels, recoveries = random.uniform(10, 100, 6), random.normal(random.normal(1, 0.02), 0.03, 7)
    results, assigned = measure(random, levels * recoveries[1:]), (levels * random.normal(1, 0.01, 6)).tolist()
    rounds = [{"result": x, "assigned": a, "u_assigned": 0.01 * a} for x, a in zip(results, assigned, strict=True)]
    studies = [control(random), study("proficiency", rounds=rounds)]
    return Laboratory(measure(random, TRUE_VALUE * recoveries[0]), studies)


def nordtest_by_rounds_about_zero(random):
    levels, biases = np.linspace(-20, 30, 6), random.normal(random.normal(0, 0.5), 0.8, 7)
    results = (levels + biases[1:] + random.normal(0, 0.5, 6)).tolist()
    rounds = [{"result": x, "assigned": a} for x, a in zip(results, levels.tolist(), strict=True)]
    studies = [study("control", values=random.normal(1, 0.5, 30).tolist()), study("proficiency", rounds=rounds)]
    return Laboratory(TRUE_VALUE + biases[0] + random.normal(0, 0.5), studies, "absolute")


def with_recoveries_by_matrix(random, treatment):
    recoveries = random.normal(0.97, 0.06, 9)
    spiked = study("recovery", values=measure(random, recoveries[1:]), estimate="rms")
    return Laboratory(measure(random, TRUE_VALUE * recoveries[0]), [control(random), spiked], treatment=treatment)


def nordtest_by_recoveries(random):
    return with_recoveries_by_matrix(random, "include")


def corrected_by_recoveries_of_many_matrices(random):
    return with_recoveries_by_matrix(random, "correct")


def corrected_by_recoveries_of_one_matrix(random):
    studies = [control(random), study("recovery", values=measure(random, [0.85] * 8))]
    return Laboratory(measure(random, TRUE_VALUE * 0.85), studies, treatment="correct")


def with_pairs(random, count, order):
    pairs = map(order, measure(random, random.uniform(10, 100, (count, 1)).repeat(2, axis=1)))
    return Laboratory(measure(random, TRUE_VALUE), [study("duplicates", pairs=list(pairs), relative=True)])


def duplicates(random):
    return with_pairs(random, 8, list)


def duplicates_smaller_first(random):
    return with_pairs(random, 8, sorted)


def days_in_triplicate(random):
    days = random.normal(80, 1.5, (8, 1)) + random.normal(0, 1, (8, 3))
    result = TRUE_VALUE + random.normal(0, 1.5) + random.normal(0, 1)
    return Laboratory(result, [study("anova", groups=days.tolist())], "absolute")


def with_sampling(random, estimate):
    samples = random.normal(50, 10, (8, 1, 1)) + random.normal(0, 2, (8, 2, 1))
    targets = study("sampling", targets=(samples + random.normal(0, 1, (8, 2, 2))).tolist(), estimate=estimate)
    return Laboratory(TRUE_VALUE + random.normal(0, 2) + random.normal(0, 1), [targets], "absolute")


def classical_sampling(random):
    return with_sampling(random, "classical")


def robust_sampling(random):
    return with_sampling(random, "robust")


LABORATORIES = [
    corrected_by_reference_material,
    nordtest_by_reference_material,
    nordtest_by_rounds,
    nordtest_by_rounds_about_zero,
    nordtest_by_recoveries,
    corrected_by_recoveries_of_many_matrices,
    corrected_by_recoveries_of_one_matrix,
    duplicates,
    duplicates_smaller_first,
    days_in_triplicate,
    classical_sampling,
    robust_sampling,
]
