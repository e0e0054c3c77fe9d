"""The editor asks how many results stand behind a standard deviation, and how often a sample is read on a line."""

import pytest

from budgets.authoring.editor.reading import PostedBudget
from budgets.authoring.editor.rendering import form_data
from budgets.authoring.templates.catalogue import TEMPLATES
from budgets.engine import evaluate
from tests.documents import budget, normal, quantity

POINTS = [[1, 0.108], [2, 0.196], [4, 0.409], [6, 0.594], [8, 0.806], [10, 0.997]]
LINE = {"kind": "calibration", "points": POINTS, "at_value": True, "mean_of": 2}


def form_of(component):
    """The input's group is g0, and its component's g1."""
    return form_data(budget("y = x", quantity("x", 5, component)))


def typed(component, **texts):
    data = form_of(component)
    for key, text in texts.items():
        data[f"g1.{key}"] = text
    posted = PostedBudget(data)
    return posted.document["inputs"][0]["components"], posted


@pytest.mark.parametrize(("dof", "n"), [(9, "10"), (1, "2"), (4.1, "5.1"), ("7", "8")])
def test_n_stands_for_the_degrees_of_freedom(dof, n):
    assert form_of(normal(0.1, dof=dof))["g1.dof"].replace(",", ".") == n
    assert typed(normal(0.1), dof=n)[0] == [normal(0.1, dof=float(dof))]


def test_one_result_is_refused_and_stays_one():
    [component], posted = typed(normal(0.1), dof="1")
    assert list(posted.faults) == ["inputs.0.components.0.dof"]
    assert form_of(component)["g1.dof"] == "1"


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        ("glassware", {"tolerance": "0", "temperature": "0", "filling": "0,01"}),
        ("weighing", {"linearity": "0", "s": "0,05"}),
    ],
)
def test_a_shortcut_takes_its_count(kind, texts):
    assert evaluate(typed(normal(1), kind=kind, count="6", **texts)[1].document)["dof"] == pytest.approx(5)
    [warning] = evaluate(typed(normal(1), kind=kind, **texts)[1].document)["warnings"]
    assert warning["code"] == "type_a_without_dof"
    assert typed(normal(1), kind=kind, count="1", **texts)[1].faults


@pytest.mark.parametrize(
    ("keys", "kind"),
    [
        ({}, "line"),
        ({"weights": "1/x", "line": "proportional", "mean_of": 0}, "line"),
        ({"approach": "combined", "u_x": 0.1}, "study"),
        ({"at_value": False}, "study"),
    ],
)
def test_a_line_keeps_every_key(keys, kind):
    component = {"study": LINE | keys}
    assert form_of(component)["g1.kind"] == kind
    assert typed(component)[0] == [component]


@pytest.mark.parametrize("text", ["0,5\t0,1\r\n\r\n1\t0,2", "0,5; 0,1\n1;0,2", "0.5, 0.1\n1  0,2"])
def test_points_are_pasted_as_two_columns(text):
    assert typed({"study": LINE}, **{"study.points": text})[0][0]["study"]["points"] == [[0.5, 0.1], [1, 0.2]]


@pytest.mark.parametrize("text", ["1\t0,5\t0,1", "c; A\n1; 0,2", "1 500", "0,5", "1\t\t0,2"])
def test_other_tables_are_refused_and_kept(text):
    [component], posted = typed({"study": LINE}, **{"study.points": text})
    assert list(posted.faults) == ["inputs.0.components.0.study.points"]
    assert form_of(component)["g1.study.points"] == text


@pytest.mark.parametrize("key", TEMPLATES)
def test_a_template_states_every_n(key):
    inputs = evaluate(TEMPLATES[key].document())["inputs"].values()
    assert all(component["dof"] for item in inputs for component in item["components"] if component["type"] == "A")
