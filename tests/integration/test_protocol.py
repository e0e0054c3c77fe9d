"""What every route shares: retries, stale writes, lists, tokens and limits."""

import datetime
import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.cache import cache
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from knox.models import AuthToken

from budgets.access.api_policy import PerToken
from budgets.access.models import KeptAnswer, User
from budgets.engine import evaluate
from budgets.evidence.models import Result
from labuncert.management.commands.store_schema import STORED
from tests.documents import PASSWORD, budget, case, quantity

KEY = {"Idempotency-Key": "one"}


@pytest.fixture
def series(api, procedure):
    pk = api("analyst", "POST", "qc/", {"procedure": procedure.pk, "material": "ГСО"}).json()["id"]
    api("analyst", "POST", f"qc/{pk}/limits/", {"centre": 0, "sigma": 1})
    return pk


def test_a_retry_never_doubles_a_point(api, series):
    body = {"series": series, "value": 1}
    assert api("analyst", "POST", "qc-results/", {**body, "value": "?"}, **KEY).status_code == 400
    first, again = (api("analyst", "POST", "qc-results/", sent, **KEY) for sent in (body, dict(reversed(body.items()))))
    assert (again.status_code, again.json(), again["Idempotent-Replayed"]) == (201, first.json(), "true")
    assert api("analyst", "POST", "qc-results/", {**body, "value": 2}, **KEY).status_code == 422
    assert Result.objects.count() == 1
    assert api("manager", "POST", "qc-results/", body, **KEY).json()["id"] != first.json()["id"]


@pytest.mark.django_db(transaction=True)
def test_retries_at_one_moment(api, series):
    def post(_number):
        try:
            return api("analyst", "POST", "qc-results/", {"series": series, "value": 1}, **KEY).json()["id"]
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(post, range(4))) == {Result.objects.get().pk}


def test_a_key_neither_hides_wrong_passwords_nor_keeps_a_secret(api, budget_in, people):
    found = budget_in("simulated")
    assert api("manager", "POST", f"budgets/{found.pk}/approve/", {"password": "?"}, **KEY).status_code == 403
    assert User.objects.get(username="manager").wrong_passwords == 1
    statuses = [
        api("manager", "POST", f"budgets/{found.pk}/approve/", {"password": PASSWORD}, **KEY).status_code
        for _twice in "12"
    ]
    token = api("administrator", "POST", f"users/{people['auditor'].pk}/tokens/", {}, **KEY).json()["token"]
    assert statuses == [200, 200]
    assert not any(secret in str(list(KeptAnswer.objects.values())) for secret in (token, PASSWORD))


def test_a_stale_write_is_refused(api, budget_in, procedure, series):
    changes = {
        f"budgets/{budget_in('draft').pk}/": lambda n: {"document": {**case("ri-6-2-flask"), "title": str(n)}},
        f"procedures/{procedure.pk}/": lambda n: {"name": str(n)},
        f"qc/{series}/": lambda n: {"level": str(n), "reason": "Уточнение"},
    }
    for route, change in changes.items():
        read = {"If-Match": api("analyst", "GET", route)["ETag"]}
        first = api("analyst", "PATCH", route, change(1), **read)
        assert (first.status_code, first["ETag"]) == (200, api("analyst", "GET", route)["ETag"])
        assert api("analyst", "PATCH", route, change(2), **read).status_code == 412
        assert api("analyst", "GET", route).json() == first.json()
        assert api("analyst", "PATCH", route, change(3)).status_code == 200
    assert api("analyst", "POST", next(iter(changes)) + "submit/", **read).status_code == 412


def test_results_in_bulk_are_all_or_nothing_and_say_their_signals(api, series):
    rows = [{"series": series, "value": value} for value in (0.5, 0.5, "3,5")]
    for odd, path in (({"second": 1}, "second"), ({"value": "?"}, "value"), ({"series": 999}, "series")):
        refused = api("analyst", "POST", "qc-results/bulk/", {"results": [*rows, rows[0] | odd]})
        assert (refused.json()["errors"][0]["path"], Result.objects.count()) == (f"results.3.{path}", 0)
    added = api("analyst", "POST", "qc-results/bulk/", {"results": rows}).json()["results"]
    assert [(result["state"], bool(result["signals"])) for result in added] == [
        *[("in_control", False)] * 2,
        ("out_of_control", True),
    ]


def test_lists_filter_and_order(api, budget_in, series):
    old, changed = budget_in("draft"), budget_in("draft")
    moment = timezone.now().isoformat().replace("+", "%2B")
    api("analyst", "POST", f"budgets/{changed.pk}/submit/")

    def ids(query):
        return [row["id"] for row in api("auditor", "GET", query).json()["results"]]

    assert ids(f"budgets/?changed_since={moment}") == ids("budgets/?status=submitted&code=МВИ-1") == [changed.pk]
    assert ids("budgets/?ordering=-id") == [changed.pk, old.pk]
    assert ids("qc/?retired=false&material=ГСО") == [series]
    assert ids("qc/?retired=true") == ids("procedures/?code=other") == []
    for query, path in (("changed_since=lately", "changed_since"), ("ordering=secret", "ordering")):
        assert api("auditor", "GET", f"budgets/?{query}").json()["errors"][0]["path"] == path


