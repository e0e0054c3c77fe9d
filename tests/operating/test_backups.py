import json
import sqlite3
import zipfile
from contextlib import closing

import pytest
from django.core.management import CommandError, call_command

from bench.installation import Installation
from bench.servers import ARE_INSTALLED, Postgres
from labuncert.environment import ROOT
from labuncert.operations.backups import automatic

BACKUP = ROOT / "tests/releases/first/backup.zip"


def tables_of(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("manifest.json"))["tables"]


def rewritten(target, change):
    with zipfile.ZipFile(BACKUP) as source, zipfile.ZipFile(target, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, change(name, source.read(name)))
    return target


@pytest.mark.server
@pytest.mark.skipif(not ARE_INSTALLED, reason="PostgreSQL is not installed")
def test_from_sqlite_to_postgresql_and_back(tmp_path):
    with Postgres() as postgres:
        files = [BACKUP]
        for name, url in (("small", ""), ("grown", postgres.new_database()), ("back", "")):
            (site := Installation(tmp_path / name, url)).manage("restore", files[-1])
            files.append(site.manage("backup").strip())
            if url:
                assert "не перезаписывается" in site.run("manage", "restore", BACKUP).stderr
                # New rows find free ids, and go on from the chain's end.
                site.add_accounts("administrator")
                site.manage("verify")
    assert tables_of(files[1])["reports_issuedreport"]["rows"] > 5
    assert tables_of(files[1]) == tables_of(files[2]) == tables_of(files[3])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            lambda name, content: content.replace(b"1", b"2", 1) if "evidence_result" in name else content,
            "evidence_result",
        ),
        (lambda name, content: content.replace(b"labuncert-backup/1", b"labuncert-backup/2"), "более поздн"),
        (lambda name, content: content.replace(b"0001_initial", b"0099_later"), "более поздн"),
        (lambda name, content: b"[]" if name == "manifest.json" else content, "no format"),
    ],
)
def test_a_backup_that_is_not_whole_is_refused(change, cause, tmp_path):
    with pytest.raises(CommandError, match=cause):
        call_command("restore", "--check", rewritten(tmp_path / "backup.zip", change))


def test_a_backup_cut_short_is_refused(tmp_path):
    (file := tmp_path / "backup.zip").write_bytes(BACKUP.read_bytes()[:-1000])
    with pytest.raises(CommandError, match="поврежден"):
        call_command("restore", "--check", file)


@pytest.mark.django_db(transaction=True)
def test_one_backup_a_day_and_the_oldest_go(people, settings, tmp_path, later):
    settings.BACKUP_FOLDER, settings.BACKUPS_KEPT = tmp_path, 2
    (tmp_path / "backup-by-hand.zip").touch()
    seen = set()
    for days in (0, 0, 1, 1):
        later(days)
        automatic.daily()
        seen |= {path.name for path in tmp_path.iterdir()}
    by_hand, _oldest, *kept = sorted(seen)
    assert (sorted(path.name for path in tmp_path.iterdir()), len(kept)) == ([by_hand, *kept], 2)


@pytest.mark.server
def test_an_upgrade_is_backed_up_first_and_altered_records_are_not_restored_unasked(tmp_path):
    (site := Installation(tmp_path / "old")).manage("restore", BACKUP)
    site.manage("migrate", "register", "0001")
    with closing(sqlite3.connect(next(site.data.glob("*.sqlite3")))) as database, database:
        database.execute("UPDATE evidence_result SET value = value + 1 WHERE id = 1")
    site.launch("web")
    site.stop()
    [before] = (site.data / "backups").glob("before-upgrade-*.zip")
    assert "register_recalculation" not in tables_of(before)
    refused = (new := Installation(tmp_path / "new")).run("manage", "restore", before)
    assert (refused.returncode, "evidence.result 1 " in refused.stderr) == (1, True)
    new.manage("restore", "--accept-alterations", before)
    assert "evidence.result 1 " in new.run("manage", "verify").stdout
