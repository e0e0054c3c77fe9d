import datetime
import re

import pytest
from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone

from budgets.access import services
from budgets.access.models import AuditEntry, User
from tests.documents import PASSWORD


def sign_in(name, password=PASSWORD):
    return Client().post("/sign-in/", {"username": name, "password": password})


def test_wrong_passwords_lock_out_until_the_time_passes(people):
    for _try in range(4):
        sign_in("analyst", "wrong")
    assert sign_in("analyst").status_code == 302
    for _try in range(5):
        sign_in("analyst", "wrong")
    assert "Слишком много" in sign_in("analyst").text
    assert sign_in("manager").status_code == 302
    User.objects.update(locked_until=timezone.now())
    assert sign_in("analyst").status_code == 302
    actions = list(AuditEntry.objects.filter(subject_name="analyst").values_list("action", flat=True))
    assert [actions.count(action) for action in ("signed_in", "wrong_password", "locked_out")] == [2, 8, 1]


def test_wrong_passwords_at_approval_count_too(budget_in, api, people):
    route = f"budgets/{budget_in('simulated').pk}/approve/"
    codes = [
        api("manager", "POST", route, {"password": password}).json()["errors"][0]["code"]
        for password in ["x"] * 5 + [PASSWORD]
    ]
    assert codes == ["wrong_password"] * 5 + ["locked_out"]
    assert sign_in("manager").status_code == 200
    services.set_password(people["manager"], PASSWORD, actor=people["administrator"])
    assert api("manager", "POST", route, {"password": PASSWORD}).status_code == 200


@pytest.mark.parametrize(("days", "statuses"), [(0, (200, 200, 302)), (-1, (302, 401, 200))])
def test_an_account_with_an_end_date(days, statuses, people, browser_of, api):
    browser, until = browser_of("auditor"), timezone.localdate() + datetime.timedelta(days=days)
    services.change_user(people["auditor"].pk, {"valid_until": until}, actor=people["administrator"])
    assert (
        browser.get("/").status_code,
        api("auditor", "GET", "budgets/").status_code,
        sign_in("auditor").status_code,
    ) == statuses


def test_an_idle_sign_in_ends_and_polling_does_not_keep_it(browser_of, budget_in):
    budget, browser = budget_in("submitted"), browser_of("analyst")
    soon = timezone.now() + datetime.timedelta(minutes=5)
    Session.objects.update(expire_date=soon)
    browser.get(f"/budgets/{budget.pk}/revisions/1/progress/", headers={"HX-Request": "true"})
    assert Session.objects.get().expire_date == soon
    browser.get("/")
    assert 59 < (Session.objects.get().expire_date - timezone.now()).total_seconds() / 60 <= 60
    Session.objects.update(expire_date=timezone.now())
    assert browser.get("/").status_code == 302


def test_a_sign_in_is_renewed_once_a_minute(browser_of, sign_in_clock):
    browser, renewed = browser_of("analyst"), []
    for seconds in (0, 59, 60, 61):
        sign_in_clock.seconds = seconds
        before = Session.objects.get().expire_date
        browser.get("/")
        renewed.append(Session.objects.get().expire_date > before)
    assert renewed == [True, False, True, False]


def test_pages_carry_a_strict_policy_and_keep_to_it(browser_of, budget_in):
    answer = browser_of("analyst").get(budget_in("simulated").get_absolute_url())
    policy = answer["Content-Security-Policy"]
    assert ("default-src 'none'" in policy, "unsafe" in policy) == (True, False)
    assert not re.search(r"<style|<script(?![^>]* src=)|<[^>]* (style|on\w+)=", answer.text)
