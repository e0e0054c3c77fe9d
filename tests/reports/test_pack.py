import datetime
import hashlib
import io
import json
import re
import zipfile
from urllib.parse import unquote

import openpyxl
import pytest
from django.utils import timezone

from budgets.catalog.services import create_procedure
from budgets.register import services
from reports.models import Pack, PackPart
from reports.services import issued_pdf
from tests.documents import PASSWORD, budget, case, pdf_pages, quantity


@pytest.mark.pdf
def test_a_pack_holds_all_that_its_budgets_rest_on(
    budget_in, stored, api, people, procedure, work, browser_of, monkeypatch
):
    monkeypatch.setattr("reports.pack.services._PART_BYTES", 20_000)
    item = api("analyst", "POST", "items/", {"name": "Весы"}).json()["id"]
    fields = {
        "item": item,
        "number": "1",
        "issuer": "А",
        "issued_on": "2026-01-01",
        "entries": [{"expanded": 1, "k": 2}],
    }
    certificate = api("analyst", "POST", "certificates/", fields).json()["id"]
    api("analyst", "POST", f"certificates/{certificate}/attachments/?name=../../скан.pdf", "скан")
    quick = {"monte_carlo": {"trials": 20_000}}
    link = {"evidence": {"kind": "certificate", "id": certificate}}
    source = budget_in("issued", budget("y = x", quantity("x", 10, link), **quick))
    apart = stored(case("quam-a4-recovery"))
    chosen = create_procedure({"code": "../<b>2", "name": "=Вторая"}, actor=people["analyst"])
    study = stored(case("quam-a4-duplicates"), procedure=chosen)
    series = api("analyst", "POST", "qc/", {"procedure": chosen.pk, "material": "ГСО"}).json()["id"]
    api("analyst", "POST", "qc-results/", {"series": series, "value": 1.25})
    document = budget("z = 2*s", {"symbol": "s", "from_budget": {"id": source.pk}}, **quick)
    derived = services.create_budget(chosen, document, actor=people["analyst"])
    services.submit(derived, actor=people["analyst"])
    work()
    services.approve(derived, PASSWORD, actor=people["manager"])
    work()

    pack = api("auditor", "POST", "packs/", {"procedures": [chosen.pk]}).json()
    assert "<progress" in browser_of("auditor").get(f"/packs/{pack['id']}/").text
    work()
    content = b"".join(api("auditor", "GET", f"packs/{pack['id']}/pack.zip").streaming_content)
    assert hashlib.sha256(content).hexdigest() == api("auditor", "GET", f"packs/{pack['id']}/").json()["sha256"]
    archive = zipfile.ZipFile(io.BytesIO(content))
    files = {name: archive.read(name) for name in archive.namelist()}
    sums = dict(reversed(line.split("  ")) for line in files.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    index = files.pop("index.html").decode()
    assert {unquote(link) for link in re.findall('href="./(.*?)"', index)} == set(files)
    assert not any(part in ("..", "") for name in files for part in name.split("/"))
    assert "<b>2 ·" not in index
    assert all(
        data in files.values() for data in (issued_pdf(derived.in_force), issued_pdf(source.in_force), "скан".encode())
    )
    names = {name.rpartition("/")[2] for name in files}
    assert {f"study-{study.pk}.xlsx", f"qc-{series}.xlsx", f"budget-{derived.in_force}.json", "trail.xlsx"} <= names
    assert f"study-{apart.pk}.json" not in names
    assert {"approved", "attached", "report_issued"} <= {entry["action"] for entry in json.loads(files["trail.json"])}

    Pack.objects.update(requested_at=timezone.now() - datetime.timedelta(days=15))
    browser_of("auditor").post("/packs/")
    assert (Pack.objects.get().procedures.count(), PackPart.objects.count()) == (2, 0)


@pytest.mark.pdf
def test_the_register_today_and_on_a_date(budget_in, api, people):
    create_procedure({"code": "=2", "name": "<b>Пустая</b>"}, actor=people["analyst"])
    number = str(budget_in("approved").in_force)
    for query, is_in_force in (("", True), (f"?on={timezone.localdate()}", True), ("?on=2020-01-01", False)):
        sheet = openpyxl.load_workbook(io.BytesIO(api("auditor", "GET", f"register.xlsx{query}").content)).active
        assert (sheet["B2"].value, sheet["B2"].data_type) == ("=2", "s")
        cells = " ".join(str(cell) for row in sheet.values for cell in row)
        for text in (cells, " ".join(pdf_pages(api("auditor", "GET", f"register.pdf{query}").content))):
            assert ("U = 0,25" in text, number in text, "<b>Пустая</b>" in text) == (is_in_force, is_in_force, True)
    assert api("auditor", "GET", "register.pdf?on=soon").status_code == 400
