"""What the approver sees, withdrawal, the scope of accreditation and the CMC."""

import datetime

import pytest
from django.utils import timezone
from django.utils.html import strip_tags

from budgets.engine import evaluate
from budgets.engine.claim import Claim
from budgets.engine.document.validation import parse_budget
from budgets.register import comparison, services
from budgets.register.models import Decision, Withdrawal
from budgets.register.services.decisions import content_hash
from reports.content import report_html
from tests.documents import PASSWORD, budget, normal, quantity, rectangular, warned

QUICK = {"monte_carlo": {"trials": 20_000}}


def test_the_approver_sees_each_change_with_its_effect_and_the_approval_keeps_what_was_shown(
    budget_in, people, work, browser_of, api
):
    a, b = quantity("a", "1,0", normal(3, name="Весы")), quantity("b", 1, normal(4))
    found = budget_in("approved", budget("y = a + b", a, b, **QUICK))
    services.revise(found, actor=people["analyst"])
    changed = budget("y = a + b", b, quantity("a", 1, normal(0, name="Весы")), quantity("c", 1), title="Новое", **QUICK)
    services.save_draft(found, changed, actor=people["analyst"])
    services.submit(found, actor=people["analyst"])
    work(kind="monte_carlo")
    listed = {change.name: (change.fields[-1], change.effect) for change in comparison.changes(*found.current)}
    assert listed.keys() == {"a", "c", "Название бюджета"}
    assert listed["a"] == (("Весы · Стандартная неопределенность u", "3", "0"), "−2")
    page = browser_of("manager").get(found.get_absolute_url()).text
    assert ('id="changes"' in page, "c не влияет" in page.partition('id="approve"')[2]) == (True, True)
    services.approve(found, PASSWORD, actor=people["manager"])
    whole = api("auditor", "GET", f"budgets/{found.pk}/revisions/2/").json()
    assert ("unused_input" in warned(whole["decision"]), whole["decision"]["content_hash"]) == (
        True,
        content_hash(found.in_force),
    )
    assert "утверждаю" in whole["decision"]["meaning"]


def test_a_comment_on_an_input_reaches_the_next_draft(budget_in, people, browser_of, api):
    found = budget_in("submitted", budget("y = x"))
    route = f"budgets/{found.pk}/revisions/1/comments/"
    assert api("manager", "POST", route, {"symbol": "z", "text": "…"}).status_code == 400
    api("manager", "POST", route, {"symbol": "x", "text": "<b>Откуда 0,1?"})
    services.return_for_rework(found, "См. замечания", actor=people["manager"])
    assert all(
        "&lt;b&gt;Откуда 0,1?" in browser_of("analyst").get(f"/budgets/{found.pk}/{tail}").text
        for tail in ("", "edit/")
    )


@pytest.mark.pdf
def test_what_was_in_force_on_a_date(budget_in, people, work, api, browser_of, monkeypatch):
    found, start = budget_in("issued"), timezone.now()
    day = [timezone.localdate(start) + datetime.timedelta(days=count) for count in range(-1, 4)]
    services.revise(found, actor=people["analyst"])
    services.submit(found, actor=people["analyst"])
    work(kind="monte_carlo")
    with monkeypatch.context() as patch:
        for model, days in ((Decision, 1), (Withdrawal, 3)):
            patch.setattr(
                model._meta.get_field("at"), "_get_default", lambda days=days: start + datetime.timedelta(days=days)
            )
        services.approve(found, PASSWORD, actor=people["manager"])
        assert (
            api("manager", "POST", f"budgets/{found.pk}/withdraw/", {"reason": "Методика отменена"}).json()["status"]
            == "withdrawn"
        )
    answers = [
        [entry["revision"] for entry in api("auditor", "GET", f"in-force/?on={date}").json()["results"]] for date in day
    ]
    assert answers == [[], [1], [2], [2], []]
    assert api("auditor", "GET", f"budgets/{found.pk}/report.pdf").status_code == 409
    assert api("auditor", "GET", f"budgets/{found.pk}/revisions/1/report.pdf").content.startswith(b"%PDF")
    browser = browser_of("auditor")
    assert "Методика отменена" in browser.get(found.get_absolute_url()).text
    assert ("Нет утвержденного" in browser.get("/scope/").text, "0,25" in browser.get(f"/scope/?on={day[2]}").text) == (
        True,
        True,
    )
    assert services.revise(found, actor=people["analyst"]).number == 3


def test_a_copy_starts_another_budget(budget_in, api, procedure):
    found = budget_in("approved")
    copy = api("analyst", "POST", f"budgets/{found.pk}/revisions/1/copy/", {"procedure": procedure.pk}).json()
    assert (copy["id"] != found.pk, copy["status"], copy["result"]["u"]) == (True, "draft", found.in_force.result["u"])


@pytest.mark.parametrize(
    ("scope", "unit", "status"),
    [
        ({"range": [5, 20], "matrix": "ВОДА"}, "мг/л", 409),
        ({"matrix": "Вода"}, "мг/л", 409),
        ({"range": [2000, 3000], "matrix": "Вода"}, "мкг/л", 409),
        ({"range": [10, 20], "matrix": "Вода"}, "мг/л", 200),
        ({"range": [5, 20], "matrix": "Почва"}, "мг/л", 200),
        (None, "мг/л", 200),
    ],
)
def test_scopes_in_force_may_not_overlap_for_one_matrix(scope, unit, status, budget_in, api):
    def scoped(scope, unit):
        return budget("y = x", scope=scope, measurand={"symbol": "y", "unit": unit}, **QUICK)

    budget_in("approved", scoped({"range": [1, 10], "matrix": "Вода"}, "мг/л"))
    second = budget_in("simulated", scoped(scope, unit))
    assert api("manager", "POST", f"budgets/{second.pk}/approve/", {"password": PASSWORD}).status_code == status


