"""The rules of docs/architecture.md that neither ruff nor import-linter holds."""

import ast
import re
from graphlib import TopologicalSorter

import grimp
import pytest

from labuncert.environment import ROOT

PACKAGES = ("budgets", "labuncert", "reports")
SOURCES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for package in (*PACKAGES, "bench")
    for path in (ROOT / package).rglob("*.py")
    if path.parent.name != "migrations"
}


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those for the type checker alone, count too."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert set(TopologicalSorter(imports).static_order()) == graph.modules


def test_any_is_rare():
    text = "\n".join(SOURCES.values())
    lines = sum(1 for line in text.splitlines() if line.strip())
    assert 1000 * len(re.findall(r"\bAny\b", text)) / lines < 15


def faults_of_style(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Name(id="own" | "of" | "each") | ast.arg(arg="own" | "of" | "each"):
                yield node.lineno, "a name that says nothing"
            case ast.IfExp(body=ast.IfExp()) | ast.IfExp(orelse=ast.IfExp()):
                yield node.lineno, "a nested conditional expression"
            case ast.BinOp(op=ast.Mult(), left=ast.Constant(value=str()) | ast.JoinedStr() | ast.List()) if is_boolean(
                node.right
            ):
                yield node.lineno, "a sequence multiplied by a boolean"
            case ast.Call(func=ast.Name(id="cast")):
                yield node.lineno, "a cast"


def is_boolean(node):
    return isinstance(node, ast.Compare | ast.BoolOp) or bool(re.match(r"bool\(|not |is_|has_", ast.unparse(node)))


def test_the_source_is_plain():
    assert [(name, *fault) for name, source in SOURCES.items() for fault in faults_of_style(source)] == []


@pytest.mark.parametrize(
    "source",
    [
        "[1 for own in x]",
        "def f(of): ...",
        "a if b else c if d else e",
        "'+' * (x > 0)",
        "[a] * bool(b)",
        "cast(int, x)",
    ],
)
def test_packed_code_is_noticed(source):
    assert list(faults_of_style(source))
