"""A budget's claim against the truth: the budget itself, built at each result."""

import math

import numpy as np
import pytest
from scipy import stats

from budgets.engine import evaluate
from budgets.engine.claim import Claim
from budgets.engine.document.validation import parse_budget
from tests.claims import RUN, made_up, sides
from tests.documents import budget, normal, quantity, rectangular, refusal, warned


def claim_of(document):
    return Claim(parse_budget(document), evaluate(document))


def most_that_the_way_needs(made, x):
    """U at x, were it carried from the level that is worst for this way of applying."""
    way, document = made.document["scope"]["apply"], made.document
    levels = [point["inputs"]["c"]["value"] * made.slope for point in document["points"]]
    budget_level = document["inputs"][0]["value"] * made.slope
    if way == "ranges":
        middle, high = (made.built_at(level)["expanded"] for level in levels[1:])
        return max(middle * (x <= levels[1] * (1 + 1e-9)), high * x / levels[2] * (x >= levels[1] * (1 - 1e-9)))
    built = [made.built_at(level) for level in (budget_level, *levels)]
    if way in ("constant", "relative"):
        return max(result["expanded"] * (x / result["value"] if way == "relative" else 1) for result in built)
    if document["coverage"].get("rule") == "monte_carlo":
        return 0
    return made.built_at(x)["u"] * max(result["k"] for result in (built if way == "level" else built[:1]))


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(60))
def test_a_claim_is_never_far_below_its_budget_and_above_it_only_as_it_must_be(seed):
    made = made_up(seed)
    claim = claim_of(made.document)
    noise = 0.02 if made.document["coverage"].get("rule") == "monte_carlo" else 1e-4
    is_exact = made.document["scope"]["apply"] in ("model", "recalculate")
    for x in made.levels(5):
        stated, true = claim.at(x), sides(made.built_at(x))
        for ours, side in zip((stated.below, stated.above), true, strict=True):
            assert ours >= side * (1 if is_exact else 0.85) - noise * max(true)
        assert stated.expanded <= max(*true, most_that_the_way_needs(made, x)) * (1 + noise)
    assert (claim.at(made.low * 0.99), claim.at(made.high * 1.01)) == (None, None)


CERTIFICATE = {
    "entries": [
        {"low": a, "high": b, "expanded": U, "k": 2} for a, b, U in ((0, 6.1, 0.1), (6.1, 6.2, 2), (6.2, 99, 0.4))
    ]
}


@pytest.mark.parametrize(
    ("model", "components"),
    [
        ("y = c*f", [normal(0.05, dof=2)]),
        ("y = c*f", [rectangular(0.3)]),
        ("y = c*f", [{"certificate": CERTIFICATE}]),
        ("y = c*f", [normal("max(0.05; 0.04*c^0.85)", dof=6)]),
        ("y = 3*ln(1 + c)*f", [normal(0.05)]),
        ("y = 10*f/c", [normal(0.02, dof=8)]),
    ],
)
def test_recalculated_results_lie_within_half_a_per_cent_of_the_exact(model, components):
    def built(value, **keys):
        return budget(model, quantity("c", value, *components), quantity("f", 1, normal(0.02)), **keys)

    values = [*np.random.default_rng(1).uniform(0.4, 20, 60).tolist(), 6.15]
    exact = [evaluate(built(value)) for value in values]
    ends = [extreme(result["value"] for result in exact) for extreme in (min, max)]
    document = built(20, scope={"apply": "recalculate", "varies": "c", "range": ends})
    claim, least_k = claim_of(document), evaluate(document)["k"]
    for result in exact:
        assert claim.at(result["value"]).expanded == pytest.approx(max(result["k"], least_k) * result["u"], rel=0.005)


def test_a_result_gets_the_same_u_whatever_else_was_asked():
    document = made_up(5).document
    alone, among_others = claim_of(document), claim_of(document)
    levels = made_up(5).levels(40)
    assert [among_others.at(x) for x in levels][17] == alone.at(levels[17])


