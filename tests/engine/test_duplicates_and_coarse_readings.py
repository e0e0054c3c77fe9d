"""Precision must not depend on the order within a pair, or vanish on coarse readings."""

import numpy as np
import pytest

from budgets.engine import evaluate
from tests.documents import case, study, warned


@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("n", [4, 6, 30])
def test_sorted_pairs_give_the_true_variance(n, relative):
    random, variances = np.random.default_rng(n), []
    for laboratory in range(400):
        pairs = np.sort(random.normal(100, 2, (n, 2)))[:, :: (-1) ** laboratory]
        variances.append(evaluate(study("duplicates", pairs=pairs.tolist(), relative=relative))["u"] ** 2)
    assert np.sqrt(np.mean(variances)) == pytest.approx(0.02 if relative else 2, rel=0.05)


def test_pairs_that_agree_do_not_hide_the_order_of_the_others():
    result = evaluate(study("duplicates", pairs=[[5, 5], [6, 6.2], [7, 7.2], [8, 8.2]]))
    assert (result["estimate"], result["u"], result["dof"]) == ("pooled", pytest.approx((0.12 / 8) ** 0.5), 4)


@pytest.mark.parametrize(
    ("keys", "u", "codes"),
    [
        ({}, 0.180278, {"steady_offset"}),
        ({"estimate": "pooled"}, 0.180278, set()),
        ({"estimate": "differences"}, 0.0387298, {"steady_offset", "offset_left_out"}),
    ],
)
def test_a_stated_estimate_is_kept(keys, u, codes):
    result = evaluate(case("duplicates-smaller-first") | keys)
    assert (result["u"], warned(result)) == (pytest.approx(u, rel=1e-5), codes)


EVEN = [0.1, 0.2, 0.3, 0.1, 0.2, 0.4, 0.1, 0.3]
MOSTLY_NONE = [0, 0, 0, 0, 0, 0, 0.6, 1.2]


@pytest.mark.parametrize("level", ["analysis", "sampling", "between"])
def test_a_robust_scale_of_zero_gives_way_to_the_classical(level):
    spreads = {"analysis": EVEN, "sampling": EVEN, "between": range(8), level: MOSTLY_NONE}
    targets = [
        [[round(5 + target + sample * side + analysis * sign, 6) for sign in (-1, 1)] for side in (-1, 1)]
        for analysis, sample, target in zip(*spreads.values(), strict=True)
    ]
    result = evaluate(study("sampling", targets=targets, estimate="robust"))
    assert (result["robust"]["taken_as_classical"], "robust_scale_zero" in warned(result)) == ([level], True)
    assert result["robust"][f"s_{level}"] == pytest.approx(result["classical"][f"s_{level}"], rel=0.15)
    assert "robust_scale_zero" not in warned(evaluate(study("sampling", targets=targets)))


@pytest.mark.parametrize("count", [8, 13, 29])
def test_coarse_readings_never_lose_their_scatter(count):
    random = np.random.default_rng(count)
    for _laboratory in range(25):
        targets = random.normal(50, 5, (count, 1, 1)) + random.normal(0, 1, (count, 2, 1))
        targets = np.round(targets + random.normal(0, 0.3, (count, 2, 2)))
        result = evaluate(study("sampling", targets=targets.tolist(), estimate="robust"))
        assert result["robust"]["s_analysis"] == pytest.approx(result["classical"]["s_analysis"], rel=0.3)
