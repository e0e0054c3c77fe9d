"""The package, installed away from the checkout. It downloads, so only .ci/run names this file."""

import json
import subprocess
import sys

import pytest

from bench.installation import Installation
from labuncert.environment import ROOT
from tests.faults.lims import Lims


def pip(environment, *arguments):
    command = [sys.executable, "-m", "pip", "--python", environment / "bin/python", "--quiet", *arguments]
    answer = subprocess.run(command, cwd=environment, capture_output=True, text=True)
    assert not answer.returncode, answer.stderr


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", made := tmp_path_factory.mktemp("venv")], check=True)
    return made


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_from_installing_to_a_pdf(source, environment, tmp_path):
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        pip(environment, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        [package] = tmp_path.glob("labuncert-*.whl")
    pip(environment, "install", "--no-compile", "-c", ROOT / "requirements.txt", package)
    site = Installation(tmp_path, command=environment / "bin/labuncert")
    try:
        site.launch()
        assert "Кіру" in site.request("GET", "/sign-in/", Accept_Language="kk")[1].decode()
        assert site.request("GET", "/static/site.css")[0] == 200
        lims = Lims(site)
        assert "Расширенная неопределенность" in lims.issued_once(lims.approve(lims.submit()))
        assert lims.get("templates/")
        site.manage("validate")
        # It is slow, so only one of the two ways runs it.
        if source == "git":
            [line] = Installation(tmp_path / "empty", command=site.command).manage("demo", "--json").splitlines()
            assert {role: set(account) for role, account in json.loads(line).items()} == {
                role: {"username", "password", "token"} for role in ("analyst", "manager", "auditor")
            }
        assert str(environment) in site.manage("shell", "-c", "import budgets; print(budgets.__file__)")
    finally:
        site.stop()
        pip(environment, "uninstall", "--yes", "labuncert")
