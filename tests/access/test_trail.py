import io
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction

from budgets.access import audit, triggers
from budgets.access.models import AuditEntry
from budgets.catalog.records import services as records
from budgets.register import services
from budgets.register.models import Decision, Job
from budgets.web.refusals import WrongStateError
from tests.documents import PASSWORD, budget, case, quantity


def verify(*arguments):
    """Its exit status and its first line."""
    out = io.StringIO()
    try:
        call_command("verify", "--language=en", *arguments, stdout=out, stderr=io.StringIO())
    except SystemExit as stop:
        return stop.code, out.getvalue().splitlines()[0]
    return 0, out.getvalue().splitlines()[0]


def run(sql):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)


@pytest.fixture
def register(budget_in, stored, api, procedure):
    """One of everything that is sealed."""
    series = api("analyst", "POST", "qc/", {"procedure": procedure.pk, "material": "ГСО"}).json()["id"]
    api("analyst", "POST", f"qc/{series}/import/", "Дата;Результат\n01.03.2025;-0\n02.03.2025;0,1")
    api("analyst", "POST", f"qc/{series}/limits/", {"centre": 0, "sigma": 1})
    api("analyst", "POST", f"studies/{stored(case('quam-a4-duplicates')).pk}/attachments/", "скан")
    return budget_in("issued")


@pytest.mark.sweep
@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE access_auditentry SET reason = 'x'",
        "DELETE FROM access_auditentry",
        "DELETE FROM access_seal",
        "UPDATE register_revision SET document = '{}'",
        "UPDATE register_revision SET status = 'draft'",
        "DELETE FROM register_revision",
        "UPDATE register_decision SET comment = 'x'",
        "UPDATE reports_issuedreport SET pdf = 'x'",
        "DELETE FROM reports_issuedreport",
        "DELETE FROM evidence_result",
        "DELETE FROM access_user",
    ],
)
def test_the_database_itself_refuses(sql, budget_in, api, procedure):
    budget = budget_in("approved")
    budget.in_force.reports.create(pdf=b"%PDF")
    api(
        "analyst",
        "POST",
        "qc-results/",
        {
            "series": api("analyst", "POST", "qc/", {"procedure": procedure.pk, "material": "ГСО"}).json()["id"],
            "value": 1,
        },
    )
    with pytest.raises(DatabaseError, match="frozen"):
        run(sql)


@pytest.mark.pdf
def test_what_only_sqlite_allows(register):
    if connection.vendor == "sqlite":
        with pytest.raises(DatabaseError, match="frozen"):
            run("REPLACE INTO register_decision SELECT * FROM register_decision")
    run(f"UPDATE evidence_result SET date = '{'2030-13-45' if connection.vendor == 'sqlite' else '2030-01-01'}'")
    status, line = verify()
    assert (status, line.startswith("evidence.result ")) == (1, True)


_ENTRY = "(SELECT MIN(id) FROM access_auditentry WHERE action = '{}')"
ALTERATIONS = [
    (f"UPDATE access_auditentry SET actor_id = NULL WHERE id = {_ENTRY.format('approved')}", "(approved: "),
    (f"DELETE FROM access_auditentry WHERE id = {_ENTRY.format('token_issued')}", "An entry before"),
    (f"UPDATE access_seal SET digest = 'x' WHERE entry_id = {_ENTRY.format('submitted')}", "(submitted: "),
    ("UPDATE register_revision SET document = REPLACE(document, '0.15', '0.05')", "register.revision"),
    ("UPDATE register_revision SET result = 'broken'", "register.revision"),
    ("UPDATE register_revision SET status = 'draft'", "register.revision"),
    ("UPDATE register_simulation SET result = '{}'", "register.simulation"),
    ("UPDATE register_decision SET comment = 'x'", "register.decision"),
    ("UPDATE reports_issuedreport SET pdf = 'x'", "reports.issuedreport"),
    ("DELETE FROM reports_issuedreport", "was deleted"),
    ("UPDATE evidence_result SET value = 0.2 WHERE value > 0", "evidence.result"),
    ("UPDATE evidence_limits SET sigma = 2", "evidence.limits"),
    ("UPDATE evidence_study SET matrix = 'x'", "evidence.study"),
    ("UPDATE catalog_attachment SET content = 'x'", "catalog.attachment"),
    ("UPDATE access_user SET role = 'manager' WHERE username = 'auditor'", "access.user"),
]