@pytest.mark.parametrize("way", ["recalculate", "relative", "constant"])
def test_a_simulated_laboratory_is_covered_over_its_range(way):
    """Its readings scatter by 0.01 at any level, and its factor by 2 %. The budget was built at 0.5."""
    inputs = quantity("c", 0.25, normal(0.01)), quantity("f", 1, normal(0.02))
    claim = claim_of(budget("y = 2*c*f", *inputs, scope={"range": [0.1, 2], "apply": way, "varies": "c"}))
    draws = np.random.default_rng(7)
    for true in (0.2, 0.5, 1.8):
        results = 2 * (true / 2 + draws.normal(0, 0.01, 3000)) * draws.normal(1, 0.02, 3000)
        covered = np.mean([abs(x - true) <= claim.at(x).expanded for x in results.tolist() if 0.1 <= x <= 2])
        assert 0.94 < covered < 0.97 if way == "recalculate" else covered > 0.9


def lognormal(**keys):
    inputs = quantity("x", 10), quantity("e", 0, normal(0.4))
    return budget("y = x*exp(e)", *inputs, coverage={"rule": "monte_carlo"}, monte_carlo=RUN, **keys)


def test_a_lopsided_interval_moves_with_a_constant_scope_and_scales_with_a_relative_one():
    below, above = 1 - math.exp(-0.8), math.exp(0.8) - 1
    moved, scaled = (claim_of(lognormal(scope={"apply": way})) for way in ("constant", "relative"))
    assert moved.at(30)[5:7] == pytest.approx((10 * below, 10 * above), rel=0.01)
    assert scaled.at(30)[5:7] == pytest.approx((30 * below, 30 * above), rel=0.01)
    assert scaled.at(-30)[5:7] == pytest.approx((30 * above, 30 * below), rel=0.01)
    assert scaled.at(30).share_between(-math.inf, 10) == pytest.approx(stats.norm.cdf(math.log(4 / 3) / 0.4), abs=0.003)


@pytest.mark.parametrize(
    ("limits", "decisions"),
    [
        ({"upper": 23}, ["pass", "pass", "pass"]),
        ({"upper": 21}, ["fail", "pass", "conditional_pass"]),
        ({"upper": 5}, ["fail", "pass", "conditional_fail"]),
        ({"upper": 4}, ["fail", "fail", "fail"]),
        ({"lower": 4}, ["pass", "pass", "pass"]),
        ({"lower": 21}, ["fail", "pass", "conditional_fail"]),
        ({"lower": 23}, ["fail", "fail", "fail"]),
    ],
)
def test_the_side_that_faces_the_limit_decides(limits, decisions):
    """The interval runs from 4.5 to 22.3."""
    rules = ("guarded_acceptance", "guarded_rejection", "non_binary")
    results = [evaluate(lognormal(conformity={"limits": limits, "rule": rule})) for rule in rules]
    assert [result["conformity"]["decision"] for result in results] == decisions


def test_a_bayesian_interval_of_a_lopsided_result_holds_its_share_of_the_trials():
    result = evaluate(lognormal(conformity={"bounds": {"upper": 15, "approach": "bayesian"}}))
    (low, high), true = result["conformity"]["interval"], stats.lognorm(0.4, scale=10)
    assert (high, 1 - true.cdf(low) / true.cdf(15)) == pytest.approx((15, 0.9545), abs=0.002)


def at_one_level(scope, **keys):
    return budget("y = 2*c*f", quantity("c", 0.25, normal(0.01)), quantity("f", 1, normal(0.02)), scope=scope, **keys)


def test_where_the_scope_understates_is_told():
    result = evaluate(at_one_level({"range": [0.1, 2], "apply": "relative", "varies": "c"}))
    # 0.0894·x = 0.85·2·√(0.02² + (0.02·x)²)
    assert result["scope"]["understated"] == [[0.1, pytest.approx(0.034 / math.sqrt(0.008 - 0.034**2), rel=1e-3)]]


@pytest.mark.parametrize(
    ("scope", "is_unchecked"),
    [({"range": [0.3, 0.8]}, False), ({"range": [0.1, 2]}, True), ({"range": [5, 6]}, True), ({}, True)],
)
def test_a_figure_that_is_carried_far_unchecked_warns(scope, is_unchecked):
    assert ("scope_unchecked" in warned(evaluate(at_one_level(scope)))) == is_unchecked


