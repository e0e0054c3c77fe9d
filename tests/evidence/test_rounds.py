"""Rounds with few figures, on any scale, and in several units."""

import math

import pytest

from budgets.engine import DocumentError
from budgets.register import services
from tests.documents import budget, quantity


@pytest.fixture
def enter(api, procedure):
    def add(result, assigned, **fields):
        body = {"procedure": procedure.pk, "date": "2025-03-01", "result": result, "assigned": assigned, **fields}
        return api("analyst", "POST", "rounds/", body).json()

    return add


@pytest.fixture
def u_from(procedure, people):
    def calculate(rounds, value, unit, **replaced):
        link = {"kind": "rounds", "ids": [pt_round["id"] for pt_round in rounds], "set": replaced}
        document = budget("y = x", quantity("x", value, {"evidence": link}) | {"unit": unit})
        return services.create_budget(procedure, document, actor=people["analyst"]).latest.result["u"]

    return calculate


def test_a_round_needs_only_its_result_and_assigned_value(enter, api, procedure, browser_of):
    rounds = [enter(11, 10, sigma_pt=0.5), enter(11, 10), enter(0.3, 0, u_lab=0.1), enter(-19, -20)]
    assert [pt_round["scores"]["z"] for pt_round in rounds] == [2, None, None, None]
    assert rounds[2]["scores"]["en"] == pytest.approx(1.5)
    browser = browser_of("analyst")
    typed = {"date": "2025-04-01", "result": "0,2", "assigned": "0"}
    assert browser.post(f"/procedures/{procedure.pk}/rounds/new/", typed).status_code == 302
    table = "Дата;Результат;Приписанное значение;σ_pt\n01.05.2025;-0,5;0;0,25\n01.06.2025;5;5,1;"
    assert api("analyst", "POST", f"procedures/{procedure.pk}/rounds/import/", table).json()["added"] == 2
    for url in (
        f"/procedures/{procedure.pk}/rounds/",
        *(pt_round.get_absolute_url() for pt_round in procedure.rounds.all()),
    ):
        assert browser.get(url).status_code == 200
    assert api("auditor", "GET", f"procedures/{procedure.pk}/rounds/").json()["result"]["n"] == 7


def test_rounds_in_degrees_are_taken_by_their_differences(enter, u_from):
    rounds = [enter(4, 2, unit="°C"), enter(311.15, 313.15, unit="K"), enter(62, 60, unit="°C")]
    assert u_from(rounds, 30, "°C") == pytest.approx(2)


def test_rounds_in_several_units_are_brought_to_the_inputs(enter, u_from):
    rounds = [enter(1.3, 1, unit="мг/л"), enter(1600, 2000, unit="мкг/л")]
    assert u_from(rounds, 5, "мг/л", scale="absolute") == pytest.approx(math.sqrt((0.3**2 + 0.4**2) / 2))
    assert u_from(rounds, 1, "1") == pytest.approx(math.sqrt((0.3**2 + 0.2**2) / 2))


def test_units_that_do_not_convert_go_together_only_in_per_cent(enter, u_from, procedure, browser_of):
    rounds = [enter(1.1, 1, unit="мг/л"), enter(18, 20, unit="мг/кг")]
    assert u_from(rounds, 5, "мг/л") == pytest.approx(0.5)
    with pytest.raises(DocumentError, match="мг/л, мг/кг"):
        u_from(rounds, 5, "мг/л", scale="absolute")
    enter(0.1, 0, unit="мг/л")
    assert "(мг/л, мг/кг)" in browser_of("auditor").get(f"/procedures/{procedure.pk}/rounds/").text


def test_a_key_that_rounds_do_not_use_is_named(enter, u_from):
    with pytest.raises(DocumentError) as refusal:
        u_from([enter(1.1, 1)], 5, "", mean_of=2)
    assert [problem.path for problem in refusal.value.problems] == ["inputs.0.components.0.evidence.set.mean_of"]
