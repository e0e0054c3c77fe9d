import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader, PdfWriter

from budgets.engine import DocumentError
from budgets.register import services as register
from budgets.register.files import read_file
from reports import services
from tests.documents import PASSWORD


def saved(change, pdf=None):
    writer = PdfWriter(clone_from=pdf and io.BytesIO(pdf))
    change(writer)
    file = io.BytesIO()
    writer.write(file)
    return file.getvalue()


@pytest.mark.pdf
def test_a_report_through_its_life(budget_in, people, work, api, browser_of, client):
    found = budget_in("issued")
    pdf = services.issued_pdf(found.in_force)
    link = PdfReader(io.BytesIO(pdf)).pages[0].annotations[0]["/A"]["/URI"]

    def checked(content):
        answer = api("auditor", "POST", "reports/check/", content).json()
        return answer["verdict"], answer["report"] and answer["report"]["status"]

    assert checked(pdf) == ("issued", "approved")
    assert checked(saved(lambda writer: writer.remove_page(1), pdf)) == ("altered", "approved")
    assert checked(saved(lambda writer: writer.add_blank_page(9, 9))) == ("unknown", None)
    stranger = client.get(link).text
    assert all(wanted in stranger for wanted in (str(found.in_force), "Действует"))
    assert not any(secret in stranger for secret in ("МВИ-1", "manager", "/budgets/"))
    assert client.get(link[:-2] + "/").status_code == 404

    register.revise(found, actor=people["analyst"])
    register.submit(found, actor=people["analyst"])
    work()
    second = register.approve(found, PASSWORD, actor=people["manager"])
    work()
    register.withdraw(found, "Тайная причина", actor=people["manager"])
    assert [checked(content) for content in (pdf, services.issued_pdf(second))] == [
        ("issued", "superseded"),
        ("issued", "withdrawn"),
    ]
    assert "Тайная причина" not in client.get(f"/status/{second.reports.get().key}/").text
    page = browser_of("auditor").post("/reports/check/", {"file": SimpleUploadedFile("a.pdf", pdf)}).text
    assert all(wanted in page for wanted in ("больше не действует", str(second)))


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"%PDF-1.7\nbroken", "syntax"),
        (b"", "syntax"),
        (saved(lambda writer: writer.add_blank_page(9, 9)), "invalid"),
        (saved(lambda writer: [writer.add_attachment("budget.json", b"{}") for _twice in "12"]), "invalid"),
        (saved(lambda writer: writer.add_attachment("budget.json", b"{")), "syntax"),
        (saved(lambda writer: (writer.add_attachment("budget.json", b"{}"), writer.encrypt("key"))), "syntax"),
    ],
    ids=["broken", "empty", "no attachment", "two", "bad JSON", "locked"],
)
def test_a_pdf_that_gives_no_document(content, code):
    with pytest.raises(DocumentError) as caught:
        read_file(content, "report.pdf")
    assert caught.value.problems[0].code == code
