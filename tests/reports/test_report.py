import io
import json
import re
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from PIL import Image
from pypdf import PdfReader
from weasyprint import HTML

from budgets.access import services as access
from budgets.catalog.services import change_procedure
from budgets.display.lettering import letter_widths
from budgets.register import services as register
from budgets.register.models import Revision
from labuncert.environment import ROOT
from reports import services
from reports.content import report_html
from reports.pdf import laid_out, render_pdf
from tests.documents import PASSWORD, budget, case, normal, pdf_pages, quantity
from tests.reports.layout import LONG, faults_of

FORM = """Отчет о неопределенности
1. Измерительная задача
2. Модель измерения
Таблица Б.1|Величина|Единица измерений|Определение или описание
3. Анализ входных величин и расчет стандартных неопределенностей
Таблица Б.2|№|Физическая величина, измеренная средством измерения|Единица измерения физической величины
Результат, полученный при отдельном наблюдении|Среднее арифметическое из N наблюдений|Среднее квадратическое отклонение
Таблица Б.3|Входная величина|Тип оценивания неопределенности|Вид распределения|Значение оценки
Интервал, в котором находится значение входной величины|Стандартная неопределенность
4. Корреляции
5. Коэффициенты чувствительности
6. Вычисление суммарной стандартной неопределенности
7. Бюджет неопределенности
Таблица Б.4|Величина, Xi|Единица измерений|Значение оценки, xi|Интервал, ±r|Тип неопределенности
Распределение вероятностей|Стандартная неопределенность, u(xi)|Степени свободы, ν|Коэффициент чувствительности, ci
Вклад неопределенности, ui(y)|Процентный вклад, %
8. Расширенная неопределенность
9. Полный результат измерений"""


def squeezed(text):
    return "".join(text.split())


def in_the_form(pages, form=FORM):
    text, place = squeezed("".join(pages)), 0
    for heading in form.replace("\n", "|").split("|"):
        place = text.index(squeezed(heading), place)
    return text


@pytest.mark.pdf
def test_the_form_in_order_with_document_control(budget_in):
    revision = budget_in("issued", {**case("gum-h2-paired-readings"), "monte_carlo": {"trials": 20_000}}).in_force
    pages = pdf_pages(services.issued_pdf(revision))
    text = in_the_form(pages)
    for wanted in ("(127,73 ± 0,20)", "k = 2,87", "19,663", "по парным наблюдениям", "analyst", "manager", "МВИ-1"):
        assert squeezed(wanted) in text
    for number, page in enumerate(pages, 1):
        assert f"Страница {number} из {len(pages)}" in page
        assert f"Отчет № {revision}" in page
        assert "ЧЕРНОВИК" not in page


@pytest.mark.pdf
def test_a_draft_is_marked_on_every_page_and_its_text_stays_text(budget_in):
    name = "<b>Әғқңөұүһі</b> <img src=x>"
    pages = pdf_pages(
        services.draft_pdf(budget_in("draft", budget("y = x", quantity("x", 1, normal(1), name=name))).latest)
    )
    assert len(pages) > 1
    assert all("ЧЕРНОВИК" in page for page in pages)
    assert name in " ".join(pages)


@pytest.mark.pdf
def test_the_report_says_what_stood_at_approval(budget_in, people, work):
    laboratory = {"name": "Первая", "closing_sentence": "Свой текст, k = {k}, {0.__class__}."}
    access.change_laboratory(laboratory, actor=None)
    approved = budget_in("approved")
    access.change_laboratory({"name": "Переименованная"}, actor=None)
    change_procedure(approved.procedure_id, {"code": "ДРУГОЙ"}, actor=people["analyst"])
    work()
    text = " ".join(pdf_pages(services.issued_pdf(approved.in_force)))
    assert all(wanted in text for wanted in ("Первая", "МВИ-1", "Свой текст, k = 2, {0.__class__}."))
    assert "ДРУГОЙ" not in text


