"""A manager's own work stays theirs, however it reaches an analyst's budget."""

import datetime
import importlib

import pytest
from django.apps import apps
from django.utils import timezone

from budgets.authoring.templates.catalogue import TEMPLATES
from budgets.catalog.models import Certificate, Item
from budgets.catalog.records import services as records
from budgets.catalog.services import create_procedure
from budgets.evidence.models import Result, Round, Series, Study
from budgets.evidence.services import qc, studies
from budgets.register import services
from budgets.register.models import Budget, Fingerprint
from budgets.register.models.fingerprints import fingerprints_of
from tests.documents import PASSWORD, budget, case, normal, quantity

QUICK = {"monte_carlo": {"trials": 20_000}}


def ago(days):
    return timezone.localdate() - datetime.timedelta(days=days)


def resting_on(link):
    return budget("y = x", quantity("x", 100, {"evidence": link}), **QUICK)


@pytest.fixture
def verdict(api, work):
    """An analyst submits the budget, and a manager tries to approve it."""

    def attempt(pk, manager="manager"):
        api("analyst", "POST", f"budgets/{pk}/submit/")
        work(kind="monte_carlo")
        answer = api(manager, "POST", f"budgets/{pk}/approve/", {"password": PASSWORD}).json()
        return answer["errors"][0]["code"] if "errors" in answer else answer["status"]

    return attempt


@pytest.fixture
def write(people, procedure):
    return lambda name, document: services.create_budget(procedure, document, actor=people[name])


@pytest.fixture
def original(write):
    return write("manager", {**case("ri-6-2-flask"), **QUICK})


def test_a_copy_keeps_its_authors_through_any_edit(original, api, people, verdict):
    other = create_procedure({"code": "2", "name": "Другая"}, actor=people["analyst"])
    pk = api("analyst", "POST", f"budgets/{original.pk}/revisions/1/copy/", {"procedure": other.pk}).json()["id"]
    api("analyst", "PATCH", f"budgets/{pk}/", {"document": budget("y = x", quantity("x", 1, normal(1)), **QUICK)})
    assert (verdict(pk), verdict(pk, "second_manager")) == ("own_work", "approved")
    assert sorted(Budget.objects.get(pk=pk).in_force.decision.particulars["prepared_by"]) == ["analyst", "manager"]


@pytest.mark.pdf
@pytest.mark.parametrize("extension", ["json", "yaml", "pdf"])
def test_an_upload_is_recognised(extension, original, api, browser_of, procedure, verdict, work):
    assert verdict(original.pk, "second_manager") == "approved"
    if extension == "pdf":
        work()
        content = api("analyst", "GET", f"budgets/{original.pk}/report.pdf").getvalue()
    else:
        content = browser_of("analyst").get(f"/budgets/{original.pk}/revisions/1/document.{extension}").content
    route = f"procedures/{procedure.pk}/budgets/upload/?name=budget.{extension}"
    assert verdict(api("analyst", "POST", route, content).json()["id"]) == "own_work"


@pytest.mark.parametrize("way", ["POST", "PATCH"])
def test_so_is_an_earlier_state_with_other_words(way, original, api, write, procedure, verdict):
    document = api("analyst", "GET", f"budgets/{original.pk}/").json()["document"]
    api("manager", "PATCH", f"budgets/{original.pk}/", {"document": budget("y = x")})
    document = dict(reversed(document.items())) | {"title": "Моя работа", "coverage": {"k": 2}, "description": {}}
    document["inputs"][0]["name"] = document["inputs"][0]["components"][0]["source"] = "Иначе"
    if way == "POST":
        answer = api("analyst", "POST", "budgets/", {"procedure": procedure.pk, "document": document})
    else:
        answer = api("analyst", "PATCH", f"budgets/{write('analyst', budget('y = x')).pk}/", {"document": document})
    assert verdict(answer.json()["id"]) == "own_work"


def test_a_download_is_recognised_after_its_evidence_has_changed(stored, write, people, verdict):
    study = stored(case("replicates-with-outlier"))
    downloaded = write("manager", resting_on({"kind": "study", "id": study.pk})).latest.document
    studies.leave_out(study, 7, "Колба разбита", actor=people["analyst"])
    assert verdict(write("analyst", downloaded).pk) == "own_work"


def test_what_was_written_before_the_upgrade_is_recognised(original, write, verdict):
    Fingerprint.objects.all().delete()
    importlib.import_module("budgets.register.migrations.0004_fingerprints_and_control_flag").fill(apps, None)
    assert verdict(write("analyst", original.latest.document).pk) == "own_work"


def test_a_template_is_nobodys_work():
    assert [key for key, template in TEMPLATES.items() if fingerprints_of(template.document())] == []


def test_nor_is_what_a_manager_only_copied_or_drafted_too(stored, write, people, procedure, verdict):
    analysts = write("analyst", {**case("ri-6-2-flask"), **QUICK}).latest
    services.copy_budget(analysts, procedure, actor=people["manager"])
    assert verdict(write("analyst", analysts.document).pk) == "approved"
    drafted = resting_on({"kind": "study", "id": stored(case("replicates-with-outlier")).pk})
    write("manager", drafted)
    assert verdict(write("analyst", drafted).pk) == "approved"


