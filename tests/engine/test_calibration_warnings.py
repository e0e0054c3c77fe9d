"""A calibration's warnings on simulated lines: seldom on sound ones, and mostly on unsound ones."""

from collections import Counter

import numpy as np
import pytest

from budgets.engine import evaluate
from budgets.engine.studies.kinds.calibration import Calibration
from budgets.engine.studies.kinds.calibration.calculation import lines_of
from budgets.engine.studies.kinds.calibration.checks import doubts
from budgets.engine.studies.line import WEIGHT_POWERS

MOST_FALSE_ALARMS = 0.07
FIVE, SIX = [1, 2, 3, 4, 5], [0.1, 0.2, 0.5, 1, 1.5, 2]
KNOWN = {"approach": "calculated", "u_y": 0.01}
KNOWN_RELATIVE = {"approach": "calculated", "u_y_relative": 0.01}
SOUND = {
    "five standards": (FIVE, {}),
    "four standards": (FIVE[:4], {}),
    "six in triplicate, with a blank": ([0, *SIX] * 3, {}),
    "through the origin": (SIX, {"line": "proportional"}),
    "1/x in duplicate": (SIX * 2, {"weights": "1/x"}),
    "1/x^2": (SIX, {"weights": "1/x^2"}),
    "1/sqrt(x) through the origin": (FIVE * 2, {"line": "proportional", "weights": "1/sqrt(x)"}),
    "known scatter": (SIX * 3, KNOWN),
    "known relative scatter, no weights": (SIX * 2, KNOWN_RELATIVE),
    "known scatter and standards": (FIVE * 2, {**KNOWN, "line": "proportional", "u_x_relative": 0.005}),
}


def rates(levels, keys, cases, truth=lambda x: x, scatter=None):
    """The share of simulated calibrations that give each warning. The signals scatter as the keys assume."""
    rng, x = np.random.default_rng(1), np.array(levels, float)
    power = 2 if "u_y_relative" in keys else WEIGHT_POWERS[keys.get("weights", "none")]
    sd = scatter(x) if scatter else 0.01 * x ** (power / 2)
    study, counts = Calibration(kind="calibration", points=[[0, 0]], **keys), Counter()
    for _case in range(cases):
        y = truth(x * rng.normal(1, keys.get("u_x_relative", 0), len(x))) + rng.normal(0, sd)
        made = study.model_copy(update={"points": np.column_stack([x, y]).tolist()})
        counts.update(warning["code"] for warning in doubts(made, lines_of(made, [])[0]))
    return {code: count / cases for code, count in counts.items() if code != "few_standards"}


@pytest.mark.sweep
@pytest.mark.parametrize("name", SOUND)
def test_a_sound_line_seldom_warns(name):
    found = rates(*SOUND[name], 1000)
    assert 0.03 < max(found.values()) <= MOST_FALSE_ALARMS, found


UNSOUND = {
    "curvature": (SIX * 2, {}, {"truth": lambda x: x - 0.05 * x * x}),
    "intercept_needed": (SIX * 2, {"line": "proportional"}, {"truth": lambda x: x + 0.03}),
    "weights_needed": (SIX * 3, {}, {"scatter": lambda x: 0.01 * x}),
    "weights_too_strong": (SIX * 3, {"weights": "1/x^2"}, {"scatter": lambda x: np.full_like(x, 0.01)}),
    "model_not_negligible": (SIX * 2, KNOWN, {"scatter": lambda x: np.full_like(x, 0.03)}),
}


@pytest.mark.parametrize("code", UNSOUND)
def test_an_unsound_line_warns(code):
    levels, keys, faults = UNSOUND[code]
    assert rates(levels, keys, 200, **faults)[code] >= 0.9


def warned(points, **keys):
    result = evaluate({"format": "labuncert/1", "kind": "calibration", "points": points, **keys})
    return {warning["code"] for warning in result["warnings"]}


def test_a_long_line_is_judged_too():
    rng, x = np.random.default_rng(1), np.linspace(1, 100, 5000)
    assert "weights_needed" in warned(np.column_stack([x, x * rng.normal(1, 0.01, len(x))]).tolist())


def test_a_bend_is_found_far_from_the_origin():
    assert "curvature" in warned([[1e7 + x, x - 0.05 * x * x + 0.01 * (-1) ** x] for x in range(7)])


@pytest.mark.parametrize(
    ("points", "keys"),
    [
        ([[x, 0.1 * x] for x in range(1, 9)], {}),
        ([[1, 1.01], [1, 0.99], [2, 2.01], [2, 1.99]], {}),
        ([[1, 1.01], [1, 0.99], [1, 1.0], [1, 1.02]], {"line": "proportional"}),
        ([[0, 0.001], [1, 1.0], [2, 2.01]], {"line": "proportional", **KNOWN_RELATIVE}),
    ],
)
def test_points_that_cannot_show_a_fault_give_no_warning(points, keys):
    assert warned(points, **keys) <= {"few_standards"}
