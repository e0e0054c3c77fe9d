import re

from playwright.sync_api import expect

from budgets.engine import evaluate
from tests.documents import PASSWORD, case, pdf_pages


def add_component(card, kind, **texts):
    card.get_by_text("Что вы знаете об этой величине?").click()
    card.get_by_role("button", name=kind).click()
    component = card.locator(".group-components").last
    for key, text in texts.items():
        component.locator(f'[name$=".{key}"]').fill(text)
    return component


def fill_account(page, username):
    page.get_by_label("Имя пользователя").fill(username)
    page.get_by_label("Фамилия и имя").fill(username)
    for field in page.get_by_label("Пароль").all():
        field.fill(PASSWORD)
    page.get_by_role("button", name="Сохранить").click()


def test_from_an_empty_register_to_the_report_of_ri_6_2(installation, new_page):
    page = new_page()
    page.goto(re.search(r"http\S+/setup/\S+", installation.start())[0])
    page.get_by_label("Лаборатория").fill("Испытательная лаборатория")
    fill_account(page, "administrator")
    for role in ("analyst", "manager", "auditor"):
        page.get_by_role("link", name="Новый пользователь").click()
        page.get_by_role("combobox", name="Роль").select_option(role)
        fill_account(page, role)

    page = installation.sign_in(new_page(), "analyst", PASSWORD)
    page.get_by_role("link", name="Новая методика").click()
    page.get_by_label("Код").fill("МВИ-62")
    page.get_by_label("Наименование").fill("Объем мерной колбы")
    page.get_by_role("button", name="Сохранить").click()
    page.get_by_role("button", name="Новый бюджет").click()
    page.get_by_label("Измеряемая величина").fill("Объем раствора")
    page.get_by_label("Ее обозначение").fill("V")
    page.get_by_label("Ее единица").fill("см³")
    page.get_by_label("Уравнения").press_sequentially("V = V_0", delay=350)
    card = page.locator(".group-inputs")
    expect(card.locator('[name$=".symbol"]')).to_have_value("V_0")
    card.get_by_label("Значение", exact=True).fill("250,0")
    tolerance = add_component(card, "Границы ±a: прямоугольное", half_width="-0,15")
    expect(tolerance).to_contain_text("не может быть отрицательной")
    tolerance.get_by_label("Полуширина").fill("0,15")
    add_component(card, "Известная стандартная", u="0,014").get_by_label("Тип оценивания").select_option("A")
    add_component(card, "Границы ±a: прямоугольное", half_width="V_0*3*2,1e-4")
    expect(page.locator("#statement")).to_have_text("V = (250,00 ± 0,25) см³")
    expect(page.locator("#panel .bars svg").first).to_be_visible()
    page.get_by_role("button", name="Отправить на утверждение").click()
    expect(page.locator("#monte-carlo")).to_contain_text("Доля случаев, которую он охватывает")

    page = installation.sign_in(new_page(), "manager", PASSWORD)
    page.get_by_role("link", name="Бюджетов, ожидающих утверждения: 1").click()
    page.get_by_role("link", name="Объем раствора").first.click()
    page.get_by_label("Ваш пароль").fill(PASSWORD)
    page.get_by_role("button", name="Утвердить").click()
    expect(page.get_by_role("link", name="Скачать отчет")).to_be_visible()

    page = installation.sign_in(new_page(), "auditor", PASSWORD)
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").click()
    text = " ".join(pdf_pages(download.value.path().read_bytes()))
    assert "(250,00 ± 0,25) см³" in text
    assert "0,15/√3 = 0,087" in text


def test_the_demonstration_keeps_apart_and_the_editor_loses_nothing(demo, new_page):
    assert [path.name for path in demo.data.iterdir()] == ["demo"]
    page = demo.sign_in(new_page(expected=["403"]), "analyst")
    page.get_by_role("link", name="Концентрация раствора HCl").last.click()
    page.get_by_role("link", name="Редактировать").click()
    expect(page.locator("#statement")).to_contain_text("0,10139 ± 0,00037")

    page.context.clear_cookies()
    add_component(page.locator(".group-inputs").first, "Серия наблюдений", observations="0,999\n1,001\n1,000\n")
    expect(page.locator("#notice")).to_contain_text("Сеанс завершен")
    demo.sign_in(page.context.new_page(), "analyst")
    expect(page.locator("#save-state")).to_have_text("Сохранено.")
    page.reload()
    expect(page.get_by_label("Наблюдения")).to_have_value("0,999\n1,001\n1")
    expect(page.locator(".group-inputs").first).to_contain_text("n = 3")


