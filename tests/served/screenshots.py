"""Makes the pictures of the guides and the README from a fresh demonstration: `python -m tests.served.screenshots`."""

import io
import os
import re
import secrets
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from bench.servers import wait_for
from labuncert.environment import ROOT
from tests.served.browsing import launch
from tests.served.installation import Installation

IMAGES = ROOT / "docs/guides/images"
LOCALES = {"en": "en-GB", "ru": "ru-RU"}
WIDTH, HEIGHT, MARGIN = 1366, 760, 12


def save(page, path, *, top=None, bottom=None):
    """The window; or the page down to the foot of `bottom`, from the head of `top` if there is one."""
    page.wait_for_load_state()
    page.mouse.move(0, 0)
    area = {}
    if bottom:
        start = (
            page.locator(top).first.evaluate("element => element.getBoundingClientRect().top + scrollY") if top else 0
        )
        end = page.locator(bottom).last.evaluate("element => element.getBoundingClientRect().bottom + scrollY")
        start = max(start - MARGIN, 0)
        area = {"full_page": True, "clip": {"x": 0, "y": start, "width": WIDTH, "height": end + MARGIN - start}}
    picture = Image.open(io.BytesIO(page.screenshot(animations="disabled", **area))).convert("RGB")
    # By coverage, so that a small red or green mark keeps its colour among the many shades of text.
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)
    print(path.relative_to(ROOT))


def follow(page, selector):
    with page.expect_navigation():
        page.locator(selector).first.click()


def open_section(page, path):
    follow(page, f'.site-header a[href="{path}"]')


def analyst(page, image):
    follow(page, '.panels li a[href^="/qc/"]')
    save(page, image("qc"), bottom=".sheet:has(.chart) .chart")
    open_section(page, "/")
    follow(page, '.panels li a[href^="/budgets/"]')
    follow(page, 'a[href$="/edit/"]')
    expect(page.locator("#panel .bars")).to_be_visible()
    expect(page.locator("#editor")).not_to_have_class(re.compile("is-stale"))
    page.locator(".group-inputs").nth(2).evaluate("element => element.scrollIntoView({behavior: 'instant'})")
    expect(page.locator(".steps a").nth(1)).to_have_attribute("aria-current", "step")
    save(page, image("editor"))


def manager(page, image):
    save(page, image("home"))
    follow(page, '.panels li a[href^="/budgets/"]')
    save(page, image("decision"), top="#approve", bottom="#approve")
    open_section(page, "/flags/")
    save(page, image("flags"), bottom=".sheet")


def auditor(page, image):
    open_section(page, "/scope/")
    save(page, image("scope"), bottom="tbody tr:nth-child(4)")
    open_section(page, "/")
    follow(page, 'tr:has-text("ДЕМО-02") a[href^="/budgets/"]')
    save(page, image("budget"), bottom=":nth-match(.columns > .sheet, 1)")
    open_section(page, "/reports/")
    save(page, image("reports"), bottom=".sheet")


def administrator(page, image):
    open_section(page, "/users/")
    save(page, image("users"), bottom=".sheet")
    open_section(page, "/system/")
    # The backup's place names the machine that made the picture, and its temporary folder.
    page.locator(".sheet").first.locator("td").last.evaluate(
        r"element => element.textContent = element.textContent.replace(/\S+:\/.*(?=\/backups\/)/, '…')"
    )
    save(page, image("system"), bottom=":nth-match(.sheet, 1)")


def is_settled(page):
    """Whether the reports are issued, and the first daily review and backup are made."""
    page.reload()
    rows = page.locator(".sheet").first
    return not rows.locator("strong").count() and "Unfinished jobs: 0." in rows.inner_text()


def photograph(demo, language, passwords):
    # Chromium draws date and file fields in the language of its environment, whatever the page's locale is.
    os.environ["LANGUAGE"] = LOCALES[language].replace("-", "_")
    with sync_playwright() as playwright, launch(playwright) as browser:
        with browser.new_page() as page:
            page.set_content("<input required>")
            if page.locator("input").evaluate("element => element.validationMessage").isascii() != (language == "en"):
                sys.exit(f"Chromium has no words in {language}. On Debian, install chromium-l10n.")

        def sign_in(role, locale):
            page = browser.new_page(locale=locale, viewport={"width": WIDTH, "height": HEIGHT})
            return demo.sign_in(page, role, passwords[role])

        with sign_in("administrator", "en") as page:
            open_section(page, "/system/")
            wait_for(lambda: is_settled(page) or page.wait_for_timeout(2000))
        for role in (analyst, manager, auditor, administrator):
            with sign_in(role.__name__, LOCALES[language]) as page:
                role(page, lambda name, role=role: IMAGES / f"{role.__name__}-{name}.{language}.png")


def main():
    expect.set_options(timeout=60_000)
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        demo = Installation(Path(folder), "")
        try:
            demo.start_demo()
            demo.add_administrator(password := secrets.token_urlsafe())
            for language in LOCALES:
                photograph(demo, language, {**demo.passwords, "administrator": password})
        finally:
            demo.stop()
    shutil.copyfile(IMAGES / "analyst-editor.en.png", ROOT / "docs/editor.png")


if __name__ == "__main__":
    main()
