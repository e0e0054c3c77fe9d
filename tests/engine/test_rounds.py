"""Proficiency rounds: their scale, what they may leave out, and their use in a budget."""

import math

import pytest
from django.utils import translation

from budgets.display.studies.study import StudyDisplay
from budgets.engine import evaluate
from budgets.engine.document.validation import parse_document
from tests.documents import budget, quantity, refusal, study, warned


def two_high(*assigned, **keys):
    """Every result is 2 above its assigned value."""
    return study("proficiency", rounds=[{"result": x + 2, "assigned": x, "u_assigned": 0} for x in assigned], **keys)


def on_input(rounds, value, unit="", **keys):
    return budget("y = x", quantity("x", value, {"study": rounds, **keys}, unit=unit))


@pytest.mark.parametrize(
    "rounds",
    [
        two_high(0, 10, 40),
        two_high(-5, -10),
        two_high(1, 10, 40, scale="absolute"),
        *(two_high(1, 10, 40, unit=unit) for unit in ("°C", "°С", "°F", "ед. pH", "рН", "дБА", "lg КОЕ/г")),
    ],
)
def test_rounds_are_absolute_where_a_per_cent_means_nothing(rounds):
    result = evaluate(rounds)
    assert (result["relative"], result["u"], result["bias"]) == (False, pytest.approx(2), pytest.approx(2))


@pytest.mark.parametrize("unit", ["", "мг/дм³", "K", "%", "мг/кг/(", "phr"])
def test_other_rounds_are_relative(unit):
    result = evaluate(two_high(20, 20, unit=unit))
    assert (result["relative"], result["u"]) == (True, pytest.approx(0.1))


def test_a_scale_that_cannot_be_had_is_refused():
    assert refusal(two_high(5, 0, scale="relative")) == [("invalid", "rounds.1.assigned")]
    assert refusal(two_high(5, -5, scale="relative")) == [("invalid", "rounds.1.assigned")]
    assert evaluate(two_high(-20, -20, scale="relative"))["u"] == pytest.approx(0.1)
    for rounds in (two_high(5, scale="absolute"), two_high(5, -5)):
        assert refusal(on_input(rounds, 3, relative=True)) == [("invalid", "inputs.0.components.0.relative")]


def test_an_input_in_degrees_takes_its_rounds_as_absolute():
    assert evaluate(on_input(two_high(1, 10, 40), 80, "°C"))["u"] == pytest.approx(2)
    assert evaluate(on_input(two_high(1, 10, 40, unit="°C"), 80, "°F"))["u"] == pytest.approx(3.6)


def test_absolute_rounds_are_converted_and_keep_the_unit_of_their_bias():
    result = evaluate(on_input(two_high(0, 10, 40, unit="мкг/дм³"), 0.5, "мг/дм³"))
    [bias] = result["biases"]
    assert (result["u"], bias["effect"], bias["bias"]) == pytest.approx((0.002, 0.002, 2))
    assert (bias["relative"], bias["unit"], bias["treatment"]) == (False, "мкг/дм³", "include")


def test_a_factor_never_takes_absolute_rounds_in_silence():
    assert evaluate(on_input(two_high(20, 20, unit="°C"), 1))["u"] == pytest.approx(0.1)
    assert "absolute_on_a_factor" in warned(evaluate(on_input(two_high(0, 20), 1)))
    assert "absolute_on_a_factor" not in warned(evaluate(on_input(two_high(0, 20), 0)))


def test_a_missing_u_of_the_assigned_value_is_left_out_of_the_mean():
    rounds = [{"result": 11, "assigned": 10, "u_assigned": 0.5}, {"result": 9, "assigned": 10, "s_R": 3, "u_lab": 0.5}]
    result = evaluate(study("proficiency", rounds=rounds))
    assert (result["u"], result["rounds"][1]["en"]) == pytest.approx((math.hypot(0.1, 0.05), -1))
    assert [warning["params"] for warning in result["warnings"] if warning["code"] == "no_u_assigned"] == [{"count": 1}]


def test_one_bare_round_has_no_test_of_its_bias():
    assert not evaluate(study("proficiency", rounds=[{"result": 11, "assigned": 10}]))["significant"]


def shown(document, result):
    with translation.override("en"):
        topic = StudyDisplay(parse_document(document), result).working
        return dict(topic.facts), topic.tables[0], topic.chart


def test_the_page_of_absolute_rounds_has_their_unit_and_a_picture():
    document = study("proficiency", unit="°C", rounds=[{"result": x + 2, "assigned": x} for x in (-5, 0, 5)])
    facts, table, chart = shown(document, evaluate(document))
    assert facts["Standard uncertainty"].split() == ["u", "=", "2", "°C"]
    assert (table.headings[4], table.rows[1][3:5]) == ("Bias, °C", ["—", "2"])
    assert "<svg" in chart


def test_rounds_stored_by_the_first_release_are_shown():
    result = evaluate(document := two_high(20, 40))
    for figures in result["rounds"]:
        del figures["difference"], figures["bias_relative"]
    assert [row[4] for row in shown(document, result)[1].rows] == ["10.0", "5.0"]
