"""The fit of u against level, held against the law that made its points."""

import math

import numpy as np
import pytest
from scipy import optimize

from budgets.engine import evaluate
from budgets.engine.studies.level_fit import LevelFit, fit_level
from tests.documents import study, warned


@pytest.mark.parametrize("form", ["quadrature", "linear"])
@pytest.mark.parametrize("decades", [1, 3, 6])
def test_both_ends_of_a_wide_range_are_found(form, decades):
    random, levels = np.random.default_rng(decades), np.geomspace(0.1, 0.1 * 10**decades, 12)
    truth = LevelFit(0.02, 0.03, form)
    ratios = []
    for _laboratory in range(100):
        # Each u is the s of 20 results.
        sizes = [truth.at(x) * math.sqrt(random.chisquare(19) / 19) for x in levels]
        fit = fit_level(levels.tolist(), sizes, form, [])
        ratios.append([fit.at(x) / truth.at(x) for x in (levels[0], levels[-1])])
    assert np.median(ratios, axis=0) == pytest.approx(1, abs=0.05)
    assert 0.6 < np.min(ratios) < np.max(ratios) < 1.4


@pytest.mark.parametrize("form", ["quadrature", "linear"])
def test_no_other_terms_are_more_likely(form):
    random = np.random.default_rng(1)
    for _case in range(15):
        levels = 10 ** random.uniform(-2, 2, 6)
        sizes = np.hypot(0.02, 0.03 * levels) * random.lognormal(0, 0.7, 6)

        def cost(logarithms, levels=levels, sizes=sizes):
            fitted = np.array([LevelFit(*np.exp(logarithms), form).at(x) for x in levels])
            return np.sum((sizes / fitted) ** 2 + np.log(fitted**2))

        fit = fit_level(levels.tolist(), sizes.tolist(), form, [])
        rival = optimize.minimize(cost, np.log([0.02, 0.03]), method="Nelder-Mead")
        assert cost(np.log(np.maximum(fit[:2], 1e-30))) <= rival.fun + 1e-6


@pytest.mark.parametrize("first", [[0, 0.02], [0, 0], [-0.1, 0.0202]])
def test_a_blank_or_a_negative_level_does_not_spoil_the_fit(first):
    points = [first, [0.1, 0.0202], [0.3, 0.022], [1, 0.036], [10, 0.3], [50, 1.65], [100, 3]]
    result = evaluate(study("level", points=points))
    assert (result["s0"], result["s1"]) == pytest.approx((0.02, 0.03), rel=0.06)
    assert "negative_term" not in warned(result)


def test_a_term_that_the_points_do_not_show_is_zero():
    result = evaluate(study("level", points=[[1, 0.01], [10, 0.2], [100, 3]]))
    assert (result["s0"], "negative_term" in warned(result)) == (0, True)
    assert result["s1"] == pytest.approx(math.sqrt((0.01**2 + 0.02**2 + 0.03**2) / 3))
