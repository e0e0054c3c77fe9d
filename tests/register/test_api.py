import pytest

from budgets.access.models import AuditEntry
from budgets.engine import evaluate
from budgets.register import services
from budgets.register.models import Budget, Revision
from tests.documents import PASSWORD, budget, case, pdf_pages

SIGNED = {"password": PASSWORD}


@pytest.mark.pdf
def test_the_whole_path(api, work):
    procedure = api("analyst", "POST", "procedures/", {"code": "T-1", "name": "Титрование"})
    document = {key: value for key, value in case("quam-a2-sodium-hydroxide").items() if key != "monte_carlo"}
    created = api("analyst", "POST", "budgets/", {"procedure": procedure.json()["id"], "document": document})
    assert (procedure.status_code, created.status_code) == (201, 201)
    route = f"budgets/{created.json()['id']}/"
    assert api("analyst", "POST", route + "submit/").json()["status"] == "submitted"
    assert api("manager", "POST", route + "approve/", SIGNED).status_code == 409
    work()
    checked = api("auditor", "GET", route).json()
    assert checked["document"] == document
    assert (checked["result"]["monte_carlo"]["trials"], checked["result"]["monte_carlo"]["confirms_gum"]) == (
        10**6,
        True,
    )
    assert evaluate(Revision.objects.get().frozen_document) == checked["result"]

    assert api("auditor", "GET", route + "report.pdf").status_code == 409
    assert api("manager", "POST", route + "approve/", SIGNED).json()["status"] == "approved"
    assert api("auditor", "GET", route + "report.pdf").status_code == 202
    work()
    pdf = api("auditor", "GET", route + "report.pdf", Accept="application/pdf").content
    assert "(0,10214 ± 0,00020)" in " ".join(pdf_pages(pdf))

    revised = api("analyst", "POST", route + "revise/").json()
    assert (revised["status"], revised["revision"], revised["revision_in_force"]) == ("draft", 2, 1)
    assert api("auditor", "GET", route + "report.pdf").content == pdf
    trail = AuditEntry.objects.filter(subject_type="register.revision").order_by("id")
    assert [entry.action for entry in trail] == [
        "created",
        "submitted",
        "simulated",
        "approved",
        "report_issued",
        "created",
    ]


@pytest.mark.parametrize(
    ("stage", "possible"),
    [
        ("draft", {"", "submit/"}),
        ("submitted", {"return/"}),
        ("simulated", {"return/", "approve/"}),
        ("approved", {"revise/"}),
    ],
)
def test_the_wrong_state_is_409(stage, possible, api, budget_in):
    bodies = {"": {"document": budget("y = x")}, "approve/": SIGNED, "return/": {"comment": "Нет"}}
    for action in ("", "submit/", "approve/", "return/", "revise/", "retry/"):
        answer = api(
            "manager", "POST" if action else "PATCH", f"budgets/{budget_in(stage).pk}/{action}", bodies.get(action)
        )
        assert answer.status_code == (200 if action in possible else 409), action


def test_a_return_opens_a_new_draft_and_keeps_the_old_revision(api, budget_in):
    route = f"budgets/{budget_in('simulated').pk}/"
    frozen = Revision.objects.values("document", "result", "monte_carlo").get()
    assert api("manager", "POST", route + "return/", {"comment": " "}).json()["errors"][0]["path"] == "comment"
    draft = api("manager", "POST", route + "return/", {"comment": "Уточните допуск"}).json()
    assert (draft["status"], draft["revision"], "monte_carlo" in draft["result"]) == ("draft", 2, False)
    api("analyst", "PATCH", route, {"document": budget("y = x")})
    assert Revision.objects.values("document", "result", "monte_carlo").get(status="returned") == frozen


@pytest.mark.pdf
def test_a_new_approval_supersedes_the_old(api, budget_in, work):
    route = f"budgets/{budget_in('approved').pk}/"
    api("analyst", "POST", route + "revise/")
    api("analyst", "POST", route + "submit/")
    work()
    api("manager", "POST", route + "approve/", SIGNED)
    assert list(Revision.objects.values_list("status", flat=True)) == ["superseded", "approved"]