def test_points_that_differ_in_one_value_say_what_varies():
    points = [{"inputs": {"c": {"value": value}}} for value in (0.5, 1)]
    result = evaluate(at_one_level({"range": [0.1, 2], "apply": "relative"}, points=points))
    assert (result["scope"]["varies"], "scope_understates" in warned(result)) == ("c", True)


def test_the_budgets_own_value_counts_as_a_point_within_the_range():
    points = [{"inputs": {"c": {"value": 1, "components": [normal(0.001)]}}}]
    inside, outside = (
        evaluate(at_one_level({"range": ends, "apply": "relative"}, points=points)) for ends in ([0.5, 2], [1, 2])
    )
    assert inside["scope"]["expanded_relative"] == pytest.approx(inside["expanded_relative"])
    assert outside["scope"]["expanded_relative"] == pytest.approx(outside["points"][0]["expanded_relative"])


def test_a_range_that_cites_a_point_outside_it_warns():
    points = [{"label": "low", "inputs": {"c": {"value": 0.05}}}]
    result = evaluate(at_one_level({"apply": "ranges", "ranges": [{"range": [1, 2], "point": "low"}]}, points=points))
    assert "point_outside" in [warning["params"].get("case") for warning in result["warnings"]]


def test_a_target_is_held_over_the_range():
    scope = {"range": [0.1, 2], "apply": "recalculate", "varies": "c"}
    missed, met = (
        evaluate(at_one_level(scope, target={"expanded_relative": share}))["target"] for share in (0.1, 0.41)
    )
    assert (missed["met"], missed["worst"]["value"], met["met"]) == (False, 0.1, True)


def test_what_cannot_be_recalculated_is_refused():
    assert refusal(at_one_level({"apply": "recalculate"})) == [("invalid", "scope.varies")]
    assert refusal(at_one_level({"varies": "z"})) == [("unknown_symbol", "scope.varies")]
    inputs = quantity("x", 1, normal(0.1)), quantity("z", 1, normal(0.1))
    assert refusal(budget("y = x", *inputs, scope={"varies": "z"})) == [("invalid", "scope.varies")]
    scope = {"apply": "recalculate", "varies": "x", "range": [0.1, 2]}
    assert refusal(budget("y = sin(x)", scope=scope)) == [("not_finite", "scope.range")]
    assert "scope_unchecked" in warned(evaluate(budget("y = sin(x)", scope={**scope, "apply": "constant"})))


@pytest.mark.parametrize(
    "cmc", [{"expanded": 1}, {"entries": [{"expanded": 0.1, "k": 2, "relative": True, "low": 0, "high": 9}]}]
)
def test_a_cmc_in_volts_is_refused_for_milligrams(cmc):
    document = budget("y = x", measurand={"symbol": "y", "unit": "мг"}, cmc={**cmc, "unit": "В"})
    assert refusal(document) == [("dimension", "cmc")]


@pytest.mark.parametrize(
    ("model", "varies", "corrected"),
    [("y = x/R", None, 5), ("y = x/R - b", "x", 5.25), ("y = x/R - b", None, None)],
)
def test_a_result_is_corrected_as_the_model_would(model, varies, corrected):
    recovery = {"study": {"kind": "recovery", "mean": 0.8, "s": 0.03, "n": 12}, "bias": {"treatment": "correct"}}
    inputs = quantity("x", 10, normal(0.1)), quantity("R", None, recovery), quantity("b", 1)
    claim = claim_of(budget(model, *inputs, scope={"varies": varies}))
    if corrected:
        assert claim.corrected(4) == pytest.approx(corrected)
    else:
        with pytest.raises(Exception, match="depends on the level"):
            claim.corrected(4)


def test_under_model_an_input_takes_the_components_of_the_points_that_are_near_it():
    diluted = {"c": {"value": 9}, "D": {"value": 10, "components": [normal(0.05, relative=True)]}}
    points = [{"inputs": {"c": {"value": 1}}}, {"inputs": diluted}]
    scope = {"apply": "model", "varies": "c", "reading": "c", "range": [1, 10]}
    claim = claim_of(budget("y = c*D", quantity("c", 5, normal(0.01)), quantity("D", 1), points=points, scope=scope))
    stated = [
        claim.from_readings(readings).uncertainty.u for readings in ({"c": 3, "D": 10}, {"c": 9}, {"c": 3, "D": 5})
    ]
    assert stated == pytest.approx([math.hypot(1.5, 0.1), 0.01, math.hypot(0.75, 0.05)])


