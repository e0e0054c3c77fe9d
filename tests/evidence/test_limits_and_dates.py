"""Limits through time, judging again, and dates that have not come."""

import datetime

import pytest
from django.utils import timezone

from budgets.access.models import AuditEntry
from budgets.access.verification import alterations
from budgets.evidence.models import Limits, Result
from tests.documents import case


def ago(days):
    return str(timezone.localdate() - datetime.timedelta(days=days))


@pytest.fixture
def chart(api, procedure):
    class Chart:
        pk = api("analyst", "POST", "qc/", {"procedure": procedure.pk, "material": "ГСО"}).json()["id"]

        def set_limits(self, sigma, **keys):
            body = {"centre": 100, "sigma": sigma, "reason": "Причина", **keys}
            body = {key: value for key, value in body.items() if value is not None}
            answer = api("analyst", "POST", f"qc/{self.pk}/limits/", body).json()
            return answer.get("errors") or max(limits["id"] for limits in answer["limits"])

        def enter(self, value, days=0):
            return api("analyst", "POST", "qc-results/", {"series": self.pk, "value": value, "date": ago(days)}).json()

    return Chart()


def states():
    return list(Result.objects.values_list("state", flat=True))


def test_limits_with_an_earlier_start_hold_from_it(chart):
    chart.set_limits(1, starts_on=ago(60))
    chart.set_limits(0.5, starts_on=ago(10))
    for days in (40, 20, 5):
        chart.enter(104, days)
    wider = chart.set_limits(5, starts_on=ago(30))
    assert states() == ["out_of_control", "in_control", "in_control"]
    assert [chart.enter(104, days)["limits"] == wider for days in (0, 30, 31)] == [True, True, False]


def test_mistyped_limits_are_corrected_and_nothing_is_lost(chart, api):
    mistyped = chart.set_limits(0.1, starts_on=ago(30))
    first = chart.enter(101, 40)
    chart.enter(96, 20)
    later = chart.set_limits(0.2, starts_on=ago(10))
    chart.enter(99, 5)
    api("analyst", "POST", f"qc-results/{first['id']}/notes/", {"comment": "Странно", "action": "Повторено"})
    assert chart.set_limits(1, corrects=mistyped, reason="")[0]["path"] == "reason"
    chart.set_limits(1, corrects=mistyped, reason="Лишний ноль")
    assert states() == ["in_control", "out_of_control", "out_of_control"]
    assert chart.enter(100)["limits"] == later
    assert Result.objects.first().notes.get().action == "Повторено"
    entry = AuditEntry.objects.get(action="judged_again")
    assert (entry.reason, entry.changes) == (
        "Лишний ноль",
        {f"{ago(40)} № {first['id']}": ["out_of_control beyond_3s", "in_control"], "results": [None, 2]},
    )
    assert chart.set_limits(2, corrects=mistyped)[0]["path"] == "corrects"
    assert not list(alterations())


@pytest.mark.parametrize(("start", "expected"), [(25, [False, True, True]), (3, [False, False, False])])
def test_a_mistyped_start_is_corrected_either_way(start, expected, chart):
    chart.set_limits(1, starts_on=ago(60))
    mistyped = chart.set_limits(5, starts_on=ago(10))
    for days in (40, 20, 5):
        chart.enter(104, days)
    chart.set_limits(5, corrects=mistyped, starts_on=ago(start))
    assert [state == "in_control" for state in states()] == expected


def test_the_page_corrects_limits(chart, browser_of):
    url = f"/qc-limits/{chart.set_limits(0.1)}/correct/"
    chart.enter(101, 3)
    browser = browser_of("analyst")
    assert url in browser.get(f"/qc/{chart.pk}/").text
    assert 'value="0,1"' in browser.get(url).text
    page = browser.post(url, {"centre": "100", "sigma": "1", "starts_on": ago(0), "reason": "Описка"}, follow=True)
    assert (states(), url in page.text, Limits.objects.count()) == (["in_control"], False, 2)
    assert browser_of("auditor").get(url).status_code == 403


def test_that_page_keeps_what_was_typed_beside_a_period(chart, browser_of):
    for days in range(10):
        chart.enter(99 + days % 3, days)
    pk = chart.set_limits(1.5, centre=None)
    initial = browser_of("analyst").get(f"/qc-limits/{pk}/correct/").context["form"].initial
    assert (initial["sigma"], "centre" in initial, str(initial["since"])) == (1.5, False, ago(9))


def test_a_corrected_date_takes_the_limits_of_that_day(chart, api):
    chart.set_limits(1, starts_on=ago(400))
    chart.set_limits(5, starts_on=ago(30))
    result = chart.enter(104, 366)
    corrected = api("analyst", "PATCH", f"qc-results/{result['id']}/", {"date": ago(1), "reason": "Год"}).json()
    assert (result["state"], corrected["state"]) == ("out_of_control", "in_control")


def test_limits_may_be_set_ahead_but_not_by_decades(chart):
    first = chart.set_limits(1)
    chart.set_limits(5, starts_on=ago(-7))
    assert chart.enter(100)["limits"] == first
    assert chart.set_limits(5, starts_on="2062-01-01")[0]["path"] == "starts_on"


@pytest.mark.parametrize(
    ("route", "key"),
    [("rounds/", "date"), ("certificates/", "issued_on"), ("studies/", "started_on"), ("studies/", "ended_on")],
)
def test_a_date_that_has_not_come_is_refused(route, key, api, procedure):
    item = api("analyst", "POST", "items/", {"name": "Весы"}).json()["id"]
    certificate = {"number": "1", "issuer": "А", "valid_until": "2070-01-01", "entries": [{"expanded": 1, "k": 2}]}
    body = {
        "rounds/": {"procedure": procedure.pk, "result": 1, "assigned": 1},
        "certificates/": {"item": item, **certificate},
        "studies/": {"procedure": procedure.pk, "document": case("quam-a4-duplicates"), "conditions": "intermediate"},
    }[route]
    assert api("analyst", "POST", route, body | {key: "2062-03-01"}).json()["errors"][0]["path"] == key
    pk = api("analyst", "POST", route, body | {key: ago(-1)}).json()["id"]
    corrected = api("analyst", "PATCH", f"{route}{pk}/", {key: "2062-03-01", "reason": "…"})
    assert corrected.json()["errors"][0]["path"] == key


def test_a_table_of_rounds_names_the_row_with_such_a_date(api, procedure):
    table = "Дата;Результат;Приписанное значение\n01.03.2025;1;1,1\n01.03.2062;2;2,1"
    [error] = api("analyst", "POST", f"procedures/{procedure.pk}/rounds/import/", table).json()["errors"]
    assert ("2" in error["message"], "не наступила" in error["message"], procedure.rounds.count()) == (True, True, 0)