@pytest.mark.pdf
@pytest.mark.django_db(transaction=True)
def test_verify_names_what_was_altered_behind_the_triggers(register):
    assert verify()[0] == 0
    triggers.drop()
    for sql, named in ALTERATIONS:
        with transaction.atomic():
            run(sql)
            status, first = verify()
            transaction.set_rollback(True)
        assert (status, named in first) == (1, True), (sql, first)


@pytest.mark.django_db(transaction=True)
def test_a_later_change_does_not_hide_an_alteration(stored, people):
    record = stored(case("quam-a4-duplicates"))
    run("UPDATE evidence_study SET matrix = 'x'")
    records.correct(record, {"operator": "А"}, "Дополнено", actor=people["analyst"])
    assert verify() == (1, f"evidence.study {record.pk} (Двукратные определения) was altered.")


@pytest.mark.django_db(transaction=True)
def test_a_trail_that_was_cut_short_is_known_by_a_hash_noted_earlier(browser_of):
    browser_of("analyst")
    noted = audit.last_hash()
    assert verify("--expect", noted)[0] == 0
    triggers.drop()
    run("DELETE FROM access_auditentry WHERE action = 'signed_in'")
    assert (verify()[0], verify("--expect", noted)[0]) == (0, 1)


def race(*calls):
    """Runs them at once, each on a connection of its own. Gives whether each went through."""
    barrier = Barrier(len(calls))

    def attempt(call):
        barrier.wait()
        try:
            call()
        except WrongStateError:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(attempt, calls))


@pytest.mark.django_db(transaction=True)
def test_of_edits_at_once_one_is_kept_and_the_others_are_told(budget_in, people):
    budget = budget_in("draft")
    edits = [{**budget.latest.document, "title": str(number)} for number in range(4)]
    outcomes = race(
        *(lambda edit=edit: services.save_draft(budget, edit, actor=people["analyst"], seen="1.1") for edit in edits)
    )
    assert (outcomes.count(True), budget.latest.title) == (1, str(outcomes.index(True)))


@pytest.mark.pdf
@pytest.mark.django_db(transaction=True)
def test_approvals_at_once_make_one_approval_and_one_pdf(budget_in, people, work):
    budget = budget_in("simulated")
    outcomes = race(
        *(
            lambda name=name: services.approve(budget, PASSWORD, actor=people[name])
            for name in ("manager", "second_manager") * 2
        )
    )
    race(work, work)
    assert (outcomes.count(True), Decision.objects.count(), Job.objects.filter(kind="report").count()) == (1, 1, 1)
    assert (budget.in_force.reports.count(), verify()[0]) == (1, 0)


@pytest.mark.django_db(transaction=True)
def test_evidence_and_its_draft_changed_at_once_keep_one_chain(stored, budget_in, people):
    record, analyst = stored(case("quam-a4-duplicates")), people["analyst"]
    document = budget("y = x", quantity("x", 1, {"evidence": {"kind": "study", "id": record.pk}}))
    drafted = budget_in("draft", document)
    corrections = [lambda n=n: records.correct(record, {"matrix": str(n)}, "…", actor=analyst) for n in range(3)]
    saves = [lambda n=n: services.save_draft(drafted, {**document, "title": str(n)}, actor=analyst) for n in range(3)]
    assert all(race(*corrections, *saves))
    assert (AuditEntry.objects.filter(action="corrected").count(), verify()[0]) == (3, 0)
