"""The product in its own processes: on SQLite, or on the PostgreSQL and Redis that the environment names."""

import os
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.served.browsing import CHROMIUM, launch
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


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """One running demonstration for all who only add to it. `as_new` is its backup, from before any test."""
    made = Installation(tmp_path_factory.mktemp("demo"), "")
    try:
        made.start_demo()
        made.await_demo_jobs()
        made.as_new = made.manage_demo("backup", made.folder).strip()
        yield made
    finally:
        made.stop()


@pytest.fixture
def new_page():
    """Opens a page with cookies of its own. An error in its console, or a request to another host, fails the test."""
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    errors = []
    with sync_playwright() as playwright:
        browser = launch(playwright)

        def open_page(expected=()):
            def on_console(message):
                if message.type == "error" and not any(text in message.text for text in expected):
                    errors.append(f"{message.text} {message.location}")

            context = browser.new_context(locale="ru-RU", viewport={"width": 1366, "height": 800})
            context.on("weberror", lambda error: errors.append(error.error))
            context.on("console", on_console)
            context.on(
                "request", lambda sent: urlsplit(sent.url).hostname in ("127.0.0.1", None) or errors.append(sent)
            )
            return context.new_page()

        yield open_page
        browser.close()
    assert not errors
