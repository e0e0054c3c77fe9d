"""Readings from one calibration line, against GTC and against plain matrix algebra."""

import math

import numpy as np
import pytest
from GTC import type_a

from budgets.engine import DocumentError, evaluate
from budgets.engine.document.validation import parse_budget
from budgets.engine.inheritance import inherited
from budgets.engine.studies.line import WEIGHT_POWERS

POINTS = [[1, 0.108], [2, 0.196], [4, 0.409], [6, 0.594], [8, 0.806], [10, 0.997], [10, 1.004], [1, 0.099]]
X, Y = np.array(POINTS).T
SAMPLE, BLANK = [0.82, 0.822, 0.818], [0.3, 0.302]


def reading(symbol, *, component=None, value=None, **keys):
    study = {"kind": "calibration", "points": POINTS, **keys}
    given = {} if value is None else {"value": value}
    return {"symbol": symbol, **given, "components": [{"study": study, **(component or {})}]}


def budget(model, *inputs, **keys):
    head = {"format": "labuncert/1", "kind": "budget", "measurand": {"symbol": "y"}}
    return {**head, "model": [model], "inputs": list(inputs), **keys}


def difference(*, of_budget=None, **keys):
    pair = reading("a", signals=SAMPLE, **keys), reading("b", signals=BLANK, **keys)
    return budget("y = a - b", *pair, **(of_budget or {}))


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


@pytest.mark.parametrize("component", [{}, {"id": "L"}])
@pytest.mark.parametrize("model", ["a - b", "a + b", "a/b"])
def test_gtc_agrees(model, component):
    fit = type_a.line_fit(X.tolist(), Y.tolist())
    a, b = fit.x_from_y(SAMPLE), fit.x_from_y(BLANK)
    expected = {"a - b": a - b, "a + b": a + b, "a/b": a / b}[model]
    inputs = reading("a", signals=SAMPLE, component=component), reading("b", signals=BLANK, component=component)
    result = evaluate(budget(f"y = {model}", *inputs))
    assert (result["value"], result["u"], result["dof"]) == pytest.approx((expected.x, expected.u, expected.df))
    assert result["correlations"][0]["r"] == pytest.approx(a.get_correlation(b))
    assert [result["inputs"]["a"][key] for key in ("u", "dof")] == pytest.approx([a.u, a.df])
    assert result["kragten"]["u"] == pytest.approx(expected.u, rel=0.03)
    assert result["subtotals"]["type"]["A"]["u"] == pytest.approx(expected.u)


def by_matrices(line="linear", weights="none", u_y_relative=None, u_x_relative=0, **_rest):
    """u of the sample less the blank."""
    terms = np.column_stack([X, np.ones_like(X)] if line == "linear" else [X])
    power = WEIGHT_POWERS[weights]
    solver = np.linalg.solve(terms.T * X**-power @ terms, terms.T * X**-power)
    slope, intercept = [*solver @ Y, 0][:2]
    s = math.sqrt(X**-power @ (Y - terms @ solver @ Y) ** 2 / (len(X) - terms.shape[1]))

    def scatter(x):
        return u_y_relative * (slope * x + intercept) if u_y_relative else s * x ** (power / 2)

    a, b = ((np.mean(signals) - intercept) / slope for signals in (SAMPLE, BLANK))
    of_slope = (a - b) ** 2 * np.sum((solver[0] * scatter(X)) ** 2)
    of_signals = scatter(a) ** 2 / len(SAMPLE) + scatter(b) ** 2 / len(BLANK)
    return math.sqrt((of_slope + of_signals) / slope**2 + (u_x_relative * (a - b)) ** 2)


WAYS = [
    {},
    {"line": "proportional"},
    {"weights": "1/x^2"},
    {"line": "proportional", "weights": "1/x", "approach": "combined", "u_x_relative": 0.01},
    {"approach": "combined", "u_x_relative": 0.01},
    {"approach": "calculated", "u_y_relative": 0.02, "u_x_relative": 0.005},
]


