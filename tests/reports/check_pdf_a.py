"""Every sort of PDF through veraPDF. It needs Java and that program, so it runs only when this file is named."""

import io
import subprocess

from django.core.management import call_command
from PIL import Image

from budgets.display.lettering import letter_widths
from reports.content import report_pdf
from reports.pdf import render_pdf
from reports.register_list import register_pdf
from tests.documents import budget, normal, quantity
from tests.reports.test_report import QUICK, SORTS

ODD = budget(
    "y = ә*质", quantity("ә", 1, normal(1), name="😀 中 \uf0b1 и\u0301", unit="中"), quantity("质", 1, normal(1))
)


def test_verapdf_accepts_every_sort(budget_in, browser_of, tmp_path):
    logo = io.BytesIO()
    Image.new("RGBA", (300, 100), "#22405f80").save(logo, "PNG")
    logo.seek(0)
    logo.name = "logo.png"
    form = {"name": "Лаборатория", "languages": ["ru"], "new_logo": logo}
    assert browser_of("administrator").post("/laboratory/", form).status_code == 302

    letters = " ".join(letter for letter in letter_widths() if letter not in "<&")
    faces = (letters, f"<b>{letters}</b>", f"<i>{letters}</i>", f"<b><i>{letters}</i></b>")
    files = {f"face {number}": render_pdf(text) for number, text in enumerate(faces)}
    files["draft"] = report_pdf(budget_in("draft", ODD).latest, "ru")
    for sort, document in SORTS.items():
        revision = budget_in("approved", {**document, **QUICK}).in_force
        files |= {f"{sort} {language}": report_pdf(revision, language, "key") for language in ("ru", "kk", "en")}
    files["register"] = register_pdf(None)
    for name, content in files.items():
        (tmp_path / f"{name}.pdf").write_bytes(content)
    call_command("validate", pdf=tmp_path / "validation.pdf", stdout=io.StringIO())

    paths = sorted(tmp_path.glob("*.pdf"))
    command = ["verapdf", "--flavour", "3b", "--format", "text", "--verbose", *paths]
    verdicts = subprocess.run(command, capture_output=True, text=True).stdout
    assert verdicts.count("PASS ") == len(paths), verdicts
