import math

import pytest
from scipy import stats

from budgets.engine import evaluate
from tests.documents import budget, normal, quantity, rectangular, refusal, warned


def at_levels(*components, levels=(1, 10, 100), **keys):
    points = [{"label": str(level), "inputs": {"x": {"value": level}}} for level in levels]
    return budget("y = x", quantity("x", 1, *components), points=points, **keys)


def test_one_u_that_would_hide_a_variation_warns():
    growing = normal(0.01, relative=True)
    result = evaluate(at_levels(growing))
    assert ([point["u"] for point in result["points"]], result["maximum_expanded"]) == ([0.01, 0.1, 1], 2)
    assert "u_varies" in warned(result)
    assert "u_varies" not in warned(evaluate(at_levels(growing, scope={"apply": "relative"})))
    assert "u_varies" not in warned(evaluate(at_levels(growing, levels=(10, 11, 12))))


def test_a_scope_by_level_finds_both_terms():
    scope = evaluate(at_levels(normal(0.3), normal(0.02, relative=True), scope={"apply": "level"}))["scope"]
    assert (scope["s0"], scope["s1"], scope["k"]) == pytest.approx((0.3, 0.02, 2))


def test_a_scope_by_ranges_takes_each_from_its_point():
    ranges = [{"range": [0, 10], "point": "10"}, {"range": [10, 100], "point": "100", "apply": "relative"}]
    low, high = evaluate(at_levels(normal("0.01*x"), scope={"apply": "ranges", "ranges": ranges}))["scope"]["ranges"]
    assert (low["expanded"], high["expanded_relative"]) == pytest.approx((0.2, 0.02))


def test_a_fault_at_a_point_has_its_path():
    points = [{}, {"inputs": {"x": {"value": -1}}}, {"inputs": {"z": {"value": 1}}}]
    assert refusal(budget("y = sqrt(x)", points=points)) == [("not_finite", "points.1")]
    assert refusal(budget("y = x", points=points)) == [("unknown_symbol", "points.2.inputs.z")]
    assert refusal(budget("y = x", points=[{}] * 201)) == [("limit", "points")]


def test_fewer_than_three_error_bounds_add_up():
    bounds = evaluate(budget("y = 2*x", quantity("x", 1, rectangular(0.1), normal(0.1)), error_bounds=True))[
        "error_bounds"
    ]
    assert (bounds["theta"], bounds["epsilon"], bounds["delta"]) == pytest.approx((0.6, 0, 0.6))


@pytest.mark.parametrize("r", [0, 0.5, -0.5])
def test_the_u_that_is_advised_meets_the_target(r):
    def with_u(u):
        inputs = quantity("a", 1, normal(u)), quantity("b", 1, normal(0.3))
        return evaluate(
            budget("y = 2*a + b", *inputs, correlations=[{"between": ["a", "b"], "r": r}], target={"expanded": 1})
        )

    target = with_u(1)["target"]
    assert (target["met"], target["inputs"]["b"]["u"]) == (False, None)
    improved = with_u(target["inputs"]["a"]["u"])
    assert (improved["expanded"], improved["target"]["met"]) == (pytest.approx(1), True)


def test_subtotals_by_type_and_source():
    parts = normal(3, type="A", category="operator"), normal(4, category="operator"), normal(12)
    subtotals = evaluate(budget("y = x", quantity("x", 1, *parts)))["subtotals"]
    assert [subtotals["type"][name]["u"] for name in "AB"] == pytest.approx([3, math.hypot(4, 12)])
    assert subtotals["category"]["operator"] == pytest.approx({"u": 5, "percent": 2500 / 169})
    assert subtotals["category"]["unassigned"]["u"] == pytest.approx(12)


@pytest.mark.parametrize(("spread", "exceeds"), [(0.2, False), (0.21, True)])
def test_replicates_are_held_against_type_a(spread, exceeds):
    item = quantity("x", 1, normal(0.1, type="A", dof=10), normal(5))
    result = evaluate(budget("y = x", item, replicates=[1 - spread, 1, 1 + spread]))
    assert result["replicates"]["f_critical"] == pytest.approx(stats.f(2, 10).ppf(0.95))
    assert result["replicates"]["scatter_exceeds"] == ("excess_scatter" in warned(result)) == exceeds
