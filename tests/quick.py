"""The pytest plugin behind `--quick`. pyproject.toml says what its marks mean."""

from collections import Counter

import pytest

SERVER_FOLDERS = ("served", "faults", "installing")
SWEEP_STEP = 8


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out servers, browsers and PDFs, and thin the sweeps")


def needs_server(item):
    return item.path.parent.name in SERVER_FOLDERS or item.get_closest_marker("server")


def pytest_ignore_collect(collection_path, config):
    """So that a quick run does not even load the browser's driver."""
    if config.getoption("quick") and collection_path.name in SERVER_FOLDERS:
        return True
    return None


def pytest_collection_modifyitems(config, items):
    if not config.getoption("quick"):
        return
    kept, left_out, cases_seen = [], [], Counter()
    for item in items:
        is_quick = not needs_server(item) and not item.get_closest_marker("pdf")
        if is_quick and item.get_closest_marker("sweep"):
            is_quick = cases_seen[item.function] % SWEEP_STEP == 0
            cases_seen[item.function] += 1
        (kept if is_quick else left_out).append(item)
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept


@pytest.fixture(autouse=True)
def _only_a_marked_test_renders_a_pdf(request, monkeypatch):
    if not needs_server(request.node) and not request.node.get_closest_marker("pdf"):
        monkeypatch.setattr("reports.pdf.weasyprint_arguments", lambda _logo: pytest.fail("Mark it @pytest.mark.pdf"))