@pytest.mark.pdf
def test_nothing_is_fetched_from_the_disk(tmp_path):
    (tmp_path / "style.css").write_text('p::after { content: "FETCHED" }')
    style, script = (tmp_path / "style.css").as_uri(), (ROOT / "run").as_uri()
    html = f'<link rel="stylesheet" href="{style}"><link rel="attachment" href="{script}"><p>text</p>'
    pdf = render_pdf(html)
    assert pdf_pages(pdf) == ["text"]
    assert not PdfReader(io.BytesIO(pdf)).attachments


@pytest.mark.pdf
@pytest.mark.parametrize("face", ["span", "b", "i"])
def test_no_letter_is_drawn_as_an_empty_box(face, caplog):
    letters = " ".join(sorted({*letter_widths(), *map(chr, range(0x2000, 0x2070)), "中"} - set("<&")))
    with caplog.at_level("WARNING", "weasyprint"):
        render_pdf(f'<{face}>{letters}</{face}><p class="user-text" style="width: 3mm">x-1\u00a0 \n</p>')
        assert ".notdef" not in caplog.text
        # Without our replacement of such letters, the library does complain.
        HTML(string="\U0010fffd").write_pdf()
        assert ".notdef" in caplog.text


def test_the_demonstration_refuses_a_register_with_real_work(procedure):
    with pytest.raises(CommandError, match="настоящие записи"):
        call_command("demo")
    assert not Revision.objects.exists()


QUICK = {"monte_carlo": {"trials": 20_000}}
SORTS = {
    "top-down": case("quam-a4-budget"),
    "by points": case("ph-points-and-error-bounds"),
    "by Monte Carlo": {**case("quam-e3-2-ratio"), "coverage": {"rule": "monte_carlo"}},
    "tiny": budget("y = x*1e-12", quantity("x", 1.5e-7, normal(2e-9))),
    "long": LONG,
}


@pytest.mark.pdf
@pytest.mark.parametrize("sort", SORTS)
def test_every_sort_has_the_form_and_a_clean_layout(sort, budget_in):
    document = laid_out(report_html(budget_in("approved", {**SORTS[sort], **QUICK}).in_force, "ru", "key"))
    assert not list(faults_of(document))
    pages = pdf_pages(document.write_pdf())
    assert not re.search(r"\d[eE][-+−]\d|0{9}", re.sub("[0-9a-f]{64}", "", " ".join(pages)))
    in_the_form(pages)
    wide = [text for text, page in zip(pages, document.pages, strict=True) if page.width > page.height]
    assert "Таблица Б.4" in wide[0]
    assert sort != "long" or "Процентный вклад" in wide[1]


@pytest.mark.pdf
def test_each_chosen_language_is_issued_once_and_a_later_one_on_request(budget_in, api, work):
    access.change_laboratory({"name": "Зертхана", "report_languages": "kk", "closing_sentence_en": "Ours."}, actor=None)
    name = "<b>Әғқңөұүһі</b>"
    found = budget_in("issued", budget("y = x", quantity("x", 1.5, normal(0.1), name=name), **QUICK))
    url = f"budgets/{found.pk}/report.pdf"
    kazakh = " ".join(pdf_pages(api("auditor", "GET", url).content))
    in_the_form([kazakh], "Белгісіздік туралы есеп|Б.1|Б.2|Б.3|Сезімталдық коэффициент|Б.4|8. Кеңейтілген белгісіздік")
    assert all(wanted in kazakh for wanted in (name, "(1,50 ± 0,20)"))
    assert api("auditor", "GET", url + "?language=en").json()["errors"][0]["code"] == "not_issued"
    access.change_laboratory({"report_languages": "ru kk en"}, actor=None)
    assert api("auditor", "GET", url + "?language=en").status_code == 202
    work()
    english = " ".join(pdf_pages(api("auditor", "GET", url + "?language=en").content))
    assert all(wanted in english for wanted in ("Table B.4", name, "(1.50 ± 0.20)", "Ours."))
    assert " ".join(pdf_pages(api("auditor", "GET", url).content)) == kazakh