@pytest.mark.parametrize("keys", WAYS)
def test_every_fit_and_approach_shares_its_line(keys):
    assert evaluate(difference(**keys))["u"] == pytest.approx(by_matrices(**keys))


@pytest.mark.parametrize("keys", [*WAYS, {"approach": "normative", "max_deviation": 0.1}])
def test_one_level_read_twice_differs_by_the_readings_alone(keys):
    alone = evaluate(budget("y = a", reading("a", value=5, at=5, mean_of=2, **keys)))
    twice = reading("a", value=5, at=5, mean_of=2, **keys), reading("b", value=5, at_value=True, mean_of=2, **keys)
    result = evaluate(budget("y = a - b", *twice))
    assert result["u"] == pytest.approx(math.sqrt(2) * alone["inputs"]["a"]["components"][0]["study"]["u_sample"])
    assert result["inputs"]["b"]["u"] == pytest.approx(alone["u"])


def test_the_order_of_the_points_and_the_unit_of_an_input_do_not_matter():
    blank = {**reading("b", signals=BLANK, points=POINTS[::-1], unit="mg/L"), "unit": "µg/L"}
    sample = {**reading("a", signals=SAMPLE, unit="mg/L"), "unit": "mg/L"}
    assert evaluate(budget("y = a - b/1000", sample, blank))["u"] == pytest.approx(by_matrices())


def test_two_fits_of_the_same_points_are_tied_as_their_estimates_are():
    rng, known = np.random.default_rng(1), {"approach": "calculated", "u_y": 0.01, "at": 2, "mean_of": 0}
    signals = 0.1 * X + rng.normal(0, 0.01, (20000, len(X)))
    plain, weighted = (np.polyval(np.polyfit(X, signals.T, 1, w=w), 2) for w in (None, 1 / X))
    result = evaluate(budget("y = a - b", reading("a", **known), reading("b", weights="1/x^2", **known)))
    assert result["u"] == pytest.approx(np.std(plain - weighted) / 0.1, rel=0.03)


@pytest.mark.parametrize("sampling", ["random", "sobol"])
@pytest.mark.parametrize("keys", [{}, WAYS[-1]])
def test_the_simulated_interval_is_that_of_one_t(sampling, keys):
    settings = {"monte_carlo": {"trials": 2**17, "sampling": sampling}}
    result = evaluate(difference(of_budget=settings, **keys))
    low, high = result["monte_carlo"]["interval"]
    assert (high - low) / 2 == pytest.approx(result["expanded"], rel=0.012)


def handed_down(symbol, document, number):
    result = evaluate(document)
    components, _notes = inherited(parse_budget(document), result, number, 1)
    return {"symbol": symbol, "value": result["value"], "components": components}


@pytest.mark.parametrize("keys", WAYS)
def test_a_line_is_shared_across_budgets(keys):
    whole, blank = evaluate(difference(**keys)), reading("b", signals=BLANK, **keys)
    sample = handed_down("a", budget("y = a", reading("a", signals=SAMPLE, **keys)), "0001-1")
    chains = [
        budget("y = a - b", sample, blank),
        budget("y = a - b", sample, handed_down("b", budget("y = b", blank), "0002-1")),
        budget("y = d", handed_down("d", budget("y = a - b", sample, blank), "0003-1")),
    ]
    for result in map(evaluate, chains):
        assert (result["u"], result["dof"] or 0) == pytest.approx((whole["u"], whole["dof"] or 0))


def test_a_stated_r_replaces_the_line_s_and_warns():
    keys = {"correlations": [{"between": ["a", "b"], "r": 0.6}], "monte_carlo": {"trials": 2**16}}
    result = evaluate(difference(of_budget=keys))
    a, b = (result["inputs"][symbol]["u"] for symbol in "ab")
    assert (result["u"], result["dof"]) == pytest.approx((math.sqrt(a * a + b * b - 1.2 * a * b), 6))
    assert result["monte_carlo"]["u"] == pytest.approx(result["u"] * math.sqrt(6 / 4), rel=0.03)
    assert "line_correlation_replaced" in codes(result)