def test_shortcuts_a_point_and_the_switch_to_monte_carlo(demo, new_page):
    page = demo.sign_in(new_page(), "analyst")
    page.goto(demo.address + "/procedures/3/")
    page.get_by_role("button", name="Новый бюджет").click()
    page.get_by_label("Ее обозначение").fill("c")
    page.get_by_label("Ее единица").fill("моль/дм³")
    page.get_by_label("Единицы", exact=True).select_option("convert")
    page.get_by_label("Уравнения").fill("c = m*P/(M*V)")
    mass, purity, molar_mass, volume = (page.locator(".group-inputs").nth(place) for place in range(4))
    for card, value, unit in ((mass, "388,8", "мг"), (volume, "18,64", "см3")):
        card.get_by_label("Значение", exact=True).fill(value)
        card.get_by_label("Единица", exact=True).fill(unit)
    add_component(mass, "Взвешивание по разности", linearity="0,15")
    add_component(purity, "Чистота", purity="100", tolerance="0,05")
    add_component(molar_mass, "Молярная масса", formula="KHC8H4O4")
    add_component(volume, "Мерная посуда", tolerance="0,03", temperature="3")
    expect(page.locator("#statement")).to_have_text("c = (0,10214 ± 0,00022) моль/дм³")

    page.get_by_text("По диапазону", exact=True).click()
    page.get_by_role("button", name="Добавить точку").click()
    page.get_by_role("button", name="Изменить величину").click()
    page.locator(".group-replacements").get_by_label("Обозначение").fill("V")
    page.locator(".group-replacements").get_by_label("Значение", exact=True).fill("9,32")
    expect(page.locator(".group-points .worked").first).to_contain_text("0,2042")

    add_component(volume, "Известная стандартная", u="3")
    page.get_by_role("button", name="Взять интервал по Монте-Карло").click()
    expect(page.locator("#panel")).to_contain_text("Интервал получен методом Монте-Карло")
    expect(page.locator("#save-state")).to_have_text("Сохранено.")
    page.reload()
    expect(molar_mass.get_by_label("Значение", exact=True)).to_have_value("204,2223")
    expect(page.get_by_label("Как найти k")).to_have_value("monte_carlo")


def test_from_the_table_of_quam_a4_to_its_report(demo, new_page, tmp_path):
    rows = [f"{n};{a:.2f};{b:.2f};{(a + b) / 2:.3f}" for n, (a, b) in enumerate(case("quam-a4-duplicates")["pairs"], 1)]
    lines = [
        "Двукратные определения пестицидов;;;",
        ";;;",
        "№ п/п;D1, мг/кг;D2, мг/кг;Среднее",
        *rows,
        "Среднее;0.29;0.26;",
    ]
    (table := tmp_path / "таблица.csv").write_bytes("\r\n".join(lines).replace(".", ",").encode("cp1251"))

    page = demo.sign_in(new_page(), "analyst")
    page.get_by_role("link", name="Новая методика").click()
    page.get_by_label("Код").fill("МВИ-А4")
    page.get_by_label("Наименование").fill("Пестициды в хлебе")
    page.get_by_role("button", name="Сохранить").click()
    procedure = page.url

    def add_study(kind, texts):
        page.goto(procedure)
        page.get_by_role("link", name="Новое исследование").click()
        page.get_by_role("link", name=re.compile(f"^{kind}")).click()
        for label, text in texts.items():
            page.get_by_label(label).first.fill(text)
        if not texts:
            page.get_by_label("Или выберите файл").set_input_files(table)
            page.get_by_label("Относительная").check()
            page.get_by_label("Условия прецизионности").select_option("intermediate")
        page.get_by_role("button", name="Просмотреть").click()
        page.get_by_role("button", name="Сохранить").click()
        expect(page.locator("#uses")).to_be_visible()

    add_study("Двукратные", {})
    expect(page.locator("#working")).to_contain_text("27,0 %")
    add_study("Извлечение", {"Среднее": "90 %", "Среднее квадратическое": "28 %", "Число результатов": "42"})
    add_study("Неоднородность", {"Число порций": "15", "Доля порций": "0,63", "Уровень 1": "1", "Уровень 2": "0"})
    page.goto(procedure)
    page.get_by_role("link", name="Составить бюджет").click()
    page.get_by_label("Как учесть смещение").select_option("correct")
    page.get_by_label("Почему именно так").fill("Извлечение значимо меньше единицы")
    expect(page.locator("#statement")).to_have_text("y = (1,11 ± 0,75) мг/кг")
    page.get_by_role("button", name="Создать черновик").click()
    page.get_by_role("button", name="Отправить на утверждение").click()
    expect(page.locator("#monte-carlo")).to_be_visible()
    result = evaluate(page.request.get(page.url + "revisions/1/document.json").json())
    assert round(result["u_relative"], 2) == 0.34

    address, page = page.url, demo.sign_in(new_page(), "manager")
    page.goto(address)
    page.get_by_label("Ваш пароль").fill(demo.passwords["manager"])
    page.get_by_role("button", name="Утвердить").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Скачать отчет").click()
    annexes = " ".join(pdf_pages(download.value.path().read_bytes())).partition("Приложение")[2]
    assert all(
        words in annexes for words in ("Двукратные определения", "Извлечение значимо", "Неоднородность", "0,382/√2")
    )