@pytest.mark.pdf
def test_it_is_pdf_a_with_bookmarks_a_logo_and_its_document(budget_in, browser_of, api, tmp_path, capsys):
    picture = tmp_path / "logo.jpg"
    Image.new("CMYK", (300, 100)).save(picture)
    form = {"name": "Лаборатория 中", "languages": ["ru"]}
    for file, status in ((Path(__file__), 200), (picture, 302)):
        with file.open("rb") as logo:
            assert browser_of("administrator").post("/laboratory/", {**form, "new_logo": logo}).status_code == status
    revision = budget_in("issued").in_force
    content = services.issued_pdf(revision)
    pdf = PdfReader(io.BytesIO(content))
    catalog, [attached] = pdf.trailer["/Root"], pdf.attachment_list
    assert (pdf.xmp_metadata.pdfaid_part, pdf.xmp_metadata.pdfaid_conformance) == ("3", "B")
    assert (catalog["/OutputIntents"][0]["/S"], catalog["/Lang"], len(pdf.trailer["/ID"])) == ("/GTS_PDFA1", "ru", 2)
    assert (attached.name, attached.subtype, attached.associated_file_relationship) == (
        "budget.json",
        "/application/json",
        "/Source",
    )
    assert catalog["/AF"][0]["/UF"] == "budget.json"
    for font in pdf.pages[0]["/Resources"]["/Font"].values():
        descriptor = font["/DescendantFonts"][0]["/FontDescriptor"]
        assert ("DejaVu" in descriptor["/FontName"], "/FontFile2" in descriptor) == (True, True)
    assert "Лаборатория [U+4E2D]" in pdf_pages(content)[0]
    assert [picture.image.mode for picture in pdf.pages[0].images] == ["RGB"]
    assert not pdf.pages[0].images[0].indirect_reference.get_object()["/Interpolate"].value
    assert "7. Бюджет неопределенности" in [item.title for item in pdf.outline[1] if not isinstance(item, list)]

    file = tmp_path / "report.pdf"
    file.write_bytes(content)
    call_command("evaluate", "--json", str(file))
    again = json.loads(capsys.readouterr().out)
    assert all(again[key] == revision.full_result[key] for key in ("u", "statement", "monte_carlo"))
    with file.open("rb") as upload:
        page = browser_of("analyst").post(
            f"/procedures/{revision.budget.procedure_id}/budgets/upload/", {"document": upload}
        )
    assert api("analyst", "GET", page.url.lstrip("/")).json()["result"]["u"] == revision.result["u"]


@pytest.mark.pdf
def test_the_annexes(budget_in, api, procedure, people, work):
    def post(route, **body):
        return api("analyst", "POST", route, body).json()["id"]

    entries = [{"low": 0, "high": 500, "expanded": 0.01, "k": 2, "relative": True}]
    certificate = post(
        "certificates/",
        item=post("items/", name="Весы"),
        number="К-17",
        issuer="Центр",
        issued_on="2026-01-01",
        entries=entries,
    )
    series = post("qc/", procedure=procedure.pk, material="ГСО 7")
    for value in (99, 100, 101):
        post("qc-results/", series=series, value=value)
    post(
        "rounds/",
        procedure=procedure.pk,
        date=str(timezone.localdate()),
        name="Раунд 5",
        result=101,
        assigned=100,
        u_assigned=0,
    )
    links = [{"evidence": {"kind": kind, "id": pk}} for kind, pk in (("certificate", certificate), ("qc", series))]
    found = budget_in("simulated", budget("y = x", quantity("x", 100, *links), coverage={"k": 2}, **QUICK))
    register.return_for_rework(found, "Уточнить название", actor=people["manager"])
    register.submit(found, actor=people["analyst"])
    work()
    register.approve(found, PASSWORD, actor=people["manager"])
    post("qc-results/", series=series, value=500)
    work()
    seed = found.in_force.monte_carlo["seed"]
    in_the_form(
        pdf_pages(services.issued_pdf(found.in_force)),
        f"См. приложение 7|См. приложение 6|Приложение 1. Причинно-следственная|Приложение 3. Проверка методом|{seed}"
        "|Приложение 6. Контроль качества: ГСО 7|Приложение 7. Сертификаты|К-17|0 … 500 1 % 2"
        "|Приложение 8. Контроль качества и проверка|3 100,00 1 0|Раунд 5 101 100 — 0,45"
        "|Приложение 9. История редакций|Уточнить название|Утверждено: manager",
    )
