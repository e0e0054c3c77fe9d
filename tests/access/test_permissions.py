"""One table of route and roles. A route that is missing from it fails the first test."""

import datetime

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from budgets.catalog.models import Certificate, Item
from budgets.catalog.records import services as records
from budgets.evidence.models import Result, Round, Series, Study

ALL = {"analyst", "manager", "auditor", "administrator"}
WRITERS, MANAGER, ADMINISTRATOR = {"analyst", "manager"}, {"manager"}, {"administrator"}
OPEN = {"sign-in", "language", "setup"}

# name, method, what its arguments are, who may
ROUTES = [
    *(
        (name, "get", "", ALL)
        for name in ("home", "waiting", "audit", "single-result", "api:procedures", "api:budgets")
    ),
    *((name, "get", "", ADMINISTRATOR) for name in ("laboratory", "users", "new-user")),
    *((name, "post", "", ADMINISTRATOR) for name in ("laboratory", "new-user")),
    *((name, "post", "other user", ADMINISTRATOR) for name in ("account", "edit-user", "password")),
    ("sign-out", "post", "", ALL),
    ("api:evaluate", "post", "", ALL),
    *((name, "post", "", WRITERS) for name in ("new-procedure", "api:procedures", "api:budgets")),
    *((name, "get", "procedure", ALL) for name in ("procedure", "api:procedure")),
    *((name, "post", "procedure", WRITERS) for name in ("edit-procedure", "new-budget", "upload-budget")),
    ("api:procedure", "patch", "procedure", WRITERS),
    *((name, "get", "budget", ALL) for name in ("budget", "api:budget", "api:report")),
    ("edit-budget", "get", "budget", WRITERS),
    ("api:budget", "patch", "budget", WRITERS),
    *((name, "post", "budget", WRITERS) for name in ("edit-budget", "upload-draft", "submit", "revise", "retry")),
    *((name, "post", "budget", WRITERS) for name in ("api:submit", "api:revise", "api:retry")),
    *((name, "post", "budget", WRITERS) for name in ("cancel", "recall", "use-monte-carlo")),
    *((name, "post", "budget", WRITERS) for name in ("api:cancel", "api:recall", "api:use-monte-carlo")),
    *((name, "post", "budget", MANAGER) for name in ("approve", "return", "api:approve", "api:return")),
    *((name, "get", "revision", ALL) for name in ("revision", "progress", "report")),
    ("download", "get", "file", ALL),
    *((name, "get", "", ALL) for name in ("catalogue", "qc-overview")),
    ("new-item", "post", "", WRITERS),
    ("new-certificate", "post", "item", WRITERS),
    *((name, "get", "attachment", ALL) for name in ("attachment", "api:attachment")),
    *((name, "get", "procedure", ALL) for name in ("rounds", "api:rounds", "api:draft-budget")),
    *((name, "post", "procedure", WRITERS) for name in ("choose-study", "new-qc", "new-round", "import-rounds")),
    *((name, "post", "procedure", WRITERS) for name in ("draft-budget", "api:draft-budget", "api:import-rounds")),
    ("new-study", "post", "kind of study", WRITERS),
    ("api:table", "post", "kind", ALL),
    ("leave-out", "post", "row", WRITERS),
    ("api:leave-out", "post", "study", WRITERS),
    *((name, "post", "qc", WRITERS) for name in ("qc", "qc-limits", "import-qc", "api:qc-limits", "api:import-qc")),
    *((name, "post", "qc-result", WRITERS) for name in ("qc-result", "api:note-signal")),
    ("rounds-beside", "get", "round", ALL),
    *((f"{api}export-{own}", "get", f"{own} table", ALL) for own in ("study", "qc", "rounds") for api in ("", "api:")),
]
for record in ("item", "certificate", "study", "qc", "qc-result", "round"):
    ROUTES += [
        *((name, "get", record, ALL) for name in (record, f"api:{record}")),
        (f"api:{record}", "patch", record, WRITERS),
        (f"api:{record}-list", "get", "", ALL),
        (f"api:{record}-list", "post", "", WRITERS),
        *(
            (verb + record, "post", record, WRITERS)
            for verb in ("correct-", "retire-", "attach-", "api:retire-", "api:attach-")
        ),
    ]


@pytest.fixture
def evidence(people, procedure):
    """The arguments that name one record of each sort."""

    def make(model, **fields):
        return records.create(model, fields, actor=people["analyst"])

    day, item = datetime.date(2025, 1, 1), make(Item, name="Весы")
    series = make(Series, procedure=procedure, material="ГСО")
    made = {
        "item": item,
        "certificate": make(
            Certificate, item=item, number="1", issuer="А", issued_on=day, entries=[{"expanded": 1, "k": 2}]
        ),
        "study": make(Study, procedure=procedure, kind="recovery", settings={}, rows=[{"value": 1}, {"value": 0.9}]),
        "qc": series,
        "qc-result": make(Result, series=series, value=1),
        "round": make(Round, procedure=procedure, date=day, result=1, assigned=1, u_assigned=0.1),
        "attachment": records.attach(item, "a", b"a", actor=people["analyst"]),
    }
    tables = {
        f"{name} table": [own.pk, "csv"]
        for name, own in (("study", made["study"]), ("qc", series), ("rounds", procedure))
    }
    others = {"kind": ["anova"], "kind of study": [procedure.pk, "gy"], "row": [made["study"].pk, 0]}
    return {name: [own.pk] for name, own in made.items()} | tables | others


def route_names(resolver, prefix=""):
    for pattern in resolver.url_patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(pattern, f"{pattern.namespace}:" if pattern.namespace else "")
        else:
            yield prefix + pattern.name


def test_every_route_is_in_the_table():
    assert set(route_names(get_resolver())) == OPEN | {name for name, *_rest in ROUTES}


@pytest.mark.parametrize(("name", "method", "subject", "allowed"), ROUTES, ids=[f"{r[1]} {r[0]}" for r in ROUTES])
def test_who_may(name, method, subject, allowed, people, budget_in, browser_of, api, evidence):
    budget = budget_in("approved")
    arguments = {
        **evidence,
        "": [],
        "other user": [people["second_manager"].pk],
        "procedure": [budget.procedure_id],
        "budget": [budget.pk],
        "revision": [budget.pk, 1],
        "file": [budget.pk, 1, "json"],
    }
    url = reverse(name, args=arguments[subject])
    stranger = getattr(Client(), method)(url)
    if name.startswith("api:"):
        assert stranger.status_code == 401
        statuses = {role: api(role, method, url.removeprefix("/api/v1/")).status_code for role in ALL}
    else:
        assert stranger.url.startswith(reverse("sign-in"))
        statuses = {role: getattr(browser_of(role), method)(url).status_code for role in ALL}
    assert {role for role, status in statuses.items() if status != 403} == allowed
    assert not {404, 405} & set(statuses.values())


def test_a_session_is_no_token(browser_of):
    assert browser_of("analyst").get("/api/v1/budgets/").status_code == 401
