import re
import zipfile

from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse
from playwright.sync_api import expect

from tests.access.test_permissions import ROUTES
from tests.documents import PASSWORD
from tests.served.browsing import FILES, walk

# They answer with a redirect, a part of a page, or a page of another route.
NO_PAGES = {"sign-out", "new-budget", "submit", "retry", "recall", "revise", "cancel", "use-monte-carlo", "approve"}
NO_PAGES |= {"cure-warning", "accept-warning"}
NO_PAGES |= {"return", "progress", "rounds-beside"}


def test_the_analysts_day(demo, new_page):
    page = demo.sign_in(new_page(), "analyst")
    page.locator(".panels section", has_text="Контроль сегодня").get_by_role("listitem").get_by_role(
        "link"
    ).first.click()
    page.locator("[name=value]").fill("99999,5")
    page.keyboard.press("Enter")
    expect(page.locator("main .alert").first).to_contain_text("вне контроля", ignore_case=True)
    page.get_by_role("searchbox", name="Поиск").fill("КОНЦЕНТРАЦИЯ hcl")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Концентрация раствора HCl").last.click()
    page.get_by_role("link", name="Редактировать").click()
    expect(page.locator(".steps .done").first).to_be_visible()


def test_the_managers_day(demo, new_page):
    page = demo.sign_in(new_page(), "manager")
    page.locator(".panels section").first.get_by_role("listitem").get_by_role("link").first.click()
    title = page.locator("h1").inner_text()
    page.locator("[name=comment]").last.fill("Уточните допуск")
    page.get_by_role("button", name="Вернуть").click()
    page.goto(demo.address)
    page.locator(".panels .flagged li a").first.click()
    page.locator('a[href$="/accept/"]').first.click()
    page.locator("[name=reason]").fill("Новый сертификат заказан")
    page.get_by_role("button", name="Принять").click()
    expect(page.locator("main")).to_contain_text("Новый сертификат заказан")
    page = demo.sign_in(new_page(), "analyst")
    expect(page.locator(".panels .flagged")).to_contain_text(title)


def test_the_auditors_day(demo, new_page):
    page = demo.sign_in(new_page(), "auditor")
    page.get_by_role("link", name="Выбрать методики").click()
    for box in page.get_by_role("checkbox").all()[1:]:
        box.uncheck()
    page.get_by_role("checkbox").first.check()
    page.locator("main").get_by_role("button").last.click()
    with page.expect_download(timeout=120_000) as download:
        page.locator('a[href$=".zip"]').click(timeout=120_000)
    assert any(name.endswith(".pdf") for name in zipfile.ZipFile(download.value.path()).namelist())


def test_axe_finds_nothing_serious_on_any_page(demo, new_page):
    axe, seen, found = Axe(), set(), []

    def check(page, name):
        if name == "edit-budget":
            expect(page.locator("#editor")).not_to_have_class(re.compile("is-stale"))
            expect(page.locator("#panel")).not_to_be_empty()
        for violation in axe.run(page).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                found.append((name, violation["id"], violation["nodes"][0]["html"][:200]))

    (page := new_page(expected=["404"])).goto(demo.address)
    check(page, "sign-in")
    page.goto(demo.address + "/nothing/")
    check(page, "404")
    demo.add_administrator(PASSWORD)
    for role in ("manager", "administrator"):
        page = demo.sign_in(new_page(), role, PASSWORD if role == "administrator" else None)
        for name in walk(page, demo.address, seen, [reverse("search"), reverse("check-report")]):
            check(page, name)
    assert not found
    assert {name for name, *_rest in ROUTES if not name.startswith("api:")} - FILES - NO_PAGES - seen == set()
