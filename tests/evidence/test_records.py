import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from budgets.catalog.models import Certificate
from budgets.engine import evaluate
from budgets.engine.studies.registry import STUDIES
from budgets.evidence.forms import RoundForm
from budgets.evidence.models import Round, Study
from budgets.evidence.study_form import StudyForm
from tests.documents import case, cases, study

_DOCUMENTS = [json.loads(path.read_text("utf-8"))["document"] for path in cases("studies/*.json")]
STUDY_DOCUMENTS = [document for document in _DOCUMENTS if document["kind"] != "budget"] + [
    study("comparison", a={"values": [1, 2]}, b={"values": [3, 5]}),
    {**case("calibration-normative"), "max_deviation": {"g": 0.2, "d": -0.001}},
]


def hidden_fields(page):
    return dict(re.findall(r'<input type="hidden" name="([\w.]+)" value="([^"]*)"', page))


def test_the_cases_cover_every_kind():
    assert {document["kind"] for document in STUDY_DOCUMENTS} == set(STUDIES)


@pytest.mark.sweep
@pytest.mark.parametrize("document", STUDY_DOCUMENTS, ids=lambda document: document["kind"])
def test_each_kind_is_stored_shown_and_corrected_whole(document, stored, browser_of):
    record, browser = stored(document, title="<b>x"), browser_of("analyst")
    assert evaluate(record.document) == evaluate(document)
    page = browser.get(record.get_absolute_url()).text
    assert ("<b>x" in page, "verdict" in page) == (False, True)
    form = StudyForm(instance=record)
    typed = {field.name: field.value() for field in form if field.value() is not None}
    answer = browser.post(
        f"/studies/{record.pk}/correct/", {**typed, "operator": "Аналитик", "reason": "Дополнено", "save": ""}
    )
    corrected = Study.objects.get()
    assert (answer.status_code, corrected.version, evaluate(corrected.document)) == (302, 2, evaluate(document))


def test_a_table_is_previewed_can_be_reassigned_and_is_added_once(procedure, browser_of):
    url, browser = f"/procedures/{procedure.pk}/studies/new/replicates/", browser_of("analyst")
    file = SimpleUploadedFile("опыт.csv", "Результат, мг/л;Pb\n1,5;7\n2,5;9".encode("cp1251"))
    preview = browser.post(url, {"file": file, "conditions": "repeatability", "save": ""}).text
    assert not Study.objects.exists()
    assert 'value="мг/л"' in preview
    for _time in range(2):
        browser.post(url, {**hidden_fields(preview), "role": ["-", "value"], "conditions": "repeatability", "save": ""})
    record = Study.objects.get()
    assert (record.rows, [attachment.name for attachment in record.attachments]) == (
        [{"value": 7}, {"value": 9}],
        ["опыт.csv"],
    )


def test_a_question_is_answered_on_the_page(procedure, browser_of):
    url, browser = f"/procedures/{procedure.pk}/studies/new/replicates/", browser_of("analyst")
    data = {"table": "x;\n987.5;\n1,234;", "conditions": "repeatability"}
    asked = browser.post(url, data).text
    assert 'name="read.marks" value="thousands"' in asked
    browser.post(url, {**data, **hidden_fields(asked), "role": ["value"], "read.marks": "thousands", "save": ""})
    assert Study.objects.get().document["values"] == [987.5, 1234]


def test_an_outlier_is_left_out_by_a_person_with_a_reason(stored, browser_of):
    record, browser = stored(case("replicates-with-outlier")), browser_of("analyst")
    assert re.search(r'8 <span class="status status-bad">', browser.get(record.get_absolute_url()).text)
    url = f"/studies/{record.pk}/rows/7/"
    assert browser.post(url, {"reason": " ", "seen": 1}).status_code == 200
    browser.post(url, {"reason": "Колба разбита", "seen": 1})
    document = Study.objects.get().document
    assert (len(document["values"]), document["left_out"]) == (7, [{"data": "5,31", "reason": "Колба разбита"}])
    assert "кто-то другой" in browser.post(url, {"reason": "Из старой вкладки", "seen": 1}).text
    browser.post(url, {"reason": "Колба была другая", "seen": 2})
    assert len(Study.objects.get().document["values"]) == 8


