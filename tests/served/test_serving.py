import json
import os
import re
import signal
import socket
import subprocess
import sys

from bench.servers import wait_for
from labuncert.environment import ROOT
from tests.documents import case, pdf_pages
from tests.faults.processes import descendants, living


def test_a_lims_through_a_real_worker_that_is_stopped_in_the_middle(installation, demo):
    installation.manage("restore", demo.as_new)
    [line] = installation.run("manage", "demo", "--json").stdout.splitlines()
    analyst, manager, auditor = (json.loads(line)[role] for role in ("analyst", "manager", "auditor"))
    installation.start()
    call = installation.call
    budgets = call(auditor, "GET", "budgets/")[1]["results"]
    assert sorted(item["status"] for item in budgets) == ["approved"] * 9 + ["draft", "submitted"]
    assert {flag["cause"] for item in budgets for flag in item["flags"]} == {
        "certificate_expiring",
        "round_not_borne_out",
    }

    follows_the_integrators_page(installation, analyst["token"])

    document = {**case("quam-a7-lead-by-isotope-dilution"), "monte_carlo": {"trials": 4 * 10**7}}
    created = call(analyst, "POST", "budgets/", {"procedure": budgets[0]["procedure"], "document": document})[1]
    route = f"budgets/{created['id']}/"
    call(analyst, "POST", route + "submit/")
    wait_for(lambda: call(auditor, "GET", route)[1]["monte_carlo_job"]["state"] != "queued")
    children = descendants(installation.process)
    assert len(children) >= 4
    installation.process.send_signal(signal.SIGINT)
    assert installation.process.wait(10) == 0
    wait_for(lambda: not children & set(living()), 5)

    installation.start()
    wait_for(lambda: "monte_carlo" in call(auditor, "GET", route)[1]["result"], pause=1)
    assert call(manager, "POST", route + "approve/", {"password": manager["password"]})[0] == 200
    wait_for(lambda: call(auditor, "GET", route + "report.pdf")[0] != 202, pause=1)
    assert "(0,05374 ± 0,00036)" in " ".join(pdf_pages(call(auditor, "GET", route + "report.pdf")[1]))
    assert "Traceback" not in installation.log.read_text()
    assert installation.run("manage", "verify").returncode == 0


def test_a_port_in_use_is_named(installation):
    with socket.create_server(("127.0.0.1", installation.port)):
        answer = installation.run()
    assert (answer.returncode, "LABUNCERT_PORT" in answer.stderr, "Traceback" in answer.stderr) == (1, True, False)


def test_russian_is_printed_without_a_locale(installation):
    installation.environment |= {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert "Калибровка" in installation.run("manage", "evaluate", ROOT / "labuncert/demo/budgets/ri-6-2.yaml").stdout


def follows_the_integrators_page(installation, token):
    page = (ROOT / "docs/integration.md").read_text("utf-8")
    environment = {
        **os.environ,
        "ADDRESS": installation.address,
        "TOKEN": token,
        "no_proxy": "127.0.0.1",
        "PYTHONUTF8": "1",
    }
    blocks, runners = re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL), {"sh": "sh", "python": sys.executable}
    statement, script, changed = (
        subprocess.run([runners[kind], "-c", code], env=environment, capture_output=True, text=True, check=True).stdout
        for kind, code in blocks
        if kind in runners
    )
    assert f"`{json.loads(statement)['results'][0]['line']}`" in page
    assert script == dict(blocks)["text"]
    assert json.loads(changed)["results"][0]["revision_in_force"] == 1
