"""Invisible characters that come with text pasted from a word processor must stop no file from being made."""

import io

import openpyxl
import pytest

from budgets.catalog.services import change_procedure
from tests.documents import budget, normal, pdf_pages, quantity

PASTED = "До \u2029 \u2028\x85\u00ad\u200b\ufeff\uf0b1 после"
# A document refuses these, and a record's field takes them.
CONTROLS = "\x0b\x0c\x1e\x1f\ufffe\uffff"


@pytest.mark.pdf
def test_every_file_is_made(budget_in, procedure, people, api, browser_of, work):
    change_procedure(procedure.pk, {"name": CONTROLS + PASTED}, actor=people["analyst"])
    control = {"procedure": procedure.pk, "material": CONTROLS + PASTED, "unit": "\x0bг\uffffг"}
    series = api("analyst", "POST", "qc/", control).json()["id"]
    for value in (0.9, 1, 1.2):
        assert api("analyst", "POST", "qc-results/", {"series": series, "value": value}).status_code == 201
    source = quantity("x", 1, normal(0.1, name=PASTED, source=PASTED), name=PASTED, unit=PASTED)
    found = budget_in("issued", budget("y = x", source, title=PASTED, monte_carlo={"trials": 20_000}))
    pack = api("auditor", "POST", "packs/", {"procedures": [procedure.pk]}).json()["id"]
    work()
    assert api("auditor", "GET", f"packs/{pack}/").json()["job"]["state"] == "done"
    get, revision = browser_of("auditor").get, f"/budgets/{found.pk}/revisions/1/"
    assert "после" in get(f"/qc/{series}/").text
    for path in (revision + "report.pdf", "/register.pdf"):
        assert "после" in " ".join(pdf_pages(get(path).getvalue())), path
    for path in (revision + "workbook.xlsx", "/register.xlsx", "/?export=xlsx"):
        book = openpyxl.load_workbook(io.BytesIO(get(path).getvalue()))
        assert "после" in str([list(sheet.values) for sheet in book]), path