def test_a_record_by_rest(api, procedure):
    body = {"procedure": procedure.pk, "document": case("quam-a4-duplicates"), "conditions": "intermediate"}
    route = f"studies/{api('analyst', 'POST', 'studies/', body).json()['id']}/"
    assert api("analyst", "PATCH", route, {"matrix": "Хлеб"}).json()["errors"][0]["path"] == "reason"
    assert api("analyst", "PATCH", route, {"matrix": "Хлеб", "reason": "Уточнено"}).json()["version"] == 2
    assert api("analyst", "POST", route + "leave-out/", {"row": 0, "reason": "Брак"}).json()["result"]["n"] == 14
    attached = api("analyst", "POST", route + "attachments/?name=a.html", "<script>").json()
    file = api("auditor", "GET", f"attachments/{attached['id']}/")
    assert (file.content, file["Content-Type"], file["Content-Disposition"][:10]) == (
        b"<script>",
        "application/octet-stream",
        "attachment",
    )
    assert api("analyst", "POST", route + "retire/", {"reason": "Заменено"}).json()["retired_because"] == "Заменено"
    assert api("analyst", "PATCH", route, {"matrix": "", "reason": "…"}).status_code == 409
    assert api("analyst", "DELETE", route).status_code == 405
    assert Study.objects.get().trail.get(reason="Уточнено").changes == {"matrix": [None, "Хлеб"]}


def test_a_certificate_with_its_scan(api, browser_of):
    item = api("analyst", "POST", "items/", {"name": "Весы"}).json()["id"]
    rows = {
        "0-low": "0",
        "0-high": "100",
        "0-expanded": "0,07",
        "0-k": "2",
        "0-per_cent": "on",
        "1-low": "200",
        "1-expanded": "1",
        "1-k": "2",
    }
    data = {
        "number": "7",
        "issuer": "НЦЭ",
        "issued_on": "2026-01-31",
        "entries-TOTAL_FORMS": 6,
        "entries-INITIAL_FORMS": 0,
    }
    data |= {f"entries-{key}": text for key, text in rows.items()}
    page = (
        browser_of("analyst")
        .post(
            f"/items/{item}/certificates/new/", {**data, "file": SimpleUploadedFile("скан.pdf", b"%PDF")}, follow=True
        )
        .text
    )
    assert all(words in page for words in ("0,07 %", "скан.pdf"))
    certificate = Certificate.objects.get()
    assert certificate.entries[0] == {"low": 0, "high": 100, "expanded": 0.0007, "k": 2, "relative": True}
    emptied = {**data, "entries-INITIAL_FORMS": 2, "entries-1-low": "", "entries-1-expanded": "", "entries-1-k": ""}
    browser_of("analyst").post(
        f"/certificates/{certificate.pk}/correct/", {**emptied, "reason": "Лишняя строка", "seen": 1}
    )
    assert len(Certificate.objects.get().entries) == 1


def test_rounds_import_all_or_nothing_and_once(api, procedure, browser_of):
    route = f"procedures/{procedure.pk}/rounds/"
    table = (
        "Дата;Результат;Приписанное значение;u_assigned;u_lab\n01.02.2025;10,9;10;0,1;0,25\n01.03.2025;4,9;5;{};0,12"
    )
    assert api("analyst", "POST", route + "import/", table.format("-0,06")).status_code == 400
    assert not Round.objects.exists()
    assert [api("analyst", "POST", route + "import/", table.format("0,06")).json()["added"] for _time in range(2)] == [
        2,
        0,
    ]
    first = api(
        "analyst", "PATCH", f"rounds/{Round.objects.first().pk}/", {"result": "10,8", "reason": "Опечатка"}
    ).json()
    assert first["scores"]["en"] == pytest.approx(0.4 / (0.25**2 + 0.01) ** 0.5)
    exported = api("auditor", "GET", route + "table.csv").content.decode()
    assert [
        api("analyst", "POST", route + "import/", content).json()["added"]
        for content in (table.format("0,06"), exported)
    ] == [0, 0]
    assert "не подтверждают" in browser_of("auditor").get("/" + route).text


def test_odd_input_is_a_400(api):
    assert api("analyst", "GET", "studies/?procedure=-" + "9" * 30).status_code == 400
    assert api("analyst", "POST", "items/", {"name": "a", "kind": "\ud800"}).status_code == 400


@pytest.mark.parametrize("language", ["ru", "kk", "en"])
def test_a_form_keeps_the_case_of_a_symbol(language):
    with translation.override(language):
        fields = RoundForm().fields
        assert {name: str(field.label) for name, field in fields.items()} == {
            name: str(Round._meta.get_field(name).verbose_name) for name in fields
        }
        assert re.search(r"\bu\b", str(fields["u_assigned"].label))