@pytest.mark.parametrize("part", ["wrote", "submitted", "wrote before a return"])
def test_nobody_approves_their_own_work(part, api, budget_in, work):
    route = f"budgets/{budget_in('draft').pk}/"
    if part != "submitted":
        api("manager", "PATCH", route, {"document": budget("y = x", monte_carlo={"trials": 1000})})
    api("manager" if part == "submitted" else "analyst", "POST", route + "submit/")
    if part == "wrote before a return":
        api("second_manager", "POST", route + "return/", {"comment": "Еще раз"})
        api("analyst", "POST", route + "submit/")
    work()
    assert api("manager", "POST", route + "approve/", SIGNED).json()["errors"][0]["code"] == "own_work"
    assert api("second_manager", "POST", route + "approve/", SIGNED).status_code == 200


@pytest.mark.parametrize("body", [{}, {"password": "wrong"}])
def test_approval_takes_the_password(body, api, budget_in):
    assert api("manager", "POST", f"budgets/{budget_in('simulated').pk}/approve/", body).status_code == 403
    assert Revision.objects.get().status == "submitted"


def test_evaluate_stores_nothing_and_speaks_the_callers_language(api):
    document = case("relative-of-zero")
    assert "равно нулю" in api("auditor", "POST", "evaluate/", document).json()["warnings"][0]["message"]
    assert api("auditor", "POST", "evaluate/", document, **{"Accept-Language": "en"}).json() == evaluate(document)
    assert not Budget.objects.exists()


@pytest.mark.parametrize(
    ("route", "body", "code", "path"),
    [
        ("evaluate/", budget("y = z"), "unknown_symbol", "model.0"),
        ("evaluate/", budget("y = x", monte_carlo={"trials": 10**7}), "limit", "monte_carlo.trials"),
        ("evaluate/", "{broken", "syntax", ""),
        ("budgets/", {"procedure": 10**30, "document": budget("y = x")}, "invalid", "procedure"),
        ("budgets/", [], "invalid", ""),
        ("procedures/", {"code": "МВИ-1", "name": "Второй раз"}, "invalid", "code"),
        ("procedures/", {"code": "A", "name": "B", "nmae": "C"}, "invalid", "nmae"),
        ("procedures/", {"code": "A\x00", "name": "B"}, "invalid", "code"),
    ],
    ids=range(8),
)
def test_bad_bodies(route, body, code, path, api, procedure):
    answer = api("analyst", "POST", route, body)
    assert answer.status_code == 400
    assert [(error["code"], error["path"]) for error in answer.json()["errors"]] == [(code, path)]


def test_a_bad_document_leaves_the_draft_as_it_was(api, budget_in):
    route = f"budgets/{budget_in('draft').pk}/"
    before = api("analyst", "GET", route).json()
    assert api("analyst", "PATCH", route, {"document": budget("y = 1/0")}).status_code == 400
    assert api("analyst", "GET", route).json() == before


def test_a_change_is_recorded_with_before_and_after(api, procedure):
    assert api("analyst", "PATCH", f"procedures/{procedure.pk}/", {"empirical": True}).json()["empirical"]
    assert AuditEntry.objects.filter(action="changed").get().changes == {"empirical": [False, True]}


def test_a_change_and_its_entry_stand_or_fall_together(budget_in, people, monkeypatch):
    draft = budget_in("draft")
    monkeypatch.setattr(AuditEntry, "save", lambda *_args, **_keys: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        services.submit(draft, actor=people["analyst"])
    assert Revision.objects.get().submitted_at is None


def test_what_is_missing_is_json_too(api):
    for route in ("budgets/999/", f"budgets/{10**30}/", "nothing/"):
        assert api("analyst", "GET", route).json()["errors"][0]["code"] == "not_found"
