"""How often each warning that rests on chance fires, on simulated data. `pytest -s` prints the rates."""

import math

import numpy as np
import pytest

from budgets.engine import evaluate
from tests.documents import budget, normal, quantity, study, warned

MOST_FALSE_ALARMS, FEWEST_TRUE_ALARMS = 0.07, 0.8
SOUND_CASES, UNSOUND_CASES = 1500, 200


# Each makes one document of size n. `fault` is 0 in a sound case, and 1 in an unsound one.
def series(random, n, fault, s=1.0):
    """The fault is one result that is 8 s off."""
    return (random.normal(random.uniform(90, 110), s, n) + 8 * s * fault * (np.arange(n) == 0)).tolist()


def replicates(random, n, fault):
    return study("replicates", values=series(random, n, fault))


def coarse_replicates(random, n, fault):
    return study("replicates", values=np.round(series(random, n, fault, s=0.5)).tolist())


def two_series(random, n, fault):
    return study("comparison", a=series(random, n, fault), b=series(random, n, 0))


def groups_of_three(random, n, fault):
    return study("anova", groups=[series(random, 3, 1.5 * fault * (day == 0)) for day in range(n)])


def pairs(random, n, fault):
    results = random.uniform(50, 150, (n, 1)) + random.normal(0, 1, (n, 2))
    results[0, 0] += 12 * fault
    return study("duplicates", pairs=results.tolist())


def sorted_pairs(random, n, fault):
    return study("duplicates", pairs=np.sort(pairs(random, n, fault)["pairs"]).tolist())


def coarse_pairs(random, n, fault):
    return study("duplicates", pairs=np.round(np.divide(pairs(random, n, fault)["pairs"], 2)).tolist())


def pairs_in_any_order(random, n, fault):
    """The fault is that the smaller is written first."""
    return (sorted_pairs if fault else pairs)(random, n, 0)


def pairs_over_two_decades(random, n, fault):
    """They scatter by 3 %. The fault is to take their differences as absolute."""
    results = 10 ** random.uniform(0, 2, (n, 1)) * random.normal(1, 0.03, (n, 2))
    return study("duplicates", pairs=results.tolist(), relative=not fault)


def control(random, n, fault):
    """The fault is a scatter of twice the chart's σ."""
    return study("control", values=random.normal(100, 1 + fault, n).tolist(), centre=100, sigma=1)


def control_by_its_own_s(random, n, fault):
    return study("control", values=series(random, n, fault))


def repeatability(random, n, fault):
    """The fault is twice the method's s_r."""
    s_lab = (1 + fault) * math.sqrt(random.chisquare(n - 1) / (n - 1))
    return study("collaborative", s_R=2, s_r=1, s_lab=s_lab, n_lab=n)


def rounds(random, n, fault):
    """The fault is a claim of half the true u."""
    results, assigned = random.normal(100, 1 + fault, n).tolist(), random.normal(100, 0.3, n).tolist()
    known = {"u_assigned": 0.3, "u_lab": 1}
    return study(
        "proficiency", rounds=[{"result": x, "assigned": a, **known} for x, a in zip(results, assigned, strict=True)]
    )


def neglecting(bias_study):
    return budget("y = b", quantity("b", None, {"study": bias_study, "bias": {"treatment": "neglect"}}))


def recoveries(random, n, fault):
    """In these three, the fault is a bias of 2 s."""
    return neglecting(study("recovery", values=random.normal(1 - 0.1 * fault, 0.05, n).tolist()))


def reference_material(random, n, fault):
    values = random.normal(100 + 2 * fault, 1, n).tolist()
    return neglecting(study("reference_material", values=values, certified=random.normal(100, 0.3), u_certified=0.3))


def two_methods(random, n, fault):
    ours, theirs = random.normal(100 + 2 * fault, 1, n), random.normal(100, 1, n)
    return neglecting(study("comparison", a=ours.tolist(), b=theirs.tolist()))


def whole_procedure(random, n, fault):
    """Each result is the mean of ten readings. The fault is a missing source that triples its scatter."""
    readings = quantity("x", None, {"observations": random.normal(100, 1, 10).tolist()}, normal(0.2))
    results = random.normal(100, (1 + 2 * fault) / math.sqrt(10), n)
    return budget("y = x", readings, replicates=results.tolist())


def rate(code, make, n, fault, count):
    random = np.random.default_rng(n)
    found = sum(code in warned(evaluate(make(random, n, fault))) for _case in range(count)) / count
    print(f"\n{code}, {make.__name__}, n = {n}, {'unsound' if fault else 'sound'}: {100 * found:.1f} %")
    return found


# The sizes of the sound cases, and the size of the unsound one.
CASES = [
    ("outlier", replicates, (3, 10, 50), 10),
    ("outlier", coarse_replicates, (3, 10, 50), 10),
    ("outlier", two_series, (4, 10), 10),
    ("outlier", groups_of_three, (2, 10), 10),
    ("outlier", pairs, (4, 20), 20),
    ("outlier", sorted_pairs, (4, 20), 20),
    ("outlier", coarse_pairs, (4, 20), 20),
    ("steady_offset", pairs_in_any_order, (3, 8, 30), 8),
    ("scatter_depends_on_level", pairs_over_two_decades, (8, 20, 50), 20),
    ("beyond_action_limits", control, (10, 19, 30, 130), 30),
    ("beyond_action_limits", control_by_its_own_s, (30, 130), 60),
    ("poor_repeatability", repeatability, (3, 10, 30), 10),
    ("claim_not_borne_out", rounds, (1, 6, 20), 10),
    ("bias_neglected", recoveries, (3, 10), 10),
    ("bias_neglected", reference_material, (2, 3, 5, 10), 10),
    ("bias_neglected", two_methods, (3, 10), 10),
    ("excess_scatter", whole_procedure, (3, 10), 10),
]


@pytest.mark.sweep
@pytest.mark.parametrize(("code", "make", "n"), [(code, make, n) for code, make, sizes, _n in CASES for n in sizes])
def test_a_study_in_order_seldom_warns(code, make, n):
    assert rate(code, make, n, 0, SOUND_CASES) <= MOST_FALSE_ALARMS


@pytest.mark.parametrize(("code", "make", "n"), [(code, make, n) for code, make, _sizes, n in CASES])
def test_a_faulty_study_mostly_warns(code, make, n):
    assert rate(code, make, n, 1, UNSOUND_CASES) >= FEWEST_TRUE_ALARMS


def test_one_gross_control_result_warns_however_long_the_series():
    def warnings(last):
        return warned(evaluate(study("control", values=[99, 101] * 100 + [last], centre=100, sigma=1)))

    assert (warnings(103.5), warnings(110)) == (set(), {"beyond_action_limits"})


def test_one_step_of_a_coarse_reading_is_no_outlier():
    assert not warned(evaluate(study("replicates", values=[6.1, 6.1, 6.1, 6.2])))
    assert not warned(evaluate(study("replicates", values=[6.5, 6.5, 6.5, 7])))
    assert warned(evaluate(study("replicates", values=[6.1, 6.1, 6.1, 7.1]))) == {"outlier"}
