"""Components that point at records, and budgets drafted from a procedure's data."""

import math

import pytest
from django.utils.html import strip_tags

from budgets.authoring.editor.reading import PostedBudget
from budgets.authoring.editor.rendering import form_data
from budgets.catalog.records import services as records
from budgets.engine import evaluate
from budgets.evidence.services.studies import leave_out
from budgets.register import services
from budgets.register.linking import filled
from reports.content import report_html
from tests.documents import budget, case, quantity, study, warned


def pointing_at(kind, value=1, **link):
    return budget("y = x", quantity("x", value, {"evidence": {"kind": kind, **link}}), monte_carlo={"trials": 20_000})


def test_a_draft_follows_its_evidence_and_a_submission_freezes_it(stored, budget_in, people, browser_of):
    record, analyst = stored(case("replicates-with-outlier")), people["analyst"]
    draft, frozen = (budget_in(stage, pointing_at("study", id=record.pk)) for stage in ("draft", "submitted"))
    leave_out(record, 7, "Колба разбита", actor=people["manager"])
    assert (draft.latest.result["dof"], frozen.latest.result["dof"]) == pytest.approx((6, 7))
    assert (draft.latest.version, list(draft.latest.authors.all())) == (1, [analyst])
    assert "Исключено: 5,31. Причина: Колба разбита" in report_html(draft.latest, "ru")
    assert evaluate(frozen.latest.frozen_document)["dof"] == pytest.approx(7)

    browser = browser_of("auditor")
    assert f'href="{record.get_absolute_url()}"' in browser.get(frozen.get_absolute_url()).text
    page = browser.get(record.get_absolute_url()).text
    assert (frozen.latest.get_absolute_url() in page, page.count("в прежнем виде")) == (True, 1)
    assert services.recall(frozen, actor=analyst).result["dof"] == pytest.approx(6)


def test_retired_evidence_stops_a_draft_and_keeps_its_link(stored, budget_in, people, api, browser_of):
    record = stored(case("quam-a4-duplicates"))
    draft = budget_in("draft", pointing_at("study", id=record.pk))
    records.retire(record, "Другой прибор", actor=people["analyst"])
    assert draft.latest.result is None
    [fault] = api("analyst", "POST", f"budgets/{draft.pk}/submit/").json()["errors"]
    assert fault["path"] == "inputs.0.components.0.evidence.id"
    assert f'value="{record.pk}" selected' in browser_of("analyst").get(f"/budgets/{draft.pk}/edit/").text


def test_a_link_from_another_register_keeps_its_data_and_not_its_number(stored):
    document = filled(pointing_at("study", id=stored(case("quam-a4-duplicates")).pk)).document
    component = document["inputs"][0]["components"][0]
    component["evidence"]["stamp"], component["study"]["pairs"] = "another", [[1, 2], [3, 3]]
    again = filled(document)
    assert (again.records, again.calculate()["dof"], "evidence" in again.document["inputs"][0]["components"][0]) == (
        [],
        1,
        False,
    )


@pytest.fixture
def control_series(api, procedure):
    pk = api("analyst", "POST", "qc/", {"procedure": procedure.pk, "material": "ГСО"}).json()["id"]
    api("analyst", "POST", f"qc/{pk}/import/", "Дата;Результат\n01.03.2025;98,33\n02.03.2025;100\n03.03.2025;101,67")
    return pk


@pytest.fixture
def rounds(api, procedure):
    given = case("nordtest-ammonium")["inputs"][1]["components"][0]["study"]["rounds"]
    return [
        api("analyst", "POST", "rounds/", {"procedure": procedure.pk, "date": "2025-01-01", **figures}).json()["id"]
        for figures in given
    ]


def test_each_sort_of_link_passes_through_the_editor(stored, control_series, rounds, api, budget_in):
    item = api("analyst", "POST", "items/", {"name": "Весы"}).json()["id"]
    entries = [{"low": 0, "high": 50, "expanded": "0,2", "k": 2}]
    certificate = api(
        "analyst",
        "POST",
        "certificates/",
        {"item": item, "number": "7", "issuer": "НЦЭ", "issued_on": "2026-01-01", "entries": entries},
    ).json()
    links = [
        (pointing_at("certificate", 0, id=certificate["id"], set={"at": 20}), 0.1),
        (pointing_at("qc", id=control_series, since="2025-03-02", set={"relative": False}), 1.67 / math.sqrt(2)),
        (pointing_at("rounds", ids=rounds), 0.0272529),
        (pointing_at("study", 3, id=stored({**case("calibration-weighted"), "at": None}).pk), 3 * 0.0124135),
        (
            pointing_at(
                "study",
                None,
                id=stored({**case("quam-a5-calibration"), "signals": [0.1]}).pk,
                set={"signals": [0.0712, 0.0716]},
            ),
            0.0178446,
        ),
    ]
    for document, u in links:
        draft = budget_in("draft", document).latest
        assert draft.result["u"] == pytest.approx(u, rel=1e-5)
        assert filled(PostedBudget(form_data(draft.document)).document).calculate() == draft.result


