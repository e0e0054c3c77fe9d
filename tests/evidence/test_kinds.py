"""A kind of study is two modules: one in the engine, and one that presents it."""

import os
import pkgutil
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pytest
from django.utils import translation
from pydantic import TypeAdapter

from budgets.display.studies import kinds as display_kinds
from budgets.display.studies.registry import DISPLAYS, TABLES
from budgets.display.studies.table import pairs_table
from budgets.engine import evaluate
from budgets.engine.studies import kinds as engine_kinds
from budgets.engine.studies.registry import KINDS
from budgets.engine.studies.study import Study
from budgets.tables.headings import means
from budgets.tables.layouts import FIRST, SECOND, Layout
from labuncert.environment import ROOT
from tests.evidence.test_records import STUDY_DOCUMENTS

MADE_UP = Path(__file__).parent / "made_up_kind"
FOLDERS = {"engine": "budgets/engine/studies/kinds", "display": "budgets/display/studies/kinds"}
every_kind = pytest.mark.parametrize("name", KINDS)


def test_every_kind_has_both_modules_under_its_name():
    for package in (engine_kinds, display_kinds):
        assert {module.name for module in pkgutil.iter_modules(package.__path__)} == set(KINDS) == set(DISPLAYS)
    assert all(DISPLAYS[name].kind is kind for name, kind in KINDS.items())


@pytest.mark.parametrize(
    ("listed", "first"),
    [
        (
            KINDS,
            "replicates duplicates anova recovery comparison reference_material collaborative inhomogeneity "
            "calibration sampling gy variogram proficiency control level",
        ),
        (
            DISPLAYS,
            "replicates duplicates anova control collaborative level recovery reference_material comparison "
            "proficiency calibration sampling inhomogeneity gy variogram",
        ),
        (
            TABLES,
            "replicates reference_material control variogram recovery duplicates level anova comparison "
            "calibration sampling proficiency",
        ),
    ],
    ids=["messages", "page", "tables"],
)
def test_the_kinds_keep_their_order(listed, first):
    names = first.split()
    assert [name for name in listed if name in names] == names


@every_kind
def test_every_key_has_a_label_and_every_choice_its_words(name):
    fields = KINDS[name].keys.model_fields
    display = DISPLAYS[name]
    # A budget alone sets `at_value`.
    elsewhere = {*Study.model_fields, *(display.table.keys if display.table else ()), "at_value"}
    assert set(display.keys) == set(fields) - elsewhere
    for key_name, key in display.keys.items():
        members = get_args(fields[key_name].annotation)
        values = [*members, *(value for member in members for value in get_args(member))]
        assert set(key.choices) == {value for value in values if isinstance(value, str)}


@pytest.mark.parametrize("language", ["ru", "kk", "en"])
@pytest.mark.parametrize("name", TABLES)
def test_every_column_is_known_by_its_own_label(name, language):
    """Otherwise an export would be read back by the order of its columns."""
    with translation.override(language):
        columns = TABLES[name].layout.columns
        assert [column.key for column in columns if not means(str(column.label), column.heading_pattern)] == []


def test_a_kind_that_would_lose_data_or_give_a_wrong_value_is_refused():
    class RatioWithAUnit(Study):
        IS_BIAS = True

    with pytest.raises(TypeError, match="a bias either"):
        RatioWithAUnit(kind="ratio")
    with pytest.raises(TypeError, match="LEFT_OUT"):
        pairs_table(Layout((FIRST, SECOND)), "pairs", "first", "second")
    with pytest.raises(TypeError, match="give `data`"):
        replace(DISPLAYS["replicates"], table=TABLES["duplicates"])


# In capitals, Gy is also the gray.
@pytest.mark.parametrize(("name", "pattern"), [("variogram", "(?i)variogram"), ("gy", r"\bgy\b|GyResult")])
def test_no_other_source_file_names_a_kind(name, pattern):
    naming = {
        path.relative_to(ROOT).as_posix()
        for folder in ("budgets", "labuncert", "reports", "static", "templates")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".html", ".js") and re.search(pattern, path.read_text("utf-8"))
    }
    assert naming == {f"{folder}/{name}.py" for folder in FOLDERS.values()}


@pytest.mark.parametrize("document", STUDY_DOCUMENTS, ids=lambda document: document["kind"])
def test_a_result_has_exactly_the_type_of_its_kind(document):
    result = evaluate(document)
    # Validation drops a key that the type lacks.
    assert TypeAdapter(KINDS[document["kind"]].result).validate_python(result, strict=True) == result


@pytest.mark.server
def test_a_new_kind_needs_its_two_modules_and_no_other_edit(tmp_path):
    for name in ("budgets", "labuncert", "reports", "tests"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.zip"))
    for name in ("bench", "locale", "static", "templates", "pyproject.toml"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "docs/openapi.json", tmp_path / "docs")
    for part, folder in FOLDERS.items():
        shutil.copy(MADE_UP / f"{part}.py", tmp_path / folder / "spread.py")
    command = [sys.executable, "-m", "pytest", "-q", "tests/evidence/made_up_kind/in_use.py"]
    # On a shared server it would take this run's own test database.
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
