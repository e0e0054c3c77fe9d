"""Each part of a result shows on the page, in the report and in the command."""

import json

import pytest
from django.utils.html import strip_tags

from budgets.display.budget import BudgetDisplay
from budgets.display.terminal import as_text
from budgets.engine import evaluate
from budgets.register.models import Job
from reports.content import report_html
from tests.documents import budget, case, cases, normal, quantity

WHOLE = budget(
    "y = a*b",
    quantity("a", 10, normal(0.3, type="A", dof=20, category="operator")),
    quantity("b", 1, normal(0.02)),
    points=[{"label": f"<i>{level}", "inputs": {"a": {"value": level}}} for level in (1, 10, 100)],
    scope={"range": [1, 100], "apply": "level"},
    error_bounds=True,
    target={"expanded": 0.5},
    replicates=[9, 10, 11],
    conformity={"limits": {"upper": 10.5}, "rule": "non_binary"},
    monte_carlo={"trials": 50_000, "seed": 1, "indices": True},
)
SAID = [
    "Методы согласуются",
    "Крагтен",
    "Индекс Соболя: полный",
    "Наибольшая U равна 4,0",
    "s₀ = 0,3; s₁ = 0,02",
    "граница погрешности Δ",
    "ее одной недостаточно",
    "рассеяны сильнее",
    "оператор",
    "Условно соответствует",
]
ODD = [
    budget("y = x", quantity("x", 0), points=[{}], error_bounds=True, target={"expanded_relative": 0.1}, scope={}),
    budget(
        "y = x^2", quantity("x", 0, normal(1)), coverage={"rule": "monte_carlo"}, conformity={"bounds": {"lower": 0}}
    ),
    budget("y = x", quantity("x", 1), conformity={"limits": {"lower": 1}, "bounds": {"upper": 1}}, replicates=[1, 1]),
    budget("y = x", quantity("x", 1e200, normal(1e199)), conformity={"limits": {"lower": -1e300}}, points=[{}, {}]),
    budget("y = x", quantity("x", None, {"observations": [1, 2]}), monte_carlo={"trials": 10, "indices": True}),
]
_CASES = [json.loads(path.read_text("utf-8")) for path in cases("engine/*.json")]


def test_every_part_shows_everywhere(budget_in, browser_of):
    found = budget_in("simulated", WHOLE)
    page, report = browser_of("auditor").get(found.get_absolute_url()).text, report_html(found.latest, "ru")
    for text in (strip_tags(page), strip_tags(report), as_text(WHOLE, evaluate(WHOLE))):
        assert [words for words in SAID if words not in text] == []
    assert "<i>100" not in page + report
    assert "s₀ = 0,3" in report.partition("Приложение")[0]


@pytest.mark.parametrize("document", [*ODD, *(item["document"] for item in _CASES if "expect" in item)])
def test_any_result_can_be_shown(document):
    result = evaluate(document)
    text = as_text(document, result)
    assert not {"nan", "inf", "None"} & set(text.split())
    if document["kind"] == "budget":
        assert all("nan" not in (topic.chart or "") for topic in BudgetDisplay(document, result).topics)


@pytest.mark.parametrize(
    ("stage", "statuses"),
    [("draft", ["draft"]), ("submitted", ["recalled", "draft"]), ("approved", ["approved", "draft"])],
)
def test_one_click_takes_the_interval_from_monte_carlo(stage, statuses, budget_in, browser_of):
    found, browser = budget_in(stage, {**case("quam-e3-2-ratio"), "coverage": {"k": 2}}), browser_of("analyst")
    assert "use-monte-carlo" in browser.get(found.get_absolute_url()).text
    page = browser.post(f"/budgets/{found.pk}/use-monte-carlo/", follow=True).text
    assert "use-monte-carlo" not in page
    assert [revision.status for revision in found.revisions.all()] == statuses
    assert found.latest.result["coverage_rule"] == "monte_carlo"
    assert all(revision.document["coverage"] == {"k": 2} for revision in found.revisions.exclude(status="draft"))
    assert not Job.objects.filter(kind="monte_carlo", state="queued")


def test_the_page_of_a_single_result(browser_of):
    browser, asked = browser_of("auditor"), {"value": "9,8", "u": "0,2", "limits.upper": "10", "rule": "non_binary"}
    page = browser.get("/result/", asked).text
    assert all(words in page for words in ("(9,80 ± 0,40)", "Условно соответствует", "84,1 %", "<svg"))
    wrong = browser.get("/result/", {**asked, "limits.lower": "11", "u": "мало"})
    assert wrong.status_code == 400
    assert all(words in wrong.text for words in ('value="мало"', "«мало» — не число", "должна быть больше нижней"))