def test_quam_a1_from_its_template_in_25_actions(demo, new_page):
    page, actions = demo.sign_in(new_page(expected=["400"]), "analyst"), []

    def act(action, *arguments):
        actions.append(action(*arguments))

    act(page.get_by_role("link", name="Приготовление").first.click)
    act(page.get_by_role("link", name="По шаблону").click)
    act(page.get_by_role("button", name="QUAM A1").first.click)
    expect(page.locator("#statement")).to_be_visible()
    mass, purity, volume = (page.locator(".group-inputs").nth(place) for place in range(3))
    for card, value in ((mass, "100,28"), (purity, "0,9999"), (volume, "100")):
        act(card.get_by_label("Значение", exact=True).fill, value)
    act(mass.locator('[name$=".u"]').fill, "0,05")
    act(purity.get_by_label("Полуширина").fill, "0,0001")
    act(volume.get_by_label("Полуширина").first.fill, "0,1")
    act(volume.locator('[name$=".u"]').fill, "0,02")
    act(page.get_by_role("button", name="Отправить на утверждение").click)
    expect(page.locator("#notice")).to_contain_text("числа из примера")
    act(volume.get_by_label("Полуширина").last.fill, "V*4*2,1e-4")
    expect(page.locator("#statement")).to_have_text("c = (1002,7 ± 1,7) мг/дм³")
    act(page.get_by_role("button", name="Отправить на утверждение").click)
    expect(page.locator("#monte-carlo")).to_be_visible()
    assert len(actions) <= 25


def test_quam_a2_from_nothing_by_the_keyboard_alone(demo, new_page):
    page = demo.sign_in(new_page(), "analyst")
    page.goto(demo.address + "/procedures/2/")

    def reach(target, typed="Enter"):
        element = target.element_handle()
        for _press in range(300):
            if element.evaluate("element => element === document.activeElement"):
                return page.keyboard.press(typed) if typed in ("Enter", "ArrowDown") else page.keyboard.type(typed)
            page.keyboard.press("Tab")
        raise AssertionError(f"The keyboard does not reach {target}")

    reach(page.get_by_role("button", name="Новый бюджет"))
    reach(page.get_by_label("Ее обозначение"), "c")
    reach(page.get_by_label("Ее единица"), "моль/дм³")
    reach(page.get_by_label("Уравнения"), "c = 1000*m*P*rep/(M*V)")
    expect(page.locator(".group-inputs")).to_have_count(5)
    page.keyboard.press("Alt+2")
    cards = [
        ("0,3888", "Взвешивание по разности", {"linearity": "0,00015"}),
        (None, "Чистота", {"purity": "100", "tolerance": "0,05"}),
        ("1", "Известная стандартная", {"u": "0,0005"}),
        (None, "Молярная масса", {"formula": "KHC8H4O4"}),
        ("18,64", "Мерная посуда", {"tolerance": "0,03", "shape": "ArrowDown", "temperature": "3"}),
    ]
    for card, (value, kind, texts) in zip(page.locator(".group-inputs").all(), cards, strict=True):
        if value:
            reach(card.get_by_label("Значение", exact=True), value)
        reach(card.locator(".menu > summary"))
        reach(card.get_by_role("button", name=kind))
        for key, text in texts.items():
            reach(card.locator(f'.group-components [name$=".{key}"]'), text)
    expect(page.locator("#statement")).to_have_text("c = (0,10214 ± 0,00020) моль/дм³")
    page.keyboard.press("Alt+8")
    reach(page.get_by_role("button", name="Отправить на утверждение"))
    expect(page.locator("#monte-carlo")).to_be_visible()


def test_renaming_undoing_and_a_tab_closed_with_no_connection(demo, new_page):
    page = demo.sign_in(new_page(expected=["ERR_INTERNET_DISCONNECTED"]), "analyst")
    page.goto(demo.address + "/procedures/1/")
    page.get_by_role("link", name="По шаблону").click()
    page.get_by_role("button", name="Разбавление").click()
    before, flask = page.locator("#statement").text_content(), page.locator(".group-inputs").last
    flask.get_by_label("Обозначение").fill("W")
    page.keyboard.press("Tab")
    expect(page.get_by_label("Уравнения")).to_have_value("c = c_0*V_a/W")
    expect(flask.get_by_label("Полуширина").last).to_have_value(re.compile(r"^W\*3"))
    page.locator(".group-components [data-remove]").first.click()
    expect(page.locator("#statement")).not_to_have_text(before)
    page.get_by_role("button", name="Вернуть").click()
    expect(page.locator("#statement")).to_have_text(before)
    page.get_by_label("Уравнения").fill("c = с_0*V_a/W")
    expect(page.locator("#faults")).to_contain_text("кирилл", ignore_case=True)
    page.get_by_label("Уравнения").fill("c = c_0*)V_a/W")
    expect(page.locator("#part-equations mark")).to_have_text(")")

    address, context = page.url, page.context
    context.set_offline(True)
    page.get_by_label("Уравнения").fill("c = 2*c_0*V_a/W")
    expect(page.locator("#notice")).to_contain_text("Сервер не отвечает")
    page.close()
    context.set_offline(False)
    (page := context.new_page()).goto(address)
    expect(page.get_by_label("Уравнения")).to_have_value("c = 2*c_0*V_a/W")