@pytest.mark.parametrize(
    ("typed", "stated"),
    [
        ("0,1", "0.20"),
        ("0,3", "0.30"),
        ("0,301", "0.31"),
        ("0,1 + 0,003*x", "0.40"),
        ("0; 50; 0,1\n50; 200; 0,5 %", "0.50"),
        ("0; 50; 1", "0.20"),
    ],
)
def test_a_u_below_the_cmc_is_flagged_and_never_stated(typed, stated, budget_in, procedure, browser_of):
    found = budget_in("draft", budget("y = x", quantity("x", 100, normal(0.1)), scope={"apply": "constant"}))
    assert (
        browser_of("manager")
        .post(f"/procedures/{procedure.pk}/cmc/", {"cmc": typed, "reason": "Аккредитация"})
        .status_code
        == 302
    )
    draft = found.latest
    assert (draft.result["statement"]["expanded"], draft.result["expanded"], "below_cmc" in warned(draft.result)) == (
        stated,
        0.2,
        stated != "0.20",
    )
    cover, size = strip_tags(report_html(draft, "ru").partition("<h2>1.")[0]), stated.replace(".", ",")
    # A CMC that changes with the level stands beside the scope's own figure, and is not carried to other levels.
    claimed = "0,20" if "x" in typed or ";" in typed else size
    assert (f"± {size})" in cover, f"U = {claimed}; k" in cover) == (True, True)
    assert evaluate(draft.frozen_document)["statement"] == draft.result["statement"]


def test_a_cmc_from_a_budget_leaves_out_the_calibrated_item(budget_in, api, procedure):
    item = quantity("r", None, {"observations": [10, 10.4, 9.6], "of_item": True}, {"resolution": 1, "of_item": True})
    points = [{"inputs": {"s": {"value": level}}} for level in (10, 100)]
    found = budget_in(
        "approved",
        budget(
            "y = r + s", item, quantity("s", 10, rectangular(0.01, relative=True), normal(0.1)), points=points, **QUICK
        ),
    )
    api("manager", "POST", f"budgets/{found.pk}/cmc/", {"reason": "Аккредитация"})
    entries = api("auditor", "GET", f"procedures/{procedure.pk}/").json()["cmc"]["entries"]
    assert [(entry["low"], entry["expanded"]) for entry in entries] == [(20, 0.23), (110, 0.97)]


def test_a_change_at_a_point_has_its_effect_shown(budget_in, people, browser_of):
    def with_point(u):
        points = [{"label": "hi", "inputs": {"x": {"components": [normal(u)]}}}]
        keys = {"points": points, "scope": {"apply": "constant"}, "monte_carlo": {"trials": 20_000}}
        return budget("y = x", quantity("x", 10, normal(0.1)), **keys)

    found = budget_in("approved", with_point(1))
    assert "2,0<" in browser_of("auditor").get("/").text
    services.revise(found, actor=people["analyst"])
    services.save_draft(found, with_point(0.1), actor=people["analyst"])
    assert "−1,8 (hi)" in browser_of("manager").get(found.get_absolute_url()).text


def test_a_point_that_changes_nothing_can_be_added(budget_in, people, api):
    document = budget("y = x", quantity("x", 10, normal(0.1)), **QUICK)
    found = budget_in("approved", document)
    services.revise(found, actor=people["analyst"])
    services.save_draft(found, {**document, "points": [{}], "title": "Новое"}, actor=people["analyst"])
    changes = api("auditor", "GET", f"budgets/{found.pk}/revisions/2/").json()["changes"]
    assert [change["part"] for change in changes] == ["Название бюджета"]


def test_the_cmc_holds_across_the_scope_and_against_a_target():
    keys = {"cmc": {"expanded": "0.02 + 0.01*x"}, "scope": {"range": [0, 100]}, "target": {"expanded": 0.05}}
    document = budget("y = x", quantity("x", 10, normal(0.01)), **keys)
    result = evaluate(document)
    assert "scope_below_cmc" in warned(result)
    assert Claim(parse_budget(document), result).at(100).expanded == pytest.approx(1.02)
    assert (result["target"]["met"], result["target"]["inputs"]["x"]["u"]) == (False, None)


@pytest.mark.parametrize(("cmc", "status"), [(0.2, 200), (0.5, 409)])
def test_a_u_below_a_later_cmc_cannot_be_accepted(cmc, status, budget_in, api, procedure):
    budget_in("approved")
    assert (
        api(
            "manager", "POST", f"procedures/{procedure.pk}/cmc/", {"cmc": {"expanded": "1/0"}, "reason": "-"}
        ).status_code
        == 400
    )
    api("manager", "POST", f"procedures/{procedure.pk}/cmc/", {"cmc": {"expanded": cmc}, "reason": "Новая"})
    [flag] = api("manager", "GET", "flags/").json()["results"]
    assert api("manager", "POST", f"flags/{flag['id']}/accept/", {"reason": "Так"}).status_code == status


def test_a_comment_on_an_approved_revision_reaches_the_next_draft(budget_in, people, browser_of):
    found = budget_in("approved")
    services.add_comment(found.in_force, "V_0", "Учесть температуру", actor=people["manager"])
    services.revise(found, actor=people["analyst"])
    assert "Учесть температуру" in browser_of("analyst").get(f"/budgets/{found.pk}/edit/").text
