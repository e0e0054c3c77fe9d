import json
import logging
import re

import pytest

from bench.installation import Installation
from labuncert.environment import ROOT
from labuncert.operations.logs import Formatter

HTTPS = {"LABUNCERT_ADDRESS": "https://register.example.org"}


@pytest.mark.server
def test_behind_https_the_deployment_checks_pass(tmp_path):
    site = Installation(tmp_path, **HTTPS)
    assert "no issues" in site.manage("check", "--deploy", "--fail-level", "WARNING")


@pytest.mark.server
@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"LABUNCERT_HOST": "192.0.2.1"}, "unencrypted"),
        ({"LABUNCERT_ADDRESS": "http://register.example.org"}, "unencrypted"),
        ({"LABUNCERT_ADDRESS": "https://*.example.org"}, "LABUNCERT_ADDRESS must be like"),
        ({**HTTPS, "LABUNCERT_SECRET_KEY": "hunter2hunter2"}, "too easy to guess"),
        ({"DATABASE_URL": "mysql://user:hunter2@127.0.0.1/register"}, "DATABASE_URL must be like"),
        ({"LABUNCERT_BACKUPS_KEPT": "many"}, "LABUNCERT_BACKUPS_KEPT must be a whole number"),
    ],
)
def test_an_unsafe_or_wrong_setting_stops_the_start(settings, reason, tmp_path):
    answer = Installation(tmp_path, **settings).run(timeout=60)
    assert (answer.returncode, reason in answer.stderr) == (1, True), answer.stderr
    assert not re.search("hunter2|Traceback", answer.stderr)


def test_every_setting_is_listed_once():
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "labuncert").rglob("*.py"))
    listed = re.findall(r"(?m)^\| `([A-Z_]+)` \|", (ROOT / "docs/running.md").read_text("utf-8"))
    assert sorted(listed) == sorted({*re.findall(r"""["']((?:LABUNCERT|DATABASE|REDIS)_[A-Z_]+)["']""", sources)})


@pytest.mark.server
def test_behind_a_proxy(tmp_path):
    site = Installation(tmp_path, **HTTPS, LABUNCERT_LOG="requests")
    proxied = {"Host": "register.example.org", "X_Forwarded_Proto": "https"}
    try:
        site.launch("web", "--processes", "1")
        setup = re.search(r"https://register.example.org(/setup/(\S+)/)", site.greeting)
        assert site.request("GET", setup[1], **proxied, X_Request_ID="from-the-proxy")[0] == 200
        assert site.request("GET", "/sign-in/", Host="register.example.org")[0] == 301
        assert site.request("GET", "/sign-in/", **proxied | {"Host": "other.example.org"})[0] == 400
        assert site.request("GET", "/healthz") == (200, b"ok\n")
    finally:
        site.stop()
    logged = site.log.read_text().removeprefix(site.greeting)
    assert "[from-the-proxy] labuncert.requests: GET /setup/***/ 200" in logged
    assert setup[2] not in logged


def test_a_request_id_is_ours_unless_the_given_one_is_plain(client, db):
    given = ("lims-0001", "two words\r\n", "x" * 65)
    ids = [client.get("/sign-in/", headers={"X-Request-ID": request_id})["X-Request-ID"] for request_id in given]
    assert ids[0] == given[0]
    assert all(re.fullmatch("[0-9a-f]{16}", request_id) for request_id in ids[1:])


def test_a_traceback_shows_no_secret():
    error = ValueError(json.dumps(["redis://:p%40ss@broker/0", "Token " + "ab" * 32, "the key itself"]))
    record = logging.LogRecord("any", logging.ERROR, "", 0, "Failed", (), (ValueError, error, None))
    assert Formatter(["the key itself"]).format(record).endswith('["redis://***@broker/0", "Token ***", "***"]')
