"""The rules of docs/architecture.md that neither ruff nor import-linter holds."""

import ast
import re
import tomllib
from graphlib import TopologicalSorter

import grimp
import pytest

from budgets.engine.warning_texts import TEXTS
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


NODES = [node for source in SOURCES.values() for node in ast.walk(ast.parse(source))]


def test_a_key_that_is_tested_with_in_is_written_elsewhere_too():
    """mypy does not check such a key, and a misspelt one would stand alone."""
    tested = [
        node.left
        for node in NODES
        if isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.In | ast.NotIn)
        if isinstance(node.left, ast.Constant)
        and re.search(r"result|figures|point|scope|row", ast.unparse(node.comparators[0]))
    ]
    declared = {
        node.target.id for node in NODES if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name)
    }
    read = {
        node.slice.value for node in NODES if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Constant)
    }
    assert len(tested) > 50
    assert {key.value for key in tested} - declared - read == set()


def test_every_warning_that_is_raised_has_its_text():
    calls = [node for node in NODES if isinstance(node, ast.Call) and ast.unparse(node.func) == "warning_of"]
    codes = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    assert len(codes) > 40
    assert codes - TEXTS.keys() == set()


PAGE = (ROOT / "docs/architecture.md").read_text("utf-8")


def test_the_page_lists_the_packages_in_the_order_that_import_linter_holds():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]["contracts"]
    layers = contracts[0]["layers"][::-1]
    assert re.findall(r"(?m)^\| `([\w/]+)` \|", PAGE) == [layer.replace(".", "/") for layer in layers]
    assert {f"budgets.{path.parent.name}" for path in ROOT.glob("budgets/*/__init__.py")} < set(layers)


def test_every_path_on_the_page_exists():
    paths = re.findall(r"`(\w+/[\w./]*)`", PAGE)
    assert len(paths) > 40
    assert [path for path in paths if not (ROOT / path).exists() and not (ROOT / "budgets" / path).exists()] == []
