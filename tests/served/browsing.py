"""Chromium, and a walk through every page that a role can reach by its links."""

import shutil
from collections import deque
from urllib.parse import urlsplit

from django.urls import resolve

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FILES = {"report", "download", "workbook", "draft-report", "register-file", "pack-file", "validation-pdf", "attachment"}
FILES |= {f"export-{sort}" for sort in ("study", "qc", "rounds")}


def launch(playwright):
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    return playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)


def walk(page, address, seen, more=()):
    """Opens one page of each route that is not in `seen`, and yields the route's name. Lists are passed again."""
    waiting, passed = deque(["/", *more]), set()
    while waiting:
        match = resolve(path := waiting.popleft())
        # A procedure's page and a budget's differ with their state, so their links are all followed.
        key = path if match.view_name in ("procedure", "budget") else match.view_name
        is_a_way_on = match.view_name in (
            "home",
            "procedure",
            "budget",
            "flags",
            "qc-overview",
            "qc",
            "users",
            "account",
        )
        if key in passed or match.view_name in FILES or (match.view_name in seen and not is_a_way_on):
            continue
        passed.add(key)
        assert page.goto(address + path).ok, path
        links = page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)")
        waiting.extend(urlsplit(link).path for link in links if link.startswith(address) and "/api/" not in link)
        if match.view_name not in seen:
            seen.add(match.view_name)
            yield match.view_name
