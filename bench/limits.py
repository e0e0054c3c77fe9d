"""An input just past each stated limit, and how soon a running server refuses it. A test sends the same."""

import io
import json
import tempfile
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import openpyxl
from PIL import Image

from bench.installation import Account, Installation
from bench.printing import show, verdict
from bench.register import medians
from budgets.engine.json_data import Json, JsonDict

MB = 2**20
# Its name, the route, and the body.
Case = tuple[str, str, bytes]
_INPUT: JsonDict = {"symbol": "x", "value": 1, "components": [{"distribution": "normal", "u": 0.1}]}
_STUDY = "format: labuncert/1\nkind: control\nvalues:"


def _budget(**keys: Json) -> bytes:
    document = {"format": "labuncert/1", "kind": "budget", "measurand": {"symbol": "y"}, "model": ["y = x"]}
    return json.dumps({**document, "inputs": [_INPUT], **keys}).encode()


def _documents() -> dict[str, bytes]:
    values = [f"{10 + number % 97 / 100}" for number in range(100_001)]
    doubling = "".join(f"a{level + 1}: &a{level + 1} [*a{level}, *a{level}]\n" for level in range(35))
    return {
        "5 MB of a document": b" " * (5 * MB + 1),
        "5 MB through YAML aliases": f"a0: &a0 [x]\n{doubling}".encode(),
        "40 levels": b"[" * 41 + b"]" * 41,
        "500 inputs": _budget(inputs=[{**_INPUT, "symbol": f"x{number}"} for number in range(501)]),
        "200 equations": _budget(model=["y = x", *(f"z{number} = x" for number in range(200))]),
        "10,000 characters of a formula": _budget(model=["y = x" + " + x" * 2500]),
        "100 brackets": _budget(model=["y = " + "(" * 101 + "x" + ")" * 101]),
        "200 points": _budget(points=[{"label": str(number), "inputs": {"x": {"value": 2}}} for number in range(201)]),
        "10⁸ trials": _budget(monte_carlo={"trials": 10**8 + 1}),
        "2·10⁶ trials at once": _budget(monte_carlo={"trials": 2 * 10**6 + 1}),
        "100,000 values, JSON": json.dumps({"format": "labuncert/1", "kind": "control", "values": values}).encode(),
        "100,000 values, YAML in a line": f"{_STUDY} [{', '.join(values)}]".encode(),
        "100,000 values, YAML in a column": "\n- ".join([_STUDY, *values]).encode(),
    }


def _zipped(members: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def _xlsx(rows: int, columns: int) -> bytes:
    book = openpyxl.Workbook()
    book.worksheets[0].append([1.5])
    file = io.BytesIO()
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet1.xml"
    sheet = members[name]
    cells = b"<c><v>1.5</v></c>" * columns
    lines = b"".join(b'<row r="%d">%s</row>' % (number + 1, cells) for number in range(rows))
    return _zipped(members | {name: sheet[: sheet.index(b"<row")] + lines + sheet[sheet.index(b"</sheetData>") :]})


def _ods(rows: int) -> bytes:
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"' for prefix in ("office", "table")
    )
    row = '<table:table-row><table:table-cell office:value-type="float" office:value="1.5"/></table:table-row>'
    table = f'<table:table table:name="A">{row * rows}</table:table>'
    return _zipped({"content.xml": f"<office:document-content {spaces}>{table}</office:document-content>".encode()})


def _tables() -> dict[str, bytes]:
    return {
        "20 MB of a table": b"1.5\n" * (5 * MB + 1),
        "60 MB unpacked": _zipped({"content.xml": b" " * (60 * MB + 1)}),
        "110,000 rows, CSV": b"1.5\n" * 110_001,
        "110,000 rows, XLSX": _xlsx(110_001, 1),
        "110,000 rows, ODS": _ods(110_001),
        "1,000 columns": b"1.5;" * 1001,
        "10⁶ cells, CSV": (b"1.5;" * 100 + b"\n") * 10_001,
        "10⁶ cells, XLSX": _xlsx(10_001, 100),
    }


def cases(site: Installation, analyst: Account) -> Iterator[Case]:
    procedure = site.call(analyst, "POST", "procedures/", {"code": "LIMITS", "name": "Made up"})[1]["id"]
    series = site.call(analyst, "POST", "qc/", {"procedure": procedure, "material": "Made up"})[1]["id"]
    yield from ((name, "evaluate/", body) for name, body in _documents().items())
    yield from ((name, "tables/control/", body) for name, body in _tables().items())
    rounds = "Date;Result;Assigned value;Sigma\n" + "".join(f"2020-01-01;{result};5;1\n" for result in range(1001))
    yield "1,000 rounds", f"procedures/{procedure}/rounds/import/", rounds.encode()
    for route, row in (("statements/", {"procedure": "LIMITS"}), ("qc-results/bulk/", {"series": series})):
        yield f"10,000 results, {route}", route, json.dumps({"results": [{**row, "value": 1}] * 10_001}).encode()
    yield "20 MB of an attachment", f"qc/{series}/attachments/?name=a.pdf", b"%PDF-" + bytes(20 * MB)
    yield "20 MB of a PDF to check", "reports/check/", b"%PDF-" + bytes(20 * MB)


def logos() -> Iterator[Case]:
    file = io.BytesIO()
    Image.new("1", (6400, 6400)).save(file, "PNG")
    yield "40 megapixels of a logo", "laboratory/logo/", file.getvalue()
    yield "5 MB of a logo", "laboratory/logo/", bytes(5 * MB + 1)


def refusal(site: Installation, account: Account, route: str, body: bytes) -> dict[str, str]:
    """The first error."""
    kind = "application/json" if body.startswith(b"{") else "application/octet-stream"
    status, answer = site.call(account, "POST", route, body, Content_Type=kind, Accept_Language="en")
    if status not in (400, 413):
        raise RuntimeError(f"{route} answered {status}")
    return dict(answer["errors"][0])


def sent_by(site: Installation, analyst: Account, administrator: Account) -> Iterator[tuple[Account, Case]]:
    yield from ((analyst, case) for case in cases(site, analyst))
    yield from ((administrator, case) for case in logos())


def main() -> None:
    print("\nRefusing an input that is past a limit; medians of 3")
    with tempfile.TemporaryDirectory() as folder:
        site = Installation(Path(folder))
        site.launch("web", "--processes", "1")
        try:
            for account, (name, route, body) in sent_by(site, *site.add_accounts("analyst", "administrator")):
                [seconds] = medians([partial(refusal, site, account, route, body)], 3)
                show(name, seconds, verdict(seconds, "s", at_most=1))
        finally:
            site.stop()
