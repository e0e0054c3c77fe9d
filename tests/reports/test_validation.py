import json

import pytest
from django.core.management import call_command

from reports.validation import FOLDER
from reports.validation.sources import EXAMPLES
from tests.documents import pdf_pages


@pytest.mark.pdf
def test_it_passes_and_names_the_misprints(db, capsys, tmp_path):
    assert set(EXAMPLES) == {path.stem for path in FOLDER.glob("*/*.json")}
    call_command("validate", "--json", "--language=en", f"--pdf={tmp_path / 'a.pdf'}")
    report = json.loads(capsys.readouterr().out)
    first = report["figures"][0]
    assert (report["verdict"], first["source"], first["printed"], first["verdict"]) == (
        "passed",
        "РИ 6.2",
        "0.141",
        "misprint",
    )
    text = " ".join(pdf_pages((tmp_path / "a.pdf").read_bytes()))
    assert all(
        wanted in text for wanted in ("Validation passed", "0.141 0.12635", "a misprint", report["versions"]["NumPy"])
    )


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("part", "broken"),
    [
        ("propagation.components.SQRT3", 1.73),
        ("propagation.components.standard_deviation", lambda values: 1 / 0),
        ("propagation.shares.welch_satterthwaite", lambda terms: 1000.0),
    ],
)
def test_a_broken_engine_fails(part, broken, monkeypatch, capsys, browser_of):
    monkeypatch.setattr(f"budgets.engine.{part}", broken)
    with pytest.raises(SystemExit, match="1"):
        call_command("validate", "--language=en")
    assert "Validation failed" in capsys.readouterr().out
    assert 'data-verdict="failed"' in browser_of("auditor").get("/validation/").text