def test_a_study_that_a_manager_entered_or_edited_bars_them_once(stored, write, people, procedure, verdict):
    fields = {"procedure": procedure, "conditions": "intermediate", **studies.fields_of(case("quam-a4-duplicates"))}
    entered = studies.add_study(Study, fields, actor=people["manager"])
    assert verdict(write("analyst", resting_on({"kind": "study", "id": entered.pk})).pk) == "own_work"

    edited = stored(case("replicates-with-outlier"))
    found = write("analyst", resting_on({"kind": "study", "id": edited.pk}))
    studies.leave_out(edited, 7, "Мешает", actor=people["manager"])
    records.correct(edited, {"notes": "Проверено"}, "…", actor=people["second_manager"])
    assert (verdict(found.pk), verdict(found.pk, "second_manager")) == ("own_work", "approved")
    services.revise(found, actor=people["analyst"])
    assert verdict(found.pk) == "approved"


@pytest.mark.parametrize(
    ("corrected", "expected"), [("never", "approved"), ("at once", "approved"), ("in use", "own_work")]
)
@pytest.mark.parametrize("kind", ["certificate", "rounds"])
def test_a_paper_that_a_manager_copied_in(kind, corrected, expected, write, people, procedure, verdict):
    manager = people["manager"]
    if kind == "certificate":
        item = records.create(Item, {"name": "Весы"}, actor=manager)
        fields = {"item": item, "number": "1", "issuer": "А", "issued_on": ago(9), "entries": [{"expanded": 1, "k": 2}]}
        record, change = records.create(Certificate, fields, actor=manager), {"entries": [{"expanded": 0.1, "k": 2}]}
        link = {"kind": kind, "id": record.pk}
    else:
        fields = {"procedure": procedure, "date": ago(9), "result": 11, "assigned": 10}
        record, change = records.create(Round, fields, actor=manager), {"result": 10.1}
        link = {"kind": kind, "ids": [record.pk]}
    if corrected == "at once":
        records.correct(record, change, "Описка", actor=manager)
    found = write("analyst", resting_on(link))
    if corrected == "in use":
        records.correct(record, change, "Описка", actor=manager)
    assert verdict(found.pk) == expected


@pytest.fixture
def series(people, procedure):
    made = records.create(Series, {"procedure": procedure, "material": "ГСО"}, actor=people["manager"])
    rows = [{"date": str(ago(days)), "value": 100 + days % 3} for days in (50, *range(10, 4, -1))]
    qc.import_results(made, rows, actor=people["analyst"])
    return made


@pytest.mark.parametrize(
    ("deed", "expected"),
    [
        ("entered one, and mended it", "approved"),
        ("corrected one of another period", "approved"),
        ("entered most", "own_work"),
        ("corrected one", "own_work"),
        ("retired one", "own_work"),
        ("moved one out", "own_work"),
    ],
)
def test_qc_that_a_manager_has_touched(deed, expected, series, write, people, verdict):
    found = write("analyst", resting_on({"kind": "qc", "id": series.pk, "since": str(ago(20))}))
    by, last = {"actor": people["manager"]}, series.results.last()
    match deed:
        case "entered one, and mended it":
            qc.correct_result(qc.add_result(Result, {"series": series, "value": 11}, **by), {"value": 101}, "…", **by)
        case "corrected one of another period":
            qc.correct_result(series.results.first(), {"value": 101}, "…", **by)
        case "entered most":
            qc.import_results(series, [{"date": str(ago(1)), "value": 100 + n / 10} for n in range(7)], **by)
        case "corrected one":
            qc.correct_result(last, {"value": 100.5}, "…", **by)
        case "retired one":
            qc.retire_result(last, "…", **by)
        case "moved one out":
            qc.correct_result(last, {"date": ago(40)}, "…", **by)
    assert verdict(found.pk) == expected


def test_the_approver_sees_whose_evidence_it_is_and_the_decision_keeps_it(series, write, people, browser_of, verdict):
    qc.add_result(Result, {"series": series, "value": 101}, actor=people["manager"])
    qc.correct_result(series.results.first(), {"value": 101}, "…", actor=people["second_manager"])
    found = write("analyst", resting_on({"kind": "qc", "id": series.pk}))
    assert verdict(found.pk, "second_manager") == "own_work"
    qc.add_result(Result, {"series": series, "value": 102}, actor=people["manager"])
    assert all(part in browser_of("manager").get(found.get_absolute_url()).text for part in ("(7/8)", "(1/8)"))
    assert verdict(found.pk) == "approved"
    assert found.in_force.decision.particulars["evidence_by"] == [
        {"person": "analyst", "entered": ["ГСО (7/8)"], "corrected": []},
        {"person": "manager", "entered": ["ГСО (1/8)"], "corrected": []},
        {"person": "second_manager", "entered": [], "corrected": ["ГСО"]},
    ]
