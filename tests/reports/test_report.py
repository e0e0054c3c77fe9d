import io

import pytest
from django.core.management import CommandError, call_command
from pypdf import PdfReader

from budgets.access import services as access
from budgets.catalog.services import change_procedure
from budgets.register.models import Revision
from labuncert.environment import ROOT
from reports import services
from reports.pdf import render_pdf
from tests.documents import budget, case, normal, pdf_pages, quantity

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


def test_the_form_in_order_with_document_control(budget_in):
    revision = budget_in("issued", {**case("gum-h2-paired-readings"), "monte_carlo": {"trials": 20_000}}).in_force
    pages = pdf_pages(services.issued_pdf(revision))
    text, place = squeezed("".join(pages)), 0
    for heading in FORM.replace("\n", "|").split("|"):
        place = text.index(squeezed(heading), place)
    for wanted in ("(127,73 ± 0,20)", "k = 2,87", "19,663", "по парным наблюдениям", "analyst", "manager", "МВИ-1"):
        assert squeezed(wanted) in text
    for number, page in enumerate(pages, 1):
        assert f"Страница {number} из {len(pages)}" in page
        assert f"Отчет № {revision}" in page
        assert "ЧЕРНОВИК" not in page


def test_a_draft_is_marked_on_every_page_and_its_text_stays_text(budget_in):
    name = "<b>Әғқңөұүһі</b> <img src=x>"
    pages = pdf_pages(
        services.draft_pdf(budget_in("draft", budget("y = x", quantity("x", 1, normal(1), name=name))).latest)
    )
    assert len(pages) > 1
    assert all("ЧЕРНОВИК" in page for page in pages)
    assert name in " ".join(pages)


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


def test_nothing_is_fetched_from_the_disk(tmp_path):
    (tmp_path / "style.css").write_text('p::after { content: "FETCHED" }')
    style, script = (tmp_path / "style.css").as_uri(), (ROOT / "run").as_uri()
    html = f'<link rel="stylesheet" href="{style}"><link rel="attachment" href="{script}"><p>text</p>'
    pdf = render_pdf(html)
    assert pdf_pages(pdf) == ["text"]
    assert not PdfReader(io.BytesIO(pdf)).attachments


def test_the_demonstration_refuses_a_register_with_real_work(procedure):
    with pytest.raises(CommandError, match="настоящие данные"):
        call_command("demo")
    assert not Revision.objects.exists()
