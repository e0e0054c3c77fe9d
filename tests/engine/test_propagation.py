import math

import GTC
import pytest

from budgets.engine import evaluate
from tests.documents import budget, normal, quantity, rectangular, refusal, warned

A, B = [5.007, 4.994, 5.005, 4.99, 4.999], [19.663, 19.639, 19.64, 19.685, 19.678]
PAIRED = [{"between": ["a", "b"], "from": "observations"}]


def tied(r):
    return [{"between": ["a", "b"], "r": r}]


@pytest.mark.parametrize(
    ("component", "u", "dof"),
    [
        ({"observations": [1, 2, 3], "mean_of": 1}, 1, 2),
        ({"observations": [1000000.1, 1000000.2, 1000000.3]}, 0.1 / math.sqrt(3), 2),
        ({"observations": [9, 10, 11], "relative": True, "mean_of": 1}, 0.4, 2),
        ({"distribution": "normal", "expanded": 2.228139, "probability": 0.95, "dof": 10}, 1, 10),
        ({"distribution": "curvilinear", "half_width": 1, "limit_half_width": 0.3}, math.sqrt(1 / 3 + 0.01), None),
        ({"distribution": "triangular", "u": "0,2"}, 0.2, None),
        ({"resolution": 0.01, "relative": True}, 0.04 / math.sqrt(12), None),
    ],
)
def test_components(component, u, dof):
    found = evaluate(budget("y = x", quantity("x", -4, component)))["inputs"]["x"]
    assert (found["u"], found["dof"]) == (pytest.approx(u), dof and pytest.approx(dof))


def test_a_value_apart_from_its_observations_warns():
    assert "value_is_not_mean" in warned(evaluate(budget("y = x", quantity("x", 50.0, {"observations": A}))))
    assert not warned(evaluate(budget("y = x", quantity("x", 5.0, {"observations": A}))))


def test_a_shared_source_cancels_in_a_ratio():
    stock = normal(0.01, relative=True, id="stock", dof=3)
    result = evaluate(budget("y = a/b", quantity("a", 7, stock, normal(0.007)), quantity("b", 3, stock)))
    assert result["u"] == pytest.approx(0.007 / 3)
    assert (result["dof"], result["coverage_rule"]) == (None, "normal")
    assert sum(figures["percent"] for figures in result["inputs"].values()) + result[
        "correlation_percent"
    ] == pytest.approx(100)


def test_one_id_twice_in_an_input_adds_linearly():
    assert evaluate(budget("y = x", quantity("x", 1, normal(1, id="s"), normal(2, id="s"))))["u"] == 3


def test_paired_observations_tie_their_own_components_alone():
    a, b = GTC.type_a.multi_estimate_real([A, B])
    expected = (a + GTC.ureal(0, 0.01)) / b
    inputs = quantity("a", None, {"observations": A}, normal(0.01)), quantity("b", None, {"observations": B})
    result = evaluate(budget("y = a/b", *inputs, correlations=PAIRED))
    assert (result["u"], result["dof"]) == pytest.approx((expected.u, expected.df))


def test_under_a_stated_r_each_component_keeps_its_own_degrees_of_freedom():
    inputs = (
        quantity("a", 1, normal(3, dof=5), normal(4)),
        quantity("b", 1, normal(5, dof=20)),
        quantity("c", 1, normal(5)),
    )
    result = evaluate(budget("y = a + b + c", *inputs, correlations=tied(0.5)))
    assert (result["u"], result["dof"]) == pytest.approx((10, 100**2 / (13.5**2 / 5 + 37.5**2 / 20)))


def test_a_correlated_input_may_have_no_uncertainty():
    inputs = quantity("a", 1, normal(0, dof=2)), quantity("b", 1, rectangular(1))
    result = evaluate(budget("y = a + b", *inputs, correlations=tied(0.9), monte_carlo={"trials": 50_000}))
    assert (result["coverage_rule"], result["dof"]) == ("rectangular", None)
    assert result["monte_carlo"]["u"] == pytest.approx(result["u"], rel=0.01)


