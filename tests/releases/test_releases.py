"""What earlier releases stored must open whole. A release adds a folder here, and no folder is ever edited."""

import json
import zipfile
from pathlib import Path

import pytest

from bench.installation import Installation
from budgets.engine import evaluate, read_document
from budgets.register.jobs import lifecycle
from labuncert.celery import app

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/backup.zip"))
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)

OPEN_EVERYTHING = """
import hashlib
from django.apps import apps
from django.test import Client
client = Client(headers={"Host": "localhost"})
client.force_login(User.objects.filter(role="manager").first())
for model in (Procedure, Revision, Study, Series, Round, Item, Certificate):
    for record in model.objects.all():
        assert client.get(record.get_absolute_url()).status_code == 200, record
for revision in Revision.objects.current():
    assert revision.get_absolute_url() in client.get("/search/", {"q": revision.title}).text, revision
for report in IssuedReport.objects.all():
    pdf = client.get(f"{report.revision.get_absolute_url()}report.pdf?language={report.language}").getvalue()
    assert hashlib.sha256(pdf).hexdigest() == report.sha256, report
print(*(f"{model._meta.db_table}={model._base_manager.count()}" for model in apps.get_models(True)))
"""


@pytest.mark.server
@every_release
def test_its_backup_opens_whole(release, tmp_path):
    with zipfile.ZipFile(release / "backup.zip") as archive:
        tables = json.loads(archive.read("manifest.json"))["tables"]
    # A restore verifies the chain and every seal.
    (site := Installation(tmp_path)).manage("restore", release / "backup.zip")
    assert "С другим результатом: 0" in site.manage("recalculate")
    counts = dict(pair.split("=") for pair in site.manage("shell", "-c", OPEN_EVERYTHING).splitlines()[-1].split())
    assert [name for name, table in tables.items() if int(counts[name]) < table["rows"]] == []


@every_release
def test_its_documents_give_the_same_figures(release):
    with zipfile.ZipFile(release / "documents.zip") as archive:
        figures = json.loads(archive.read("figures.json"))
        assert len(figures) == len(archive.namelist()) - 1
        for name, expected in figures.items():
            result = evaluate(read_document(archive.read(name), name))
            assert result.get("statement") == expected.pop("statement", None), name
            assert {key: result[key] for key in expected} == pytest.approx(expected, rel=1e-6, abs=0), name


def test_what_a_release_left_in_the_queue_can_still_run():
    """A message names its task, and a job's row its kind."""
    app.loader.import_default_modules()
    assert {"labuncert.run_job", "labuncert.daily", "labuncert.backup"} <= app.tasks.keys()
    assert {"monte_carlo", "report", "calculation", "pack", "recalculation"} <= lifecycle.HANDLERS.keys()
