import datetime

import pytest
from django.core.management import call_command
from django.utils import timezone

from budgets.access.models import AuditEntry, BackupNote
from budgets.register.jobs import recalculation
from budgets.register.models import DailyStep, Presence
from labuncert.operations import health


def unwell():
    return [part.name for part in health.parts() if not part.is_well and part.name != "Папка данных"]


def test_the_status_page_names_what_needs_attention(browser_of, budget_in, later):
    budget_in("submitted")
    page = browser_of("administrator").get("/system/").text
    assert all(text in page for text in ("Не запущен ни один обработчик", "Незавершенных заданий: 1"))
    assert len(unwell()) == 3
    for role in ("any", "beat"):
        Presence.objects.create(host="made-up", pid=1, role=role, seen_at=timezone.now())
    DailyStep.objects.create(day=timezone.localdate(), name="review")
    BackupNote.objects.create(place="made-up", size=1)
    assert unwell() == []
    Presence.objects.filter(role="any").update(seen_at=timezone.now() - datetime.timedelta(minutes=5))
    later(3)
    assert len(unwell()) == 4


def test_health_says_nothing_but_yes_or_no(client, db, monkeypatch):
    assert client.get("/healthz").content == b"ok\n"
    monkeypatch.setattr(health, "broker_answers", lambda: False)
    answer = client.get("/healthz")
    assert (answer.status_code, answer.content) == (503, b"unavailable\n")


def test_calculating_again_names_a_figure_that_differs_and_changes_nothing(budget_in, capsys, monkeypatch):
    issued, _draft = budget_in("approved"), budget_in("draft")
    entries, evaluate = AuditEntry.objects.count(), recalculation.evaluate_budget
    call_command("recalculate")
    assert capsys.readouterr().out.endswith(": 2. С другим результатом: 0.\n")
    monkeypatch.setattr(recalculation, "evaluate_budget", lambda *given, **keys: evaluate(*given, **keys) | {"u": 1.5})
    with pytest.raises(SystemExit, match="1"):
        call_command("recalculate")
    assert f"{issued}-1: u: {issued.in_force.result['u']} → 1.5\n" in capsys.readouterr().out
    assert AuditEntry.objects.count() == entries
