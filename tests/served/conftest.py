"""The product in its own processes: on SQLite, or on the PostgreSQL and Redis that the environment names."""

import os
import shutil
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.served.installation import Installation

expect.set_options(timeout=60_000)


@pytest.fixture
def installation(tmp_path):
    server_url, name = os.environ.get("DATABASE_URL", ""), f"test_served_{uuid.uuid4().hex}"
    is_postgres = server_url.startswith("postgres")
    if is_postgres:
        with psycopg.connect(server_url, autocommit=True) as server:
            server.execute(f"CREATE DATABASE {name}")
    made = Installation(tmp_path, urlsplit(server_url)._replace(path=f"/{name}").geturl() if is_postgres else "")
    yield made
    made.stop()
    if is_postgres:
        with psycopg.connect(server_url, autocommit=True) as server:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def new_page():
    """Opens a page with cookies of its own. A script's error, or a breach of the content policy, fails the test."""
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium:
        pytest.skip("Chromium is not installed")
    errors = []
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)

        def open_page():
            page = browser.new_context(locale="ru-RU", viewport={"width": 1366, "height": 800}).new_page()
            page.on("pageerror", lambda error: errors.append(error))
            page.on(
                "console", lambda message: "Content Security Policy" in message.text and errors.append(message.text)
            )
            return page

        yield open_page
        browser.close()
    assert not errors
