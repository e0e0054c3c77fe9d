"""Search, lists, templates and the choice of language."""

import io

import openpyxl
import pytest
from django.conf import settings
from django.urls import reverse
from django.utils import translation

from budgets.authoring.editor import guidance
from budgets.authoring.editor.reading import PostedBudget
from budgets.authoring.editor.rendering import form_data
from budgets.authoring.templates.catalogue import TEMPLATES
from budgets.catalog.services import create_procedure
from budgets.engine import DocumentError, evaluate
from budgets.register import services
from tests.documents import PASSWORD, budget, normal, quantity


@pytest.fixture
def procedures(people):
    names = {"Б-2": "Мёд: влажность (100 %)", "А-1": "Вода: ЖЕЛЕЗО", "В-3": "=Құрғақ сүт"}
    return [create_procedure({"code": code, "name": name}, actor=people["analyst"]) for code, name in names.items()]


@pytest.mark.parametrize(
    ("text", "codes"),
    [("железо", ["А-1"]), ("МЕД влаж", ["Б-2"]), ("ҚҰРҒАҚ", ["В-3"]), ("(100 %", ["Б-2"]), (".*", []), ("\0[\\", [])],
)
def test_search_in_any_letter_case(text, codes, procedures, browser_of):
    browser = browser_of("auditor")
    assert [procedure.code for procedure in browser.get("/", {"q": text}).context["page"]] == codes
    assert [
        row.code for _sort, rows in browser.get("/search/", {"q": text}).context["matches"] for row in rows
    ] == codes


def test_a_budget_is_found_by_its_title_and_a_report_by_its_number(budget_in, browser_of):
    made = budget_in("draft", budget("y = x", title="Содержание Кадмия"))
    for text in ("кадмия", f"{made.pk}-1"):
        assert browser_of("auditor").get("/search/", {"q": text}).context["matches"][0][1] == [made.latest]


def test_a_list_exports_what_its_address_chooses(procedures, people, browser_of):
    services.create_budget(procedures[0], budget("y = x"), actor=people["analyst"])

    def exported(**query):
        content = browser_of("auditor").get("/", {**query, "export": "xlsx"}).content
        return list(openpyxl.load_workbook(io.BytesIO(content)).active.rows)[1:]

    assert [row[0].value for row in exported()] == ["А-1", "Б-2", "В-3"]
    assert [row[0].value for row in exported(only="draft")] == ["Б-2"]
    assert [(cell.value, cell.data_type) for cell in exported(sort="new")[0][:2]] == [
        ("В-3", "s"),
        ("=Құрғақ сүт", "s"),
    ]


@pytest.mark.parametrize("address", ["waiting", "flags", "catalogue", "qc-overview", "users", "audit"])
def test_every_list_searches_and_exports(address, budget_in, browser_of):
    budget_in("submitted")
    browser = browser_of("administrator")
    assert "Ничего не найдено" in browser.get(reverse(address), {"q": "щщщ"}).text
    assert (
        openpyxl.load_workbook(io.BytesIO(browser.get(reverse(address), {"export": "xlsx"}).content)).active["A1"].value
    )


@pytest.mark.parametrize("language", ["ru", "kk", "en"])
@pytest.mark.parametrize("key", TEMPLATES)
def test_a_template_calculates_with_no_doubt_but_its_examples(key, language):
    with translation.override(language):
        document = TEMPLATES[key].document()
        again = PostedBudget(form_data(document)).document
    result = evaluate(document)
    assert [warning["code"] for warning in result["warnings"]] == ["example_figures"]
    assert (evaluate(again)["u"], evaluate(again)["warnings"]) == (pytest.approx(result["u"]), result["warnings"])


def test_example_figures_cannot_be_submitted(budget_in, people):
    with pytest.raises(DocumentError, match="example figures"):
        services.submit(budget_in("draft", TEMPLATES["dilution"].document()), actor=people["analyst"])


def test_shared_equipment_prompts_until_it_is_answered():
    balance = normal(0.1, name="Весы", category="equipment")
    document = budget("y = a - b", quantity("a", 2, balance), quantity("b", 1, balance))
    assert [(pair["first"], pair["second"]) for pair in guidance.shared_equipment(document)] == [("a", "b")]
    assert not guidance.shared_equipment({**document, "correlations": [{"between": ["b", "a"], "r": 1}]})


def test_the_language_follows_the_user_then_the_cookie_then_the_browser(client, browser_of):
    def language(browser):
        return browser.get("/", follow=True, headers={"Accept-Language": "en"})["Content-Language"]

    assert language(client) == "en"
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = "ru"
    assert language(client) == "ru"
    browser_of("analyst").post(reverse("language"), {"language": "kk"})
    client.post(reverse("sign-in"), {"username": "analyst", "password": PASSWORD})
    assert language(client) == "kk"