@pytest.mark.parametrize(("model", "at"), [("y = c", None), ("y = 3*c", "y/3")])
def test_a_narrow_range_of_a_certificate_is_found(model, at):
    entries = [
        {"low": a, "high": b, "expanded": U, "k": 2} for a, b, U in ((0, 10, 0.02), (10, 10.1, 9), (10.1, 200, 0.2))
    ]
    item = quantity("c", 50, {"certificate": {"entries": entries, "at": at}})
    scope = {"apply": "recalculate", "varies": "c", "range": [1, 170]}
    result = evaluate(budget(model, item, scope=scope, target={"expanded": 1}))
    assert (result["target"]["met"], result["scope"]["extremes"][1]["expanded"] >= 9) == (False, True)
    assert "scope_understates" in warned(evaluate(budget(model, item, scope={**scope, "apply": "constant"})))


def test_where_the_model_is_flat_or_curved_a_result_is_told_so():
    scope = {"apply": "recalculate", "varies": "c", "range": [0, 9]}
    claim = claim_of(budget("y = c^2", quantity("c", 2, normal(0.1)), scope=scope))
    near = claim.at(1e-4)
    # 0.01 ± 0.1, squared, lies within 10⁻⁴ ± 0.004.
    true = stats.norm.cdf(0.0041**0.5, 0.01, 0.1) - stats.norm.cdf(-(0.0041**0.5), 0.01, 0.1)
    assert (claim.at(0).expanded, near.probability) == (0, pytest.approx(true, abs=0.005))
    assert ("coverage_lopsided" in [warning["code"] for warning in near.warnings], claim.at(4).warnings) == (True, ())


def test_the_budgets_own_value_is_decided_as_a_routine_result_would_be():
    keys = {"points": [{"inputs": {"x": {"value": 2, "components": [normal(0.05)]}}}], "scope": {"range": [1, 2]}}
    conformity = {"limits": {"upper": 1.05}, "rule": "guarded_acceptance"}
    document = budget("y = x", quantity("x", 1, normal(0.01)), conformity=conformity)
    assert [evaluate(document | more)["conformity"]["decision"] for more in ({}, keys)] == ["pass", "fail"]
    raised = evaluate({**document, "cmc": {"expanded": 0.1}})["conformity"]
    assert raised["conformance_probability"] == pytest.approx(stats.norm.cdf(1))


def test_a_cmc_with_no_value_at_a_level_does_not_cover_it():
    scope = {"apply": "recalculate", "varies": "x", "range": [-1, 5]}
    document = budget("y = x", scope=scope, cmc={"expanded": "0.5*x"})
    assert ("outside_cmc" in warned(evaluate(document)), claim_of(document).at(-1).expanded) == (
        True,
        pytest.approx(0.2),
    )


def test_an_input_that_varies_in_place_of_the_one_read_from_the_line_warns():
    line = {"kind": "calibration", "points": [[1, 0.1], [2, 0.21], [3, 0.29], [4, 0.41], [5, 0.5]], "signals": [0.3]}
    inputs = quantity("c", None, {"study": line}), quantity("V", 1, normal(0.01))
    results = [evaluate(budget("y = c/V", *inputs, scope={"range": [2, 4], "varies": symbol})) for symbol in "cV"]
    assert ["scope_unchecked" in warned(result) for result in results] == [False, True]


@pytest.mark.parametrize(
    "model", ["y = exp(c)", "y = ln(c)", "y = 1/c", "y = c^3", "y = 10^(-c)", "y = c/(1 + c)", "y = sqrt(c)"]
)
def test_the_input_is_found_far_from_the_budgets_own_value(model):
    def built(value, **keys):
        return budget(model, quantity("c", value, normal(0.001, relative=True)), **keys)

    claim = claim_of(built(1, scope={"apply": "recalculate", "varies": "c"}))
    for exact in (evaluate(built(value)) for value in (1e-3, 0.05, 9, 14)):
        assert claim.at(exact["value"]).u == pytest.approx(exact["u"], rel=0.005)
