"""One table of route, role and status. A route that is missing from it fails the first test.

Each request has no body, and goes to a budget that is in force and has no open revision. A role that may not gets 403.
"""

import datetime

import pytest
from django.apps import apps
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from budgets.access.services import change_laboratory
from budgets.catalog.models import Certificate, Item
from budgets.catalog.records import services as records
from budgets.evidence.models import Result, Round, Series, Study
from budgets.evidence.services import qc
from reports.pack.services import request_pack

ALL = {"analyst", "manager", "auditor", "administrator"}
WRITERS, MANAGER, ADMINISTRATOR = {"analyst", "manager"}, {"manager"}, {"administrator"}
OPEN = {"sign-in", "language", "setup", "report-status", "api:schema", "api:document-schema", "api:docs"}

# Method, what the route's arguments are, who may, the status that they get, and the routes' names.
TABLE = [
    ("get", "", ALL, 200, "home waiting audit single-result catalogue qc-overview scope flags"),
    ("get", "", ALL, 200, "api:procedures api:budgets api:flags api:in-force"),
    ("get", "", ADMINISTRATOR, 200, "laboratory users new-user system"),
    ("post", "", ADMINISTRATOR, 200, "laboratory new-user"),
    ("post", "other user", ADMINISTRATOR, 200, "account edit-user password"),
    ("post", "", ALL, 302, "sign-out"),
    ("post", "", ALL, 400, "api:evaluate"),
    ("post", "", WRITERS, 200, "new-procedure new-item"),
    ("post", "", WRITERS, 400, "api:procedures api:budgets"),
    ("get", "procedure", ALL, 200, "procedure rounds api:procedure api:rounds api:draft-budget"),
    ("post", "procedure", WRITERS, 200, "edit-procedure upload-budget choose-study new-qc new-round import-rounds"),
    ("post", "procedure", WRITERS, 200, "draft-budget templates"),
    ("post", "procedure", WRITERS, 302, "new-budget"),
    ("post", "procedure", WRITERS, 400, "api:draft-budget api:import-rounds api:upload-budget"),
    ("patch", "procedure", WRITERS, 200, "api:procedure"),
    ("post", "procedure", MANAGER, 200, "cmc"),
    ("post", "procedure", MANAGER, 400, "api:cmc"),
    ("get", "budget", ALL, 200, "budget api:budget api:revisions"),
    ("get", "budget", ALL, 202, "api:report"),
    ("get", "budget", WRITERS, 302, "edit-budget"),
    ("patch", "budget", WRITERS, 409, "api:budget"),
    ("post", "budget", WRITERS, 409, "submit retry recall cure-warning api:submit api:retry api:cancel api:recall"),
    ("post", "budget", WRITERS, 302, "revise cancel use-monte-carlo accept-warning"),
    ("post", "budget", WRITERS, 200, "edit-budget upload-draft api:revise api:use-monte-carlo"),
    ("post", "budget", MANAGER, 400, "approve return api:withdraw api:take-cmc"),
    ("post", "budget", MANAGER, 409, "api:approve api:return"),
    ("post", "budget", MANAGER, 200, "withdraw take-cmc"),
    ("get", "revision", ALL, 200, "revision progress api:revision"),
    ("get", "revision", ALL, 302, "report"),
    ("get", "revision", ALL, 202, "api:revision-report"),
    ("post", "revision", WRITERS, 200, "comment copy"),
    ("post", "revision", WRITERS, 400, "api:comment api:copy"),
    ("get", "file", ALL, 200, "download"),
    ("get", "revision", ALL, 200, "workbook api:workbook"),
    ("get", "", ALL, 200, "reports packs"),
    ("post", "", ALL, 200, "check-report"),
    ("post", "", ALL, 302, "packs"),
    ("post", "", ALL, 400, "api:check-report api:packs"),
    ("get", "extension", ALL, 200, "register-file api:register-file"),
    ("get", "pack", ALL, 200, "pack api:pack"),
    ("get", "pack", ALL, 409, "pack-file api:pack-file"),
    ("get", "", ALL, 200, "validation api:validation validation-pdf api:validation-pdf"),
    ("get", "revision", ALL, 409, "draft-report api:draft-report"),
    ("get", "", ALL, 200, "search api:templates statement statements api:scope api:audit api:me api:laboratory"),
    ("post", "", ALL, 200, "statements"),
    ("post", "", ALL, 400, "api:statements api:stated-table api:simulations"),
    ("get", "missing", ALL, 404, "api:simulation"),
    ("post", "missing", ALL, 404, "api:cancel-simulation"),
    ("post", "", WRITERS, 400, "api:qc-bulk"),
    ("get", "", ADMINISTRATOR, 200, "api:users"),
    ("post", "", ADMINISTRATOR, 200, "new-service-account"),
    ("post", "", ADMINISTRATOR, 400, "api:users api:logo"),
    ("delete", "", ADMINISTRATOR, 200, "api:logo"),
    ("patch", "", ADMINISTRATOR, 200, "api:laboratory"),
    ("get", "other user", ADMINISTRATOR, 200, "api:user api:tokens"),
    ("patch", "other user", ADMINISTRATOR, 200, "api:user"),
    ("post", "other user", ADMINISTRATOR, 400, "api:password"),
    ("post", "other user", ADMINISTRATOR, 400, "api:tokens"),
    ("post", "token", ADMINISTRATOR, 200, "api:revoke-token"),
    ("post", "flag", MANAGER, 200, "accept-flag"),
    ("post", "flag", MANAGER, 400, "api:accept-flag"),
    ("post", "item", WRITERS, 200, "new-certificate"),
    ("get", "attachment", ALL, 200, "attachment api:attachment"),
    ("post", "kind of study", WRITERS, 200, "new-study"),
    ("post", "kind", ALL, 400, "api:table"),
    ("post", "row", WRITERS, 200, "leave-out"),
    ("post", "study", WRITERS, 400, "api:leave-out"),
    ("post", "qc", WRITERS, 200, "qc qc-limits import-qc"),
    ("post", "qc", WRITERS, 400, "api:qc-limits api:import-qc"),
    ("post", "qc-limits", WRITERS, 200, "correct-qc-limits"),
    ("post", "qc-result", WRITERS, 200, "qc-result"),
    ("post", "qc-result", WRITERS, 400, "api:note-signal"),
    ("get", "round", ALL, 302, "rounds-beside"),
    *(("get", f"{sort} table", ALL, 200, f"export-{sort} api:export-{sort}") for sort in ("study", "qc", "rounds")),
]
for sort in ("item", "certificate", "study", "qc", "qc-result", "round"):
    TABLE += [
        ("get", sort, ALL, 200, f"{sort} api:{sort}"),
        ("get", "", ALL, 200, f"api:{sort}-list"),
        ("patch", sort, WRITERS, 400, f"api:{sort}"),
        ("post", "", WRITERS, 400, f"api:{sort}-list"),
        ("post", sort, WRITERS, 200, f"correct-{sort} retire-{sort} attach-{sort}"),
        ("post", sort, WRITERS, 400, f"api:retire-{sort} api:attach-{sort}"),
    ]
