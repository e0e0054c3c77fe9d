import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from budgets.engine import read_document
from budgets.register import services
from budgets.register.models import Budget, Revision
from tests.documents import PASSWORD, budget, case, normal, quantity

MARKUP = "<script>alert(1)</script>"


@pytest.mark.parametrize("extension", ["json", "yaml"])
def test_a_download_uploads_again(extension, budget_in, browser_of):
    document = budget("NO = max(1,5; x)", quantity("x", "2,5", normal(1e-7, name="1,5"), unit="null"), title="Да: нет")
    first, browser = budget_in("draft", document), browser_of("analyst")
    content = browser.get(f"/budgets/{first.pk}/revisions/1/document.{extension}").content
    assert read_document(content) == document
    browser.post(
        f"/procedures/{first.procedure_id}/budgets/upload/", {"document": SimpleUploadedFile(f"a.{extension}", content)}
    )
    assert [item.latest.document for item in Budget.objects.all()] == [document, document]


def test_a_bad_upload_names_its_fault(procedure, browser_of):
    file = SimpleUploadedFile("a.json", json.dumps(case("refuse-misspelt-key")).encode())
    page = browser_of("analyst").post(f"/procedures/{procedure.pk}/budgets/upload/", {"document": file})
    assert "inputs.0.components.0.relativ: Ключ «relativ» неизвестен" in page.text
    assert not Budget.objects.exists()


def test_a_blank_draft_shows_everywhere(procedure, browser_of):
    browser = browser_of("analyst")
    browser.post(f"/procedures/{procedure.pk}/budgets/new/")
    url = Budget.objects.get().get_absolute_url()
    for page in ("/", url, url + "edit/"):
        assert "Бюджет без названия" in browser.get(page).text
    assert browser.post(url + "submit/").url == url + "edit/"
    assert browser.get(url + "revisions/1/report.pdf").status_code == 409


def test_a_users_text_stays_text(budget_in, browser_of):
    texts = {"name": MARKUP, "source": MARKUP}
    document = budget(
        "y = x", quantity("x", 1, normal(1, **texts), unit=MARKUP, **texts), title=MARKUP, monte_carlo={"trials": 9999}
    )
    document["measurand"] |= {"unit": MARKUP, "name": MARKUP}
    checked, draft = budget_in("simulated", document), budget_in("draft", document)
    for url in ("/", "/waiting/", "/audit/", checked.get_absolute_url(), f"/budgets/{draft.pk}/edit/"):
        page = browser_of("manager").get(url).text
        assert MARKUP not in page
        assert "&lt;script&gt;" in page


def test_a_wrong_password_keeps_the_comment(budget_in, browser_of):
    url = budget_in("simulated").get_absolute_url() + "approve/"
    page = browser_of("manager").post(url, {"seen": "1.1", "password": "wrong", "comment": "Проверено лично"}).text
    assert "Неверный пароль" in page
    assert "Проверено лично" in page


def test_a_manager_approves_only_the_revision_that_they_saw(budget_in, browser_of, people, work):
    waiting = budget_in("simulated")
    services.return_for_rework(waiting, "Исправьте", actor=people["second_manager"])
    assert "Исправьте" in browser_of("analyst").get(waiting.get_absolute_url() + "edit/").text
    services.submit(waiting, actor=people["analyst"])
    work()
    answer = browser_of("manager").post(waiting.get_absolute_url() + "approve/", {"seen": "1.1", "password": PASSWORD})
    assert (answer.status_code, Revision.objects.last().status) == (409, "submitted")


def test_the_register_shows_the_u_in_force_not_the_drafts(budget_in, browser_of, people):
    approved = budget_in("approved")
    services.revise(approved, actor=people["analyst"])
    services.save_draft(approved, budget("y = x", quantity("x", 1, normal(0.33))), actor=people["analyst"])
    for url in ("/", approved.get_absolute_url()):
        page = browser_of("auditor").get(url).text
        assert "0,25" in page
        assert "0,66" not in page


@pytest.mark.parametrize("url", ["/", "/waiting/", "/audit/"])
def test_queries_do_not_grow_with_a_list(url, budget_in, browser_of):
    browser, counts = browser_of("manager"), []
    browser.get(url)  # The first request also notes that the sign-in is in use.
    for _round in range(2):
        for stage in ("draft", "simulated", "simulated"):
            budget_in(stage)
        with CaptureQueriesContext(connection) as queries:
            browser.get(url)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_evaluate_command_needs_no_database_and_goes_on_after_a_bad_file(tmp_path):
    good, missing = tmp_path / "колба.json", tmp_path / "missing.yaml"
    good.write_text(json.dumps(case("ri-6-2-flask")))
    out = io.StringIO()
    with pytest.raises(SystemExit, match="1"):
        call_command("evaluate", "--json", missing, good, stdout=out)
    first, second = map(json.loads, out.getvalue().splitlines())
    assert (first["file"], first["errors"][0]["code"]) == (str(missing), "invalid")
    assert (second["file"], second["statement"]["expanded"]) == (str(good), "0.25")
    out = io.StringIO()
    call_command("evaluate", good, stdout=out)
    assert "V = (250,00 ± 0,25)\u00a0cm3, k = 2, P = 0,95" in out.getvalue()