def test_full_cancellation_is_zero_not_noise():
    inputs = quantity("a", 1, normal(0.1), normal(0.3)), quantity("b", 1, normal(0.3), normal(0.1))
    assert evaluate(budget("y = a - b", *inputs, correlations=tied(1)))["statement"] is None


@pytest.mark.parametrize(
    ("a", "b", "correlations", "code"),
    [
        (normal(1), normal(1), tied(0.5) * 2, "invalid"),
        (normal(1, id="s"), normal(1, id="s"), tied(0.5), "invalid"),
        (normal(1, id="s"), rectangular(1, id="s"), [], "invalid"),
        ({"observations": A}, {"observations": B[:4]}, PAIRED, "invalid"),
        (normal(1), normal(1), PAIRED, "invalid"),
        (normal(1), normal(1), [{"between": ["a", "z"], "r": 1}], "unknown_symbol"),
    ],
)
def test_refused_correlations(a, b, correlations, code):
    document = budget("y = a + b", quantity("a", 1, a), quantity("b", 1, b), correlations=correlations)
    assert refusal(document)[0][0] == code


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_extreme_scales(scale):
    assert evaluate(budget("y = x", quantity("x", scale, normal(3 * scale), normal(4 * scale))))[
        "u"
    ] / scale == pytest.approx(5)


@pytest.mark.parametrize(
    ("components", "coverage", "rule", "k"),
    [
        ([{"distribution": "rectangular", "u": 0.3}, normal(0.1)], {"probability": 0.99}, "rectangular", 1.71),
        ([{"distribution": "rectangular", "u": 0.29}, normal(0.1)], {}, "normal", 2),
        ([normal(1, dof=10)], {}, "normal", 2),
        ([normal(1, dof=9)], {"probability": 0.95}, "student", 2.26),
        ([normal(0.1, dof=2)] * 3, {"probability": 0.95}, "student", 2.45),
        ([normal(0, dof=2), normal(1)], {"probability": 0.99}, "normal", 2.576),
        ([normal(1)], {"rule": "student", "probability": 0.95}, "student", 1.96),
    ],
)
def test_coverage_rules(components, coverage, rule, k):
    result = evaluate(budget("y = x", quantity("x", 1, *components), coverage=coverage))
    assert (result["coverage_rule"], result["k"], result["expanded"]) == (rule, k, k * result["u"])


def test_a_fixed_k_states_the_probability_that_it_gives():
    assert evaluate(budget("y = x", coverage={"k": 3}))["probability"] == pytest.approx(0.9973, abs=1e-5)
    few = evaluate(budget("y = x", quantity("x", 1, normal(1, dof=2)), coverage={"k": 2}))
    assert few["probability"] == pytest.approx(math.sqrt(2 / 3))
    assert "k_too_small" in warned(few)


@pytest.mark.parametrize(
    ("value", "expanded", "rounding", "stated"),
    [
        (1.2345, 0.096, {"digits": 1}, ("1.2", "0.1", "1.23(5)")),
        (1.2345, 0.0396, {"digits": "gost"}, ("1.235", "0.040", "1.235(20)")),
        (1.2345, 0.121, {"up": True}, ("1.23", "0.13", "1.235(61)")),
        (-2.665, 0.125, {}, ("-2.67", "0.13", "-2.665(63)")),
        (1.5e-9, 2.4e-10, {}, ("0.00000000150", "0.00000000024", "0.00000000150(12)")),
        (69312.4, 1180, {}, ("69300", "1200", "69310(590)")),
    ],
)
def test_statements(value, expanded, rounding, stated):
    result = evaluate(budget("y = x", quantity("x", value, normal(expanded / 2)), rounding=rounding))
    assert tuple(result["statement"].values()) == stated
