import datetime
import os
from types import SimpleNamespace

import pytest
from django.test import Client
from django.utils import timezone, translation
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from budgets.access import middleware, triggers
from budgets.access import services as access
from budgets.access.models import User
from budgets.access.tokens import issue_token
from budgets.catalog.services import create_procedure
from budgets.evidence.models import Study
from budgets.evidence.services import studies
from budgets.register import services
from budgets.register.jobs import lifecycle
from budgets.register.models import Job
from tests.documents import PASSWORD, case

hypothesis_settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
hypothesis_settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"In CI a skipped test is a failure: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _default_language():
    """A request leaves its language active in the thread."""
    with translation.override("ru"):
        yield


@pytest.fixture(autouse=True)
def _database_can_be_emptied(request):
    """A test that commits is followed by a flush, which the triggers would refuse."""
    if is_committing := (mark := request.node.get_closest_marker("django_db")) and mark.kwargs.get("transaction"):
        request.getfixturevalue("transactional_db")
    yield
    if is_committing:
        triggers.drop()


@pytest.fixture
def people(db):
    roles = {role: role for role in ("analyst", "manager", "auditor", "administrator")} | {"second_manager": "manager"}
    return {name: access.add_user(User(username=name, role=role), PASSWORD, actor=None) for name, role in roles.items()}


@pytest.fixture
def sign_in_clock(monkeypatch):
    """It stands still until a test moves it: a sign-in is renewed when the minute turns, which adds queries."""
    clock = SimpleNamespace(seconds=0)
    monkeypatch.setattr(middleware, "time", SimpleNamespace(time=lambda: clock.seconds))
    return clock


@pytest.fixture
def browser_of(people, sign_in_clock):
    def signed_in(name):
        client = Client()
        client.force_login(people[name])
        return client

    return signed_in


@pytest.fixture
def api(people):
    """api("analyst", "POST", "budgets/", body)"""

    def call(name, method, route, body=None, **headers):
        headers["Authorization"] = f"Token {issue_token(people[name], actor=None)}"
        send = getattr(Client(headers=headers), method.lower())
        url = f"/api/v1/{route}"
        return send(url) if body is None else send(url, body, content_type="application/json")

    return call


@pytest.fixture
def procedure(people):
    return create_procedure({"code": "МВИ-1", "name": "Объем колбы"}, actor=people["analyst"])


@pytest.fixture
def work():
    """Does what a worker would."""

    def run_queued(**only):
        for job in Job.objects.filter(state=Job.State.QUEUED, **only):
            lifecycle.run(job.pk)

    return run_queued


@pytest.fixture
def budget_in(people, procedure, work):
    """A budget taken as far as: draft, submitted, simulated, approved or issued."""

    def make(stage, document=None):
        document = document or {**case("ri-6-2-flask"), "monte_carlo": {"trials": 20_000}}
        budget = services.create_budget(procedure, document, actor=people["analyst"])
        steps = [
            lambda: services.submit(budget, actor=people["analyst"]),
            lambda: work(kind=Job.Kind.MONTE_CARLO),
            lambda: services.approve(budget, PASSWORD, actor=people["manager"]),
            work,
        ]
        for step in steps[: ["draft", "submitted", "simulated", "approved", "issued"].index(stage)]:
            step()
        return budget

    return make


@pytest.fixture
def stored(people, procedure):
    """A study's document, as a record."""

    def add(document, **fields):
        fields = {"procedure": procedure, "conditions": "intermediate", **studies.fields_of(document), **fields}
        return studies.add_study(Study, fields, actor=people["analyst"])

    return add


@pytest.fixture
def later(monkeypatch):
    """Moves the clock on by some days."""

    def move(days):
        then = timezone.now() + datetime.timedelta(days=days)
        # Beneath `timezone.now`, which the fields hold as their default.
        monkeypatch.setattr(timezone, "datetime", SimpleNamespace(now=lambda tz: then))

    return move


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process takes a file, or all that need the demonstration. The long ones first, so that none ends alone."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group("demo" if "demo" in item.fixturenames else item.path.stem))
    items.sort(
        key=lambda item: item.path.parent.name not in ("installing", "served", "faults", "operating", "releases")
    )
