import re

import pytest
from django.core.management import call_command
from django.urls import reverse

from budgets.access import services
from budgets.access.models import AuditEntry, Laboratory, User
from tests.documents import PASSWORD

NEW = {"username": "head", "full_name": "Заведующий", "password": PASSWORD, "password_again": PASSWORD}


def test_the_setup_link_works_once(db, client):
    stale, link = (reverse("setup", args=[services.new_setup_token()]) for _start in range(2))
    assert client.get(stale).status_code == 404
    assert "password" in client.post(link, {**NEW, "name": "ИЛ", "password": "123"}).context["form"].errors
    assert client.post(link, {**NEW, "name": "ИЛ"}).url == reverse("users")
    assert (User.objects.get().role, Laboratory.current().name) == ("administrator", "ИЛ")
    assert client.get(link).status_code == 404
    assert services.new_setup_token() is None


def test_an_administrator_adds_a_user_who_can_sign_in(browser_of, client):
    administrator = browser_of("administrator")
    administrator.post(reverse("new-user"), {**NEW, "role": "analyst"})
    assert "username" in administrator.post(reverse("new-user"), {**NEW, "role": "auditor"}).context["form"].errors
    assert client.post(reverse("sign-in"), NEW).url == "/"
    assert AuditEntry.objects.filter(action="created").first().changes["role"] == [None, "analyst"]
    assert PASSWORD not in str([entry.changes for entry in AuditEntry.objects.all()])


def test_the_last_administrator_stays(browser_of, people):
    url = reverse("edit-user", args=[people["administrator"].pk])
    answer = browser_of("administrator").post(url, {**NEW, "role": "analyst", "is_active": "on"})
    assert "role" in answer.context["form"].errors
    assert User.objects.get(username="administrator").role == "administrator"


def test_changing_ones_own_password_takes_the_current_one(browser_of, people):
    browser, url = browser_of("analyst"), reverse("password", args=[people["analyst"].pk])
    new = {"password": "another long one", "password_again": "another long one"}
    assert browser.post(url, {**new, "current_password": "wrong"}).status_code == 200
    assert browser.post(url, {**new, "current_password": PASSWORD}, follow=True).context["user"].is_authenticated
    assert User.objects.get(username="analyst").check_password("another long one")


@pytest.mark.parametrize("end", ["revoke", "deactivate"])
def test_a_token_works_until(end, browser_of, people, client):
    browser, url = browser_of("auditor"), reverse("account", args=[people["auditor"].pk])
    token = re.search('id="new-token">([0-9a-f]+)', browser.post(url, {"issue": ""}).text)[1]
    headers = {"Authorization": f"Token {token}"}
    assert token not in browser.get(url).text
    assert client.get("/api/v1/budgets/", headers=headers).status_code == 200
    if end == "revoke":
        browser.post(url, {"revoke": token[:15]})
    else:
        services.change_user(people["auditor"].pk, {"is_active": False}, actor=people["administrator"])
    assert client.get("/api/v1/budgets/", headers=headers).status_code == 401


def test_the_way_back_in_from_the_command_line(db, monkeypatch):
    monkeypatch.setenv("DJANGO_SUPERUSER_PASSWORD", PASSWORD)
    call_command("createsuperuser", username="rescue", interactive=False, verbosity=0)
    monkeypatch.setattr("getpass.getpass", lambda prompt: "another long one")
    call_command("changepassword", "rescue")
    assert User.objects.get(role="administrator").check_password("another long one")
    assert [entry.action for entry in AuditEntry.objects.all()] == ["password_set", "created"]


def test_russian_is_the_default_and_english_is_there(db, client):
    assert "Войти" in client.get(reverse("sign-in")).text
    client.post(reverse("language"), {"language": "en"})
    assert "Sign in" in client.get(reverse("sign-in")).text


def test_a_user_name_that_is_taken_is_named_in_plain_words(api):
    answer = api("administrator", "POST", "users/", {"username": "analyst", "role": "auditor", "password": PASSWORD})
    assert answer.json()["errors"][0]["message"] == "Это имя пользователя уже занято."
