"""The main job in a browser: iron in water by photometry, from a draft to a routine result. Made-up data."""

import math

import pytest
from GTC import reporting, type_a, ureal
from playwright.sync_api import expect

from tests.documents import pdf_pages

LEVELS = [0.1, 0.1, 0.2, 0.2, 0.5, 0.5, 1, 1, 1.5, 1.5, 2, 2]
SIGNALS = [0.024, 0.018, 0.038, 0.045, 0.106, 0.099, 0.197, 0.205, 0.305, 0.298, 0.399, 0.405]


def expanded_by_gtc(x):
    """The template's other figures are kept: a flask, an aliquot, the standards' certificate and the preparation."""
    fit = type_a.line_fit(LEVELS, SIGNALS)
    read = fit.x_from_y([fit.intercept.x + fit.slope.x * x] * 2)
    flask, aliquot = (
        50 + ureal(0, tolerance / math.sqrt(6)) + ureal(0, 0.01, 9) + ureal(0, 50 * 3 * 2.1e-4 / math.sqrt(3))
        for tolerance in (0.06, 0.05)
    )
    result = read * flask / aliquot * ureal(1, 0.005) * ureal(1, 0.02, 9)
    return round(reporting.k_factor(math.floor(result.df), 95.45), 2) * result.u


def test_iron_by_photometry(demo, new_page):
    page = demo.sign_in(new_page(), "analyst")
    page.get_by_role("link", name="Новая методика").click()
    page.get_by_label("Код").fill("Fe-1")
    page.get_by_label("Наименование").fill("Железо общее в воде")
    page.get_by_role("button", name="Сохранить").click()
    page.get_by_role("link", name="По шаблону").click()
    page.get_by_role("button", name="Фотометрия воды").click()
    page.get_by_label("Название бюджета").fill("Железо в воде")
    rows = (f"{level}\t{signal}".replace(".", ",") for level, signal in zip(LEVELS, SIGNALS, strict=True))
    page.locator('[name$=".study.points"]').fill("\n".join(rows))
    page.locator('[name$=".study.weights"]').select_option("")
    while (confirm := page.get_by_role("button", name="У меня такие же")).count():
        confirm.first.click()
    expect(page.locator('[name="scope.range"]')).to_have_value("0,1; 2")

    # One per cent for the whole range would be far too little at its low end.
    page.locator('[name="scope.apply"]').select_option("relative")
    expect(page.locator("#panel .warning")).to_contain_text("занижает")
    page.get_by_role("button", name="Отправить на утверждение").click()
    expect(page.locator("#notice")).to_contain_text("пока не отправлен")
    page.get_by_role("button", name="Рассчитывать U для каждого результата").click()
    expect(page.locator("#panel")).to_contain_text("рассчитывается для каждого результата")
    expect(page.locator("#panel .warning")).to_have_count(0)
    page.get_by_role("button", name="Отправить на утверждение").click()
    expect(page.locator("#monte-carlo")).to_be_visible()
    address = page.url

    page = demo.sign_in(new_page(), "manager")
    page.goto(address)
    page.get_by_label("Ваш пароль").fill(demo.passwords["manager"])
    page.get_by_role("button", name="Утвердить").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Скачать отчет").click(timeout=120_000)
    cover = pdf_pages(download.value.path().read_bytes())[0]
    assert f"U = {expanded_by_gtc(0.1):.3f} … {expanded_by_gtc(2):.3f}".replace(".", ",") in cover

    page.goto(demo.address + "/statements/")
    page.get_by_label("Методика").select_option("Fe-1")
    page.get_by_label("Результат", exact=True).fill("0,34")
    page.get_by_label("Верхний предел").fill("0,3")
    page.get_by_label("Правило").select_option("non_binary")
    page.get_by_label("Результат", exact=True).press("Enter")
    expect(page.locator("#statement")).to_contain_text("; не соответствует")
    size = float(page.locator("#statement").inner_text().split("± ")[1].partition(")")[0].replace(",", "."))
    assert size == pytest.approx(expanded_by_gtc(0.34), abs=0.0005)


def test_a_warning_is_accepted_in_the_editor(demo, new_page):
    page = demo.sign_in(new_page(), "analyst")
    page.goto(demo.address + "/procedures/1/")
    page.get_by_role("link", name="По шаблону").click()
    page.get_by_role("button", name="Разбавление").click()
    page.locator('[name="coverage.k"]').fill("1,5")
    page.locator('[name="coverage.probability"]').fill("0,95")
    page.get_by_role("button", name="Принять с обоснованием").click()
    page.keyboard.type("Так задано методикой")
    expect(page.locator("#panel .remark")).to_contain_text("Так задано методикой")
    expect(page.locator("#save-state")).to_have_text("Сохранено.")
    page.reload()
    expect(page.locator(".group-accepted")).to_contain_text("При k = 1,5")
    page.get_by_role("button", name="Взять k =").click()
    expect(page.locator(".group-accepted")).to_contain_text("больше нет")
