"""An input that is moved to another level gives what a sample of that level would."""

import pytest

from budgets.engine import evaluate
from budgets.engine.document.budget import Budget
from budgets.engine.propagation.first_order import propagate
from budgets.engine.propagation.levels import at_level
from budgets.engine.propagation.measurement import prepare

POINTS = [[1, 0.108], [2, 0.196], [4, 0.409], [6, 0.594], [8, 0.806], [10, 0.997]]


def document(component, **keys):
    inputs = [{"symbol": "c", "components": [component], **keys}]
    return {
        "format": "labuncert/1",
        "kind": "budget",
        "measurand": {"symbol": "y"},
        "model": ["y = c"],
        "inputs": inputs,
    }


def on_line(**keys):
    return {"study": {"kind": "calibration", "points": POINTS, **keys}}


def moved(data, value):
    budget = Budget.model_validate(data)
    return prepare(budget.model_copy(update={"inputs": [at_level(budget.inputs[0], value)]}))


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"weights": "1/x^2"},
        {"line": "proportional", "approach": "combined", "u_x_relative": 0.01},
        {"approach": "calculated", "u_y_relative": 0.02},
        {"approach": "normative", "max_deviation": 0.1},
        {"mean_of": 1},
    ],
)
def test_a_line_gives_what_the_signals_of_that_level_would(keys):
    there = evaluate(document(on_line(signals=[0.15, 0.152], **keys)))
    first = propagate(moved(document(on_line(signals=[0.82, 0.83], **keys)), there["value"]))
    assert (first.u, first.dof) == pytest.approx((there["u"], there["dof"] or float("inf")))


def test_a_level_in_another_unit_is_converted():
    there = evaluate(document(on_line(signals=[0.15], unit="mg/L"), unit="µg/L"))
    first = propagate(moved(document(on_line(at=8, mean_of=1, unit="mg/L"), unit="µg/L", value=8000), there["value"]))
    assert first.u == pytest.approx(there["u"])


def test_standard_additions_give_what_a_richer_sample_would():
    richer = [[x, y + 0.5] for x, y in POINTS]
    there = evaluate(document(on_line(points=richer, standard_additions=True)))
    assert propagate(moved(document(on_line(standard_additions=True)), there["value"])).u == pytest.approx(there["u"])


def test_observations_keep_their_scatter_and_do_not_warn():
    data = document({"observations": [5.0, 5.1, 5.3]})
    measurement = moved(data, 50)
    assert (measurement.value, measurement.warnings) == (50, [])
    assert propagate(measurement).u == pytest.approx(evaluate(data)["u"])