def test_no_list_asks_more_as_it_grows(api, budget_in, stored, people):
    def add(number):
        def post(route, **body):
            return api("analyst", "POST", route, body).json()["id"]

        owner = post("procedures/", code=str(number), name="Методика")
        series = post("qc/", procedure=owner, material="ГСО", instrument=(item := post("items/", name="Весы")))
        post(f"qc/{series}/limits/", centre=0, sigma=1)
        post(f"qc-results/{post('qc-results/', series=series, value=9)}/notes/", comment="Сбой")
        post("rounds/", procedure=owner, date="2026-01-01", result=1, assigned=1, u_assigned=0.1)
        entries = [{"expanded": 1, "k": 2}]
        certificate = post(
            "certificates/",
            item=item,
            number="1",
            issuer="А",
            issued_on="2020-01-01",
            valid_until="2021-01-01",
            entries=entries,
        )
        links = [("certificate", certificate), ("study", stored(case("quam-a4-duplicates")).pk)]
        components = [{"evidence": {"kind": kind, "id": pk}} for kind, pk in links]
        budget_in("approved", budget("y = x", quantity("x", 1, *components), monte_carlo={"trials": 20_000}))

    paths = json.loads(STORED.read_bytes())["paths"]
    queries_of = {url: methods.get("get", {}).get("parameters", []) for url, methods in paths.items()}
    lists = [url for url, keys in queries_of.items() if any(key["name"] == "page" for key in keys)]
    assert len(lists) >= 13
    counts = []
    for numbers in ([1], [2, 3]):
        for number in numbers:
            add(number)
        counts.append({})
        for url in lists:
            with CaptureQueriesContext(connection) as queries:
                assert api("administrator", "GET", url.removeprefix("/api/v1/")).json()["count"]
            counts[-1][url] = len(queries)
    assert counts[0] == counts[1]


def test_a_long_simulation_is_polled_or_cancelled(api, work):
    document = {**case("ri-6-2-flask"), "monte_carlo": {"trials": 3 * 10**6}}
    assert api("auditor", "POST", "simulations/", {**document, "model": ["V = w"]}).status_code == 400
    kept, dropped = (f"simulations/{api('auditor', 'POST', 'simulations/', document).json()['id']}/" for _twice in "12")
    assert api("auditor", "POST", dropped + "cancel/").json()["job"]["state"] == "cancelled"
    work()
    assert api("auditor", "GET", kept).json()["result"]["monte_carlo"] == evaluate(document)["monte_carlo"]
    assert api("auditor", "GET", dropped).json()["result"] is None
    assert (api("auditor", "POST", kept + "cancel/").status_code, api("analyst", "GET", kept).status_code) == (409, 404)


def test_a_service_account_and_its_tokens(browser_of, later, client):
    administrator = browser_of("administrator")
    page = administrator.post("/users/new-service/", {"username": "lims", "full_name": "ЛИМС", "role": "analyst"}).url

    def issued(**terms):
        token = re.search('id="new-token">(.*?)<', administrator.post(page, {"issue": "", **terms}).text)[1]
        assert token not in administrator.get(page).text + str(list(AuthToken.objects.values()))
        return token

    def statuses(token):
        program = Client(headers={"Authorization": f"Token {token}"})
        bodies = {"statements": {"results": []}, "items": {"name": "Весы"}}
        return [
            program.post(f"/api/v1/{route}/", body, "application/json").status_code for route, body in bodies.items()
        ]

    whole, reading, short = (
        issued(),
        issued(read_only="on"),
        issued(valid_until=timezone.localdate() + datetime.timedelta(days=1)),
    )
    assert [statuses(token) for token in (whole, reading, short)] == [[200, 201], [200, 403], [200, 201]]
    administrator.post(page, {"revoke": whole[:15]})
    assert administrator.post(page + "password/", {"password": PASSWORD, "password_again": PASSWORD}).status_code == 409
    later(2)
    assert [statuses(token)[0] for token in (whole, reading, short, "é")] == [401, 200, 401, 401]


def test_limits_answer_at_once(api, monkeypatch, people, client):
    large = api("auditor", "POST", "evaluate/", " " * 6 * 2**20)
    assert (large.status_code, large.json()["errors"][0]["code"]) == (413, "limit")
    cache.clear()
    monkeypatch.setattr(PerToken, "THROTTLE_RATES", {"token": "2/minute"})
    headers = {"Authorization": large.wsgi_request.headers["Authorization"]}
    answers = [client.get("/api/v1/me/", headers=headers) for _thrice in "123"]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert (answers[2].json()["errors"][0]["code"], int(answers[2]["Retry-After"]) > 0) == ("throttled", True)
    assert api("auditor", "GET", "me/").status_code == 200


def test_slips_in_an_address_do_not_pass_for_success(api):
    misspelt = api("auditor", "GET", "budgets/?statu=approved")
    assert (misspelt.status_code, misspelt.json()["errors"][0]["path"]) == (400, "statu")
    assert api("auditor", "POST", "statements", {"results": []}).status_code == 308


@pytest.mark.parametrize(
    ("moment", "status"),
    [("1748-07-17T04:47:59%2B19:32", 200), ("0001-01-01T00:00:00%2B05:00", 400), ("9999-12-31T23:59:59-05:00", 400)],
)
def test_a_moment_with_any_offset(moment, status, api):
    for route in ("budgets/?changed_since=", "audit/?since=", "audit/?until="):
        assert api("manager", "GET", route + moment).status_code == status


def test_options_describes_a_file_in_words(api):
    assert api("manager", "OPTIONS", "register.xlsx").json()["description"] == "A file that a page gives too."
