"""A revision that an earlier engine froze stays as it is. It is flagged if its figures change, and states today's."""

import io
import json
import zipfile
from pathlib import Path

import pytest

from budgets.access.verification import alterations
from budgets.catalog.services import set_capability
from budgets.register import services
from budgets.register.linking import Filled
from budgets.register.models import Flag, Revision
from budgets.register.review.services import review_all
from reports.content import report_html
from tests.documents import PASSWORD

FROZEN = json.loads(Path(__file__).with_name("engine-1.0.json").read_text("utf-8"))["budgets"]


@pytest.fixture
def approved_earlier(budget_in, procedure, people, monkeypatch):
    def approve(name):
        document, result = FROZEN[name].values()
        if "cmc" in document:
            set_capability(procedure, document["cmc"], "Аккредитация", actor=people["manager"])
            procedure.refresh_from_db()
        with monkeypatch.context() as earlier:
            earlier.setattr(Filled, "calculate", lambda _filled: result)
            earlier.setattr("budgets.register.jobs.simulation.evaluate_budget", lambda *_document, **_options: result)
            for module in ("jobs.simulation", "services.steps", "review.engine_change"):
                earlier.setattr(f"budgets.register.{module}.ENGINE_VERSION", "1.0")
            services.approve(found := budget_in("simulated", document), PASSWORD, actor=people["manager"])
        review_all()
        return Revision.objects.get(budget=found)

    return approve


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("name", "is_flagged", "value", "expanded"),
    [
        ("plain", False, 50, 0.5),
        ("simulated", False, 1, FROZEN["simulated"]["result"]["expanded"]),
        ("by level", False, 50, 2.01),
        ("two readings", False, None, None),
        ("cmc at one end", True, 100, 1),
        ("weak correlation", True, 15, 0.2844),
        ("lopsided", True, 30, 36.8),
        ("model with points", True, 100, 10),
        ("understated", True, 0.2, 0.1),
    ],
)
def test_it_is_flagged_only_where_a_figure_changes(
    name, is_flagged, value, expanded, approved_earlier, api, browser_of
):
    revision, browser = approved_earlier(name), browser_of("analyst")
    assert [flag.cause for flag in Flag.objects.open()] == ["engine_changed"] * is_flagged
    assert (revision.full_result, list(alterations())) == (FROZEN[name]["result"], [])
    if value:
        [answer] = api("auditor", "POST", "statements/", {"results": [{"procedure": "МВИ-1", "value": value}]}).json()[
            "results"
        ]
        assert answer["expanded"] == pytest.approx(expanded, rel=0.02 if name == "lopsided" else 1e-3)
    page = browser.get(revision.get_absolute_url()).text
    assert ('id="stated-today"' in page, "не подтверждает" in page + report_html(revision, "ru")) == (is_flagged, False)
    assert [browser.get(path).status_code for path in ("/", "/scope/", "/flags/")] == [200] * 3


def test_one_that_is_now_refused_states_nothing_and_says_why(approved_earlier, api, browser_of):
    revision, browser = approved_earlier("mole fraction"), browser_of("analyst")
    [answer] = api("auditor", "POST", "statements/", {"results": [{"procedure": "МВИ-1", "value": 400}]}).json()[
        "results"
    ]
    assert (answer["errors"][0]["code"], Flag.objects.open().get().cause) == ("dimension", "engine_changed")
    assert "Результаты не выдаются" in browser.get(revision.get_absolute_url()).text
    assert all("больше не рассчитывается" in browser.get(path).text for path in ("/", "/scope/"))
    assert [browser.get(path).status_code for path in ("/", "/scope/", "/flags/")] == [200] * 3


@pytest.mark.pdf
def test_one_that_is_now_refused_still_gets_its_report_and_stops_no_pack(
    approved_earlier, procedure, api, browser_of, work
):
    revision = approved_earlier("mole fraction")
    pack = api("auditor", "POST", "packs/", {"procedures": [procedure.pk]}).json()["id"]
    work()
    assert api("auditor", "GET", f"budgets/{revision.budget_id}/report.pdf").content.startswith(b"%PDF")
    workbook = browser_of("auditor").get(f"{revision.get_absolute_url()}workbook.xlsx")
    assert (workbook.status_code, "больше не рассчитывается" in workbook.text) == (409, True)
    with zipfile.ZipFile(io.BytesIO(api("auditor", "GET", f"packs/{pack}/pack.zip").getvalue())) as archive:
        [note] = [name for name in archive.namelist() if name.endswith("workbook-missing.txt")]
        assert "больше не рассчитывается" in archive.read(note).decode()