ROUTES = [(name, *row) for *row, names in TABLE for name in names.split()]


@pytest.fixture
def evidence(people, procedure):
    """The arguments that name one record of each sort."""

    def make(model, **fields):
        return records.create(model, fields, actor=people["analyst"])

    day, item = datetime.date(2025, 1, 1), make(Item, name="Весы")
    series = make(Series, procedure=procedure, material="ГСО")
    rows = {
        "item": item,
        "certificate": make(
            Certificate, item=item, number="1", issuer="А", issued_on=day, entries=[{"expanded": 1, "k": 2}]
        ),
        "study": make(Study, procedure=procedure, kind="recovery", settings={}, rows=[{"value": 1}, {"value": 0.9}]),
        "qc": series,
        "qc-limits": qc.set_limits(series, centre=1, sigma=1, actor=people["analyst"]),
        "qc-result": make(Result, series=series, value=1),
        "round": make(Round, procedure=procedure, date=day, result=1, assigned=1, u_assigned=0.1),
        "attachment": records.attach(item, "a", b"a", actor=people["analyst"]),
    }
    tables = {
        f"{name} table": [row.pk, "csv"]
        for name, row in (("study", rows["study"]), ("qc", series), ("rounds", procedure))
    }
    others = {"kind": ["anova"], "kind of study": [procedure.pk, "gy"], "row": [rows["study"].pk, 0]}
    return {name: [row.pk] for name, row in rows.items()} | tables | others


def route_names(resolver, prefix=""):
    for pattern in resolver.url_patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(pattern, f"{pattern.namespace}:" if pattern.namespace else "")
        else:
            yield prefix + pattern.name


def test_every_route_is_in_the_table():
    assert set(route_names(get_resolver())) == OPEN | {name for name, *_rest in ROUTES}


@pytest.fixture
def arguments(people, budget_in, evidence, monkeypatch):
    monkeypatch.setattr("reports.validation.EXAMPLES", {"ri-6-2-flask": ("", "")})
    change_laboratory({"name": "Лаборатория"}, actor=None)
    budget = budget_in("approved")
    flag = budget.in_force.flags.create(cause="cmc_changed", key="", params={})
    return evidence | {
        "": [],
        "other user": [people["second_manager"].pk],
        "procedure": [budget.procedure_id],
        "budget": [budget.pk],
        "revision": [budget.pk, 1],
        "file": [budget.pk, 1, "json"],
        "flag": [flag.pk],
        "missing": [0],
        "token": [people["second_manager"].pk, "key"],
        "extension": ["xlsx"],
        "pack": [request_pack([budget.procedure], actor=people["auditor"]).pk],
    }


@pytest.fixture
def send(browser_of, api):
    def status(role, method, url):
        if url.startswith("/api/"):
            return api(role, method, url.removeprefix("/api/v1/")).status_code
        return getattr(browser_of(role), method)(url).status_code

    return status


def as_case(route):
    name, method, *_rest = route
    marks = [pytest.mark.pdf] if name.endswith("validation-pdf") else []
    return pytest.param(*route, id=f"{method} {name}", marks=marks)


@pytest.mark.sweep
@pytest.mark.parametrize(("name", "method", "subject", "allowed", "status"), [as_case(route) for route in ROUTES])
def test_who_may(name, method, subject, allowed, status, arguments, send):
    url, statuses = reverse(name, args=arguments[subject]), {}
    stranger = getattr(Client(), method)(url)
    assert stranger.status_code == 401 if name.startswith("api:") else stranger.url.startswith(reverse("sign-in"))
    for role in ALL:
        with transaction.atomic():
            statuses[role] = send(role, method, url)
            transaction.set_rollback(True)
    assert statuses == {role: status if role in allowed else 403 for role in ALL}


def test_no_role_can_delete_by_any_route(arguments, send):
    counted = [model for model in apps.get_models() if hasattr(model, "SEALED")]
    before = [model.objects.count() for model in counted]
    for name, subject in {(name, subject) for name, _method, subject, *_rest in ROUTES if subject}:
        for role in ("manager", "administrator"):
            assert send(role, "delete", reverse(name, args=arguments[subject])) != 204
    assert [model.objects.count() for model in counted] == before
    assert send("administrator", "get", "/admin/") == 404


def test_a_session_is_no_token(browser_of):
    assert browser_of("analyst").get("/api/v1/budgets/").status_code == 401
