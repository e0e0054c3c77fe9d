"""Faults of a register that is spread over processes, on a PostgreSQL and a Redis of its own."""

import signal

import psycopg
import pytest

from bench.servers import ARE_INSTALLED, Postgres, Redis, wait_for
from tests.faults.compose import SERVICES, Composed
from tests.faults.lims import Lims, lead
from tests.faults.processes import descendants, send

pytestmark = pytest.mark.skipif(not ARE_INSTALLED, reason="PostgreSQL and Redis are not installed")

SEND_COPIES = (
    "from budgets.register.jobs import lifecycle;"
    "[lifecycle._send(Job.objects.latest('queued_at')) for _copy in range(3)]"
)
IDLE = "SELECT pid FROM register_presence WHERE role <> 'beat' AND NOT is_busy AND seen_at > now() - '4 s'::interval"


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    site = Composed(tmp_path_factory.mktemp("composed"))
    site.passwords = site.make_secrets()
    with Postgres(site.passwords[0]) as site.postgres, Redis(site.passwords[1]) as site.redis:
        try:
            site.use(site.postgres, site.redis)
            site.up("web")
            site.lims = Lims(site)
            site.up("beat")
            site.worker = site.up("worker")
            yield site
        finally:
            site.stop()


@pytest.fixture
def site(running):
    yield running
    running.manage("verify")
    secrets = [*running.passwords, *running.lims.analyst.values(), *running.lims.manager.values()]
    assert not [secret for secret in secrets if secret in running.log.read_text()]


def ask(site, query):
    with psycopg.connect(f"{site.postgres.url}/labuncert") as database:
        return database.execute(query).fetchall()


def last_job(site, columns):
    return ask(site, f"SELECT {columns} FROM register_job ORDER BY queued_at DESC")[0]


def test_compose_has_no_root_and_no_built_in_secret(site):
    assert site.make_secrets() == site.passwords
    assert len({*site.passwords}) == 2
    for name, service in SERVICES.items():
        assert service.get("user") == (name if "image" in service else None)
        assert not [
            key for key, value in service.get("environment", {}).items() if value and key.endswith(("PASSWORD", "KEY"))
        ]
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))


def test_the_services_become_healthy_and_do_the_days_work(site):
    for service in ("redis", "web", "worker", "beat"):
        wait_for(lambda service=service: site.is_healthy(service))
    wait_for(lambda: site.run("manage", "status").returncode == 0)
    [backup] = (site.data / "backups").iterdir()
    assert backup.name.startswith("daily-")
    site.manage("restore", "--check", backup)


def test_a_worker_killed_during_monte_carlo_and_during_a_report(site):
    lims = site.lims
    route = lims.submit(lead(10**7))
    lims.await_job(route, "monte_carlo_job", "running")
    send(signal.SIGKILL, descendants(site.worker))
    lims.await_job(route, "monte_carlo_job", "done")
    assert last_job(site, "kind, attempt") == ("monte_carlo", 2)
    lims.await_job(lims.approve(route), "report_job", "running")
    send(signal.SIGKILL, descendants(site.worker))
    assert "(0,05374 ± 0,00036)" in lims.issued_once(route)
    assert last_job(site, "kind, attempt") == ("report", 2)


def test_a_report_in_the_hands_of_two_workers_is_issued_once(site):
    """The first one hangs, another does its job, and then the first goes on. Copies of the message come too."""
    lims = site.lims
    lims.await_job(route := lims.approve(lims.submit()), "report_job", "running")
    send(signal.SIGSTOP, hung := descendants(site.worker))
    try:
        other = site.up("worker")
        site.manage("shell", "-c", SEND_COPIES)
        lims.await_job(route, "report_job", "done")
        first = lims.get(route + "report.pdf")
    finally:
        send(signal.SIGCONT, hung)
    site.manage("shell", "-c", SEND_COPIES)
    site.stop(other)
    wait_for(lambda: {pid for [pid] in ask(site, IDLE)} == hung)
    lims.issued_once(route)
    assert (lims.get(route + "report.pdf"), last_job(site, "attempt")) == (first, (2,))


def test_a_long_simulation_holds_up_no_report(site):
    lims = site.lims
    lims.await_job(short := lims.submit(), "monte_carlo_job", "done")
    lims.await_job(long := lims.submit(lead(10**8)), "monte_carlo_job", "running")
    lims.issued_once(lims.approve(short))
    assert lims.post(long + "cancel/")["monte_carlo_job"]["state"] == "cancelled"


def test_no_worker_and_then_a_redis_that_is_stopped_and_emptied(site):
    lims = site.lims
    site.stop(site.worker)
    lost = lims.submit()
    site.redis.crash()
    never_sent = lims.submit()
    assert site.request("GET", "/healthz") == (503, b"unavailable\n")
    assert "No worker is running" in wait_for(lambda: lims.get(lost)["monte_carlo_job"]["hindrance"], pause=1)
    assert not site.is_healthy("worker")
    site.worker = site.up("worker")
    wait_for(lambda: "queue of jobs cannot be reached" in lims.get(lost)["monte_carlo_job"]["hindrance"], pause=1)
    site.redis.start()
    for route in (lost, never_sent):
        lims.issued_once(lims.approve(route))
    assert site.request("GET", "/healthz") == (200, b"ok\n")


def test_postgres_crashes_during_writes_and_a_job(site):
    lims = site.lims
    with lims.writing(series := lims.series()) as (acknowledged, others):
        lims.await_job(route := lims.submit(lead(10**7)), "monte_carlo_job", "running")
        site.postgres.crash()
        assert site.request("GET", "/healthz")[0] == 503
        wait_for(lambda: others)
        site.postgres.start()
    assert others == {(503, "The database cannot be reached")}
    assert lims.values_in(series) == sorted(acknowledged)
    lims.issued_once(lims.approve(route))