def test_an_expired_certificate_warns(api, budget_in):
    item = api("analyst", "POST", "items/", {"name": "Весы"}).json()["id"]
    fields = {"item": item, "number": "7", "issuer": "НЦЭ", "entries": [{"expanded": 1, "k": 2}]}
    made = api("analyst", "POST", "certificates/", {**fields, "issued_on": "2020-01-01", "valid_until": "2021-01-01"})
    assert warned(budget_in("draft", pointing_at("certificate", id=made.json()["id"])).latest.result) == {
        "certificate_expired"
    }


def test_a_new_result_reaches_a_draft_with_an_open_period(control_series, api, budget_in):
    draft = budget_in("draft", pointing_at("qc", id=control_series))
    api("analyst", "POST", "qc-results/", {"series": control_series, "value": 100})
    assert draft.latest.result["dof"] == pytest.approx(3)


@pytest.fixture
def draft(api, procedure):
    def by(approach, **answers):
        route = f"procedures/{procedure.pk}/draft/"
        offer = api("analyst", "GET", route).json()["approaches"][approach]
        return offer["missing"], api("analyst", "POST", route, offer["choices"] | answers).json()

    return by


def test_nordtest_from_a_control_series_and_rounds(control_series, rounds, draft):
    missing, made = draft("nordtest")
    assert (missing, made["result"]["u"], made["result"]["scope"]["apply"]) == (
        [],
        pytest.approx(0.0319626, rel=1e-5),
        "relative",
    )
    assert len(draft("recovery")[0]) == 1


def test_a_bias_needs_a_decision_and_a_reason_that_reaches_the_report(stored, draft, procedure):
    stored(case("quam-a4-duplicates"), conditions="repeatability")
    stored(case("quam-a4-recovery"))
    assert {error["path"] for error in draft("recovery")[1]["errors"]} == {"treatment", "reason"}
    made = draft("recovery", treatment="report", reason="Так требует заказчик")[1]
    assert (made["result"]["value"], warned(made["result"])) == (1, {"repeatability_only"})
    form, _word, annexes = strip_tags(report_html(procedure.budgets.get().latest, "ru")).partition("Приложение")
    assert ("не внесена поправка на смещение −10" in form, "Так требует заказчик" in annexes) == (True, True)
    procedure.empirical = True
    procedure.save()
    assert draft("recovery", treatment="correct", reason="…")[1]["errors"][0]["path"] == "treatment"


def test_a_collaborative_study_needs_a_bias_check_qc_and_its_gaps(stored, draft, request):
    stored(case("quam-a6-collaborative"))
    missing, answer = draft("collaborative", value=2.5)
    assert (len(missing), {error["path"] for error in answer["errors"]}) == (2, {"precision", "bias", "not_covered"})
    request.getfixturevalue("control_series")
    stored(study("reference_material", mean=2.52, s=0.2, n=10, certified=2.5, u_certified=0.05))
    made = draft("collaborative", value=2.5, treatment="neglect", reason="Незначимо", not_covered="Сушка")[1]
    assert made["result"]["u"] == pytest.approx(math.hypot(0.293, 0.2 / math.sqrt(10), 0.05))


def test_sampling_is_added_without_its_analysis(stored, control_series, draft):
    sampling = stored(case("sampling-nitrate-in-lettuce"))
    result = draft("nordtest", further=[f"study-{sampling.pk}"])[1]["result"]
    assert result["u"] == pytest.approx(math.hypot(0.0167, 518.161 / 4345.5625), rel=1e-5)
    assert "counted_twice" not in warned(result)


def test_u_by_level_is_fitted_or_the_range_is_split(stored, draft):
    stored(case("level-quam-a6"))
    scope = draft("nordtest", value=5, low="2,3", high="12,1")[1]["result"]["scope"]
    assert (scope["s0"], scope["s1"]) == pytest.approx((0.313114, 0.0418532), rel=1e-5)
    low, high = draft("nordtest", value=5, low=2.3, split=7, high=12.1)[1]["result"]["scope"]["ranges"]
    assert (low["u"], 7 * high["u_relative"]) == pytest.approx([math.hypot(0.313114, 7 * 0.0418532)] * 2, rel=1e-5)
