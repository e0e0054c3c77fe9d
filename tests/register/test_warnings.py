"""On the pages, a warning that needs a decision is cured or accepted before submission."""

import pytest

from budgets.authoring.editor.rendering import form_data
from budgets.engine.warning_texts import undecided
from budgets.register.services import stamp
from reports.content import report_html
from tests.documents import budget, case, normal, quantity

QUICK = {"monte_carlo": {"trials": 20_000}}
THREE_READINGS = budget("y = x", quantity("x", None, {"observations": [1, 2, 3]}), coverage={"k": 2}, **QUICK)
# 1 + x + x³/4 at x = 2 is 5, which is 4 u from its value.
CUBIC = budget("y = 1 + x + x^3/4", quantity("x", 0, normal(1)), **QUICK)
UNDERSTATED = {**case("relative-scope-understates"), **QUICK}


@pytest.mark.parametrize(
    ("document", "code", "section", "cured"),
    [
        (THREE_READINGS, "coverage_short", "coverage", {"rule": "student", "probability": 0.9545}),
        (
            CUBIC,
            "coverage_short",
            "coverage",
            {"rule": "fixed", "k": pytest.approx(4, abs=0.02), "probability": 0.9545},
        ),
        ({**case("quam-e3-2-ratio"), "coverage": {"k": 2}}, "coverage_lopsided", "coverage", {"rule": "monte_carlo"}),
        (UNDERSTATED, "scope_understates", "scope", {"range": [0.1, 2], "apply": "recalculate", "varies": "c0"}),
    ],
)
def test_one_click_cures_it(document, code, section, cured, budget_in, browser_of):
    found, browser = budget_in("draft", document), browser_of("analyst")
    assert "пока не отправлен" in browser.post(f"/budgets/{found.pk}/submit/", follow=True).text
    assert found.latest.status == "draft"
    browser.post(f"/budgets/{found.pk}/warnings/cure/", {"code": code})
    assert (found.latest.document[section], undecided(found.latest.result)) == (cured, [])
    browser.post(f"/budgets/{found.pk}/submit/")
    assert found.latest.status == "submitted"


def test_the_approver_and_the_report_see_the_reason(budget_in, browser_of, work):
    found, browser = budget_in("draft", THREE_READINGS), browser_of("analyst")
    address, seen = f"/budgets/{found.pk}/warnings/accept/?code=coverage_short", stamp(found.latest)
    assert "4,53" in browser.post(address, {"seen": seen, "reason": " "}).text
    browser.post(address, {"seen": seen, "reason": "Так требует <заказчик>"})
    browser.post(f"/budgets/{found.pk}/submit/")
    work()
    approval = browser_of("manager").get(found.get_absolute_url()).text.partition('id="approve"')[2]
    report = report_html(found.latest, "ru")
    for text in (approval, report):
        assert "Так требует &lt;заказчик&gt;" in text
    assert "<i>P</i> = 0,82" in report


def test_the_editor_holds_back_an_undecided_draft_and_keeps_a_reason(budget_in, browser_of):
    found, browser = budget_in("draft", THREE_READINGS), browser_of("analyst")

    def submit(document):
        data = form_data(document)
        data.update({"action": "submit", "seen": stamp(found.latest)})
        return browser.post(f"/budgets/{found.pk}/edit/", dict(data.lists())).json()

    held = submit(THREE_READINGS)
    assert ("redirect" in held, "conflict" in held, 'data-accept="coverage_short"' in held["panel"]) == (
        False,
        False,
        True,
    )
    accepted = [{"code": "coverage_short", "reason": "По методике"}]
    assert "redirect" in submit({**THREE_READINGS, "accepted": accepted})
    assert found.latest.document["accepted"] == accepted


def test_a_note_holds_nothing_back_and_the_api_accepts_what_it_did(budget_in, browser_of, api):
    noted = budget_in("draft", budget("y = x", quantity("x", 1, normal(0.1, type="A")), **QUICK))
    browser_of("analyst").post(f"/budgets/{noted.pk}/submit/")
    assert (noted.latest.status, len(noted.latest.result["warnings"])) == ("submitted", 1)
    assert api("analyst", "POST", f"budgets/{budget_in('draft', THREE_READINGS).pk}/submit/", {}).status_code == 200


def test_a_person_never_reads_the_old_verdict_or_a_probability_of_1(budget_in, browser_of):
    for name in ("duplicate-beside-type-b", "fixed-k-on-a-rectangle"):
        revision = budget_in("simulated", {**case(name), **QUICK}).latest
        for text in (browser_of("manager").get(revision.get_absolute_url()).text, report_html(revision, "ru")):
            assert ("<i>P</i> = 0,95<" in text, "подтвержда" in text.replace("Я подтверждаю", "")) == (True, False)
    assert "confirms_gum" in revision.full_result["monte_carlo"]