def test_an_id_still_ties_a_lone_reading_to_something_else():
    other = {"symbol": "c", "value": 1, "components": [{"distribution": "normal", "u": 0.01, "dof": 6, "id": "L"}]}
    a, b = reading("a", signals=SAMPLE, component={"id": "L"}), reading("b", signals=BLANK)
    assert evaluate(budget("y = a - c", a, other))["correlations"][0]["r"] == pytest.approx(1)
    with pytest.raises(DocumentError, match="one calibration line"):
        evaluate(budget("y = a - b - c", a, b, other))


@pytest.mark.parametrize("keys", [{"at": 8.2}, {"at_value": True}])
def test_the_sample_s_reading_is_added_or_its_absence_is_told(keys):
    read = evaluate(budget("y = a", reading("a", signals=SAMPLE)))
    keys = {**keys, "at": read["value"]} if "at" in keys else keys
    silent, none, three = (
        evaluate(budget("y = a", reading("a", value=read["value"], **keys, **count)))
        for count in ({}, {"mean_of": 0}, {"mean_of": 3})
    )
    assert three["u"] == pytest.approx(read["u"])
    assert silent["u"] == none["u"] < three["u"]
    assert [codes(result) for result in (silent, none, three, read)] == [["sample_reading_left_out"], [], [], []]


def test_least_squares_is_type_a_in_the_error_bounds():
    result = evaluate(difference(of_budget={"error_bounds": True}))
    bounds = result["error_bounds"]
    assert (bounds["s"], bounds["theta"]) == pytest.approx((result["u"], 0))
    assert bounds["epsilon"] == pytest.approx(2.447 * result["u"], rel=1e-3)


def test_what_is_the_same_in_every_result_does_not_explain_their_scatter():
    recovery = {"symbol": "R", "components": [{"study": {"kind": "recovery", "values": [0.8, 1.0, 1.2]}}]}
    sample = reading("a", signals=SAMPLE, approach="combined", u_x_relative=0.1)
    result = evaluate(budget("y = a/R", sample, recovery, replicates=[7.8, 8.2, 8.6, 8.0, 8.4]))
    assert result["replicates"]["predicted"] == pytest.approx(
        evaluate(budget("y = a", reading("a", signals=SAMPLE)))["u"]
    )
    assert result["inputs"]["R"]["components"][0]["type"] == "A"
    assert "excess_scatter" in codes(result)


def test_a_weak_correlation_does_not_take_degrees_of_freedom_from_a_later_budget():
    def known(symbol, *sizes):
        components = [{"distribution": "normal", **keys} for keys in sizes]
        return {"symbol": symbol, "value": 1, "components": components}

    inputs = known("a", {"u": 0.05, "dof": 1}, {"u": 0.1}), known("b", {"u": 0.1}), known("c", {"u": 0.1, "dof": 9})
    first = budget("y = a + b + c", *inputs, correlations=[{"between": ["a", "b"], "r": 0.01}])
    later = evaluate(budget("y = d", handed_down("d", first, "0001-1")))
    assert (later["u"], later["dof"]) == pytest.approx((evaluate(first)["u"], evaluate(first)["dof"]))


@pytest.mark.parametrize(("keys", "noted"), [({"type": "A"}, True), ({"type": "A", "dof": 9}, False), ({}, False)])
def test_type_a_without_degrees_of_freedom_is_noted(keys, noted):
    item = {"symbol": "a", "value": 1, "components": [{"distribution": "normal", "u": 0.1, **keys}]}
    assert codes(evaluate(budget("y = a", item))) == ["type_a_without_dof"] * noted


def test_one_linked_line_may_serve_a_sample_and_its_blank():
    result = evaluate(difference(component={"evidence": {"kind": "study", "id": 1}}))
    assert (result["u"], codes(result)) == (pytest.approx(by_matrices()), [])
