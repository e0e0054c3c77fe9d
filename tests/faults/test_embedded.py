"""Faults of the embedded mode."""

import resource
import signal
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from bench import limits
from bench.installation import Installation
from bench.servers import wait_for
from tests.faults.lims import Lims
from tests.faults.processes import descendants, send

on_linux = pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="Only Linux limits a running process")
NO_LIMIT = resource.RLIM_INFINITY


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    site = Installation(tmp_path_factory.mktemp("embedded"))
    try:
        site.launch()
        site.lims = Lims(site)
        yield site
    finally:
        site.stop()


@pytest.fixture
def site(running):
    yield running
    running.manage("verify")


@contextmanager
def limited(site, kind, most):
    for pid in (pids := descendants(site.processes[-1])):
        resource.prlimit(pid, kind, (most, NO_LIMIT))
    try:
        yield
    finally:
        for pid in pids:
            resource.prlimit(pid, kind, (NO_LIMIT, NO_LIMIT))


def test_the_server_is_killed_during_writes(site):
    lims = site.lims
    lims.await_job(route := lims.submit(), "monte_carlo_job", "done")
    with lims.writing(series := lims.series()) as (acknowledged, others):
        lims.approve(route)
        send(signal.SIGKILL, [site.processes[-1].pid, *descendants(site.processes[-1])])
        site.launch()
    assert (lims.values_in(series), others) == (sorted(acknowledged), set())
    lims.issued_once(route)


def test_a_backup_made_during_writes_is_of_one_moment(site, tmp_path):
    with site.lims.writing(site.lims.series()):
        site.manage("backup", tmp_path / "backup.zip")
    assert "запущен" in site.run("manage", "restore", tmp_path / "backup.zip").stderr
    copy = Installation(tmp_path)
    copy.manage("restore", "backup.zip")
    copy.manage("verify")


@on_linux
def test_the_disk_fills_and_is_cleared(site):
    lims = site.lims
    lims.await_job(route := lims.submit(), "monte_carlo_job", "done")
    with lims.writing(series := lims.series()) as (acknowledged, others):
        lims.await_job(lims.approve(route), "report_job", "running")
        with limited(site, resource.RLIMIT_FSIZE, 2**15):
            wait_for(lambda: others)
            assert lims.get(route)["status"] == "approved"
            # Long enough for the worker to find that it cannot store the report.
            time.sleep(6)
            assert lims.get(route)["report_job"]["state"] in ("queued", "running")
    assert others == {(503, "The server cannot write to its disk, which may be full")}
    assert lims.values_in(series) == sorted(acknowledged)
    lims.issued_once(route)


@on_linux
def test_input_past_each_limit_is_refused_in_little_memory(site):
    [administrator] = site.add_accounts("administrator")
    statuses = (Path(f"/proc/{pid}/status").read_text() for pid in descendants(site.processes[-1]))
    held = max(int(status.partition("VmData:")[2].split()[0]) for status in statuses) * 1024
    with limited(site, resource.RLIMIT_DATA, held + 300 * limits.MB):
        answers = {
            name: limits.refusal(site, account, route, body)
            for account, (name, route, body) in limits.sent_by(site, site.lims.analyst, administrator)
        }
    # A form's field gives `invalid`, and names the limit.
    for name, error in answers.items():
        assert error["code"] == "limit" or name.split()[0].replace(",", "") in error["message"], (name, error)


def test_a_backup_with_no_room_leaves_nothing(site, tmp_path):
    def with_little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**12, NO_LIMIT))

    answer = site.run("manage", "backup", tmp_path, preexec_fn=with_little_room)
    assert (answer.returncode, "File too large" in answer.stderr, list(tmp_path.iterdir())) == (1, True, [])
