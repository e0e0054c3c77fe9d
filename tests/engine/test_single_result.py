import pytest
from scipy import stats

from budgets.engine import evaluate
from tests.documents import budget, normal, quantity, refusal, warned


def single(value, u=0.1, **keys):
    return {"format": "labuncert/1", "kind": "result", "value": value, "u": u, **keys}


@pytest.mark.parametrize(
    ("rule", "decisions"),
    [
        ("simple", "pass pass pass fail fail"),
        ("guarded_acceptance", "pass fail fail fail fail"),
        ("guarded_rejection", "pass pass pass pass fail"),
        ("non_binary", "pass conditional_pass conditional_pass conditional_fail fail"),
    ],
)
def test_each_rule_on_its_edges_at_both_limits(rule, decisions):
    values = (0.1, 0.11, 0.3, 0.5, 0.51)
    for sign, limits in ((1, {"upper": 0.3}), (-1, {"lower": -0.3, "upper": 5})):
        found = [evaluate(single(sign * value, limits=limits, rule=rule))["decision"] for value in values]
        assert found == decisions.split()


def test_the_probability_of_conformance():
    result = evaluate(single(1, dof=4, limits={"lower": 0.9, "upper": 1.2}))
    assert result["conformance_probability"] == pytest.approx(stats.t(4).cdf(2) - stats.t(4).cdf(-1))


@pytest.mark.parametrize("value", [-0.3, 0, 0.1, 0.5, 0.95, 1.1])
def test_a_bayesian_interval_holds_its_share_of_what_the_bounds_leave(value):
    result = evaluate(single(value, bounds={"lower": 0, "upper": 1, "approach": "bayesian"}, probability=0.95))
    low, high = result["interval"]
    cut = stats.truncnorm(-value / 0.1, (1 - value) / 0.1, value, 0.1)
    assert cut.cdf(high) - cut.cdf(low) == pytest.approx(0.95)
    assert 0 <= low <= result["reported"] <= high <= 1
    assert result["value"] == value


def test_an_interval_cut_to_nothing_warns():
    assert "empty_interval" in warned(evaluate(single(-1, bounds={"lower": 0})))


def test_limits_out_of_order():
    assert refusal(single(1, limits={"lower": 2, "upper": 1})) == [("invalid", "limits.upper")]


def test_a_budget_is_judged_by_its_own_expanded_uncertainty():
    asked = {"limits": {"upper": 2.2}, "rule": "guarded_acceptance"}
    lopsided = budget("y = exp(x)", quantity("x", 0, normal(0.5)), conformity=asked)
    assert evaluate(lopsided)["conformity"]["decision"] == "pass"
    assert evaluate({**lopsided, "coverage": {"rule": "monte_carlo"}})["conformity"]["decision"] == "fail"
