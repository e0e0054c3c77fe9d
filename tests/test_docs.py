import re

from labuncert.environment import ROOT
from tests.documents import cases


def test_the_methods_page_leads_to_functions_and_tests_that_exist():
    rows = [
        row.split(" | ") for row in (ROOT / "docs/methods.md").read_text("utf-8").splitlines() if row.endswith("` |")
    ]
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("*.py"))
    assert rows
    for *_cells, functions, checks in rows:
        for module, name in re.findall(r"`(\w+)\.(\w+)`", functions):
            sources = (ROOT / "budgets/engine").rglob(f"{module}.py")
            assert any(f"def {name}(" in path.read_text("utf-8") for path in sources), functions
        for check in re.findall("`(.+?)`", checks):
            assert f"def {check}(" in tests or cases(f"*/{check}"), check
