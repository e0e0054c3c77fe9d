"""LibreOffice calculates each workbook again, after its inputs are changed, and must give the engine's figures."""

import copy
import io
import shutil
import subprocess

import openpyxl
import pytest

from budgets.engine import evaluate
from budgets.engine.model.operations import FUNCTIONS
from reports.workbook import workbook_of
from tests.documents import budget, case, normal, quantity, rectangular

_ABOVE_ONE = ("asec", "acsc", "acosh", "acoth")
_TERMS = [
    f"{place}*{function.name}({'z' if function.name in _ABOVE_ONE else 'x'}{'; 3' * (len(function.partials) - 1)})"
    for place, function in enumerate(dict.fromkeys(FUNCTIONS.values()), 1)
]
_X, _Z = quantity("x", 0.4, normal(0.001)), quantity("z", 1.7, normal(0.002))
_NAMED = (
    *("ri-6-2-flask", "quam-a2-sodium-hydroxide", "quam-a7-lead-by-isotope-dilution", "gum-h2-paired-readings"),
    *("quam-a4-budget", "full-correlation", "units-converted", "measured-sensitivity", "ph-points-and-error-bounds"),
    "ri-appendix-g-distributions",
)
DOCUMENTS = {name: {**case(name), "monte_carlo": None} for name in _NAMED} | {
    "functions": budget(f"y = {' + '.join(_TERMS)} - x^2^z + -z^2 - (x - z)/(x/z) + root(-z; 3)*pi", _X, _Z),
    "long": budget("y = " + "+".join(["sqrt(" * 70 + "x*z" + ")" * 70, *["x/z"] * 900]), _X, _Z),
    "shared": budget(
        "y = a/b",
        quantity("a", 10, rectangular(0.01, relative=True, id="s"), normal("b/100"), rectangular(0.05, id="s")),
        quantity("b", 5, rectangular(0.2, id="s", negative=True), {"observations": [1, 1.01, 1.03], "relative": True}),
    ),
}
Y, U, STEP, FIRST_INPUT = "D5", "D6", "D12", "D16"


def changed(document, book):
    """Raises the first input by a tenth, in both."""
    document = copy.deepcopy(document)
    first = document["inputs"][0]
    if first.get("value") is None:
        readings = next(part for item in document["inputs"] for part in item["components"] if "observations" in part)
        readings["observations"][0] = book.worksheets[-1]["A2"].value = 1.001 * readings["observations"][0]
    elif not any(item.get("sensitivity") for item in document["inputs"]):
        first["value"] = book.worksheets[0][FIRST_INPUT].value = 1.1 * first["value"]
    return document


@pytest.mark.server
def test_every_workbook_follows_its_inputs(tmp_path):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    wanted = {}
    for name, document in DOCUMENTS.items():
        result = evaluate(document)
        content = workbook_of(name, document, result)
        stored = openpyxl.load_workbook(io.BytesIO(content), data_only=True).worksheets[0]
        assert stored[U].value == pytest.approx(result["kragten"]["u"], rel=1e-7), name
        book = openpyxl.load_workbook(io.BytesIO(content))
        assert (
            max(len(str(cell.value)) for row in book.worksheets[0].rows for cell in row if cell.data_type == "f") < 8192
        )
        after = evaluate(changed(document, book))
        wanted[name] = [(point["value"], point["kragten"]["u"]) for point in (after, *result.get("points", ()))]
        book.save(tmp_path / f"{name}.xlsx")
        if name == "shared":
            book.worksheets[0][STEP] = 1e-6
            book.save(tmp_path / "fine.xlsx")
            wanted["fine"] = [(after["value"], after["u"])]
    files = list(tmp_path.glob("*.xlsx"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out", *files]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    for name, figures in wanted.items():
        sheets = openpyxl.load_workbook(tmp_path / "out" / f"{name}.xlsx", data_only=True).worksheets[:-1]
        for sheet, value_and_u in zip(sheets, figures, strict=True):
            assert (sheet[Y].value, sheet[U].value) == pytest.approx(value_and_u, rel=1e-6), name


def test_text_stays_text(budget_in, api):
    texts = ["=1+1", "{=A1}", "https://example.invalid/", "+cmd|x"]
    item = quantity("A1", 1, normal(1, name=texts[0]), name=texts[1], unit=texts[3])
    found = budget_in("draft", budget("y = A1", item, title=texts[2]))
    content = api("auditor", "GET", f"budgets/{found.pk}/revisions/1/workbook.xlsx").content
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(content)).worksheets[0].rows for cell in row]
    for text in texts:
        assert {(cell.data_type, cell.hyperlink) for cell in cells if text in str(cell.value)} == {("s", None)}
