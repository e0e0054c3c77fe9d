"""Tolerances are about four standard errors of the figure at these trials."""

import math

import numpy as np
import pytest
from scipy import special, stats

from budgets.engine import evaluate
from budgets.engine.propagation import shapes
from budgets.engine.propagation.monte_carlo import quantiles, validation
from budgets.engine.propagation.streams import Stream
from tests.documents import budget, case, normal, quantity, rectangular, warned

RUN = {"monte_carlo": {"trials": 400_000, "seed": 7}}
_SIGMA = math.sqrt(math.log1p(0.4**2))
_TRAPEZIUM = shapes.Trapezoidal(0.5)
KNOWN = [
    (shapes.Normal(), stats.norm()),
    (shapes.Student(4), stats.t(4)),
    (shapes.Rectangular(), stats.uniform(-math.sqrt(3), 2 * math.sqrt(3))),
    (shapes.Trapezoidal(0), stats.triang(0.5, -math.sqrt(6), 2 * math.sqrt(6))),
    (_TRAPEZIUM, stats.trapezoid(0.25, 0.75, -_TRAPEZIUM.half_width, 2 * _TRAPEZIUM.half_width)),
    (shapes.Arcsine(), stats.arcsine(-math.sqrt(2), 2 * math.sqrt(2))),
    (shapes.Lognormal(0.4), stats.lognorm(_SIGMA, -2.5, 2.5 * math.exp(-(_SIGMA**2) / 2))),
    (shapes.Gamma(0.5), stats.gamma(4, -2, 0.5)),
]


@pytest.mark.parametrize(("shape", "reference"), KNOWN, ids=lambda item: type(item).__name__)
def test_quantiles_of_each_shape(shape, reference):
    scores = np.linspace(-4, 4, 41)
    assert shape.at_scores(scores) == pytest.approx(reference.ppf(special.ndtr(scores)), abs=1e-7)


@pytest.mark.parametrize(
    "shape", [*(shape for shape, _reference in KNOWN), shapes.Curvilinear(0.5), shapes.Curvilinear(1)], ids=str
)
def test_draws_follow_the_quantiles(shape):
    draws = shape.draw(Stream(1), 200_000)
    scores = np.linspace(-3, 3, 25)
    below = (draws[:, None] < shape.at_scores(scores)).mean(axis=0)
    assert below == pytest.approx(special.ndtr(scores), abs=0.0045)
    if not isinstance(shape, shapes.Student):
        assert quantiles.WEIGHTS @ quantiles.table_of(shape) ** 2 == pytest.approx(1, abs=1e-5)


def test_two_equal_rectangles_make_a_triangle():
    table = quantiles.table_of_sum([(shapes.Rectangular(), math.sqrt(0.5))] * 2)
    assert table == pytest.approx(quantiles.table_of(shapes.Trapezoidal(0)), abs=1e-3)


def correlated(a, b, r, model="y = a + b"):
    inputs = quantity("a", 5, *a), quantity("b", 5, *b)
    return evaluate(budget(model, *inputs, correlations=[{"between": ["a", "b"], "r": r}], **RUN))


@pytest.mark.parametrize(
    ("a", "b", "r"),
    [
        ([rectangular(1)], [rectangular(1)], -0.8),
        ([{"distribution": "arcsine", "u": 1}], [normal(1)], -0.9),
        ([rectangular(1), normal(0.2)], [{"distribution": "triangular", "half_width": 1}, rectangular(1)], -0.9),
    ],
)
def test_the_copula_reaches_the_stated_r(a, b, r):
    result = correlated(a, b, r)
    assert result["monte_carlo"]["u"] == pytest.approx(result["u"], rel=0.005)
    assert "correlation_not_reached" not in warned(result)


def test_the_copula_keeps_each_shape():
    interval = correlated([rectangular(1)], [normal(1)], 0.7, "y = a + 0*b")["monte_carlo"]["interval"]
    assert interval == pytest.approx([5 - 0.9545, 5 + 0.9545], abs=0.002)


def test_an_r_that_the_shapes_do_not_allow():
    warnings = correlated([rectangular(1)], [normal(1)], 1)["warnings"]
    [reached] = [item["params"]["reached"] for item in warnings if item["code"] == "correlation_not_reached"]
    assert reached == round(math.sqrt(3 / math.pi), 3)


def test_like_inputs_cancel_at_r_of_one():
    parts = [rectangular(1), normal(0.5)]
    assert correlated(parts, parts, 1, "y = a - b")["monte_carlo"]["u"] < 1e-9


def test_paired_readings_are_a_joint_t():
    """GUM H.2 is nearly linear, so its result is a t with four degrees of freedom."""
    result = evaluate({**case("gum-h2-paired-readings"), **RUN})
    low, high = result["monte_carlo"]["interval"]
    assert (high - low) / 2 / result["u"] == pytest.approx(stats.t(4).ppf(0.97725), rel=0.01)


def test_a_shared_component_is_drawn_once():
    inputs = quantity("a", 0, rectangular(3, id="s")), quantity("b", 0, rectangular(1, id="s"))
    assert evaluate(budget("y = a - b", *inputs, **RUN))["monte_carlo"]["interval"][1] == pytest.approx(
        1.909, abs=0.004
    )


def test_three_readings_have_no_variance():
    result = evaluate(budget("y = x", quantity("x", None, {"observations": [1, 2, 3]}), **RUN))
    simulation = result["monte_carlo"]
    assert (simulation["u"], simulation["k"]) == (None, None)
    assert simulation["interval"][1] == pytest.approx(2 + 4.527 / math.sqrt(3), abs=0.06)
    assert "no_variance" in warned(result)


def test_trials_outside_the_domain_are_counted():
    result = evaluate(budget("y = sqrt(x)", quantity("x", 1, normal(1)), **RUN))
    assert result["monte_carlo"]["outside_domain"] / 400_000 == pytest.approx(special.ndtr(-1), abs=0.0025)
    assert "trials_outside_domain" in warned(result)


def test_the_seed_decides_the_figures():
    first, again, other = (
        evaluate(budget("y = x", monte_carlo={"trials": 40_000, "seed": seed})) for seed in (1, 1, 2)
    )
    assert first == again != other


def test_the_rule_monte_carlo_states_both_ends():
    result = evaluate(budget("y = exp(x)", quantity("x", 0, normal(0.5)), coverage={"rule": "monte_carlo"}))
    assert (result["value"], result["u"], result["k"]) == (1, 0.5, result["monte_carlo"]["k"])
    assert result["expanded"] == pytest.approx(math.e - 1, abs=0.016)
    assert result["statement"]["interval"] == ["0.4", "2.7"]


def test_a_fixed_k_is_checked_at_the_automatic_one():
    assert evaluate(budget("y = x", coverage={"k": 3}, **RUN))["monte_carlo"]["confirms_gum"]


def test_a_budget_with_no_uncertainty():
    simulation = evaluate(budget("y = x", quantity("x", 2), **RUN))["monte_carlo"]
    assert (simulation["u"], simulation["interval"], simulation["confirms_gum"]) == (0, [2, 2], True)


@pytest.mark.parametrize(
    ("u", "digits", "tolerance"), [(0.00035, 2, 5e-6), (0.00035, 1, 5e-5), (2, 1, 0.5), (0.096, 1, 0.05)]
)
def test_numerical_tolerance(u, digits, tolerance):
    assert validation.numerical_tolerance(u, digits) == tolerance
