"""The docs lead where they say, and their examples give the figures that they print."""

import io
import json
import re
import shlex
import unicodedata
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from django.core.management import call_command
from markdown_it import MarkdownIt

from budgets.engine import evaluate
from labuncert.environment import ROOT
from tests.documents import cases

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MARKDOWN = MarkdownIt("commonmark").enable("table")
HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6"}


def slug(heading):
    """GitHub's rule: lower case, hyphens for spaces, and no signs but `-` and `_`."""
    kept = ("L", "M", "Nd", "Nl", "Pc")
    letters = (letter for letter in heading.lower() if letter in " -" or unicodedata.category(letter).startswith(kept))
    return "".join(letters).replace(" ", "-")


class Page(HTMLParser):
    """The links and anchors of a page. It is rendered first, so that those written as HTML count too."""

    def __init__(self, path):
        super().__init__()
        self.links = []
        self.anchors = set()
        self.heading = ""
        self.feed(MARKDOWN.render(path.read_text("utf-8")))

    def handle_starttag(self, tag, attributes):
        self.links += [value for name, value in attributes if name in ("href", "src")]
        self.anchors |= {value for name, value in attributes if name in ("id", "name")}
        if tag in HEADINGS:
            self.heading = ""

    def handle_data(self, text):
        self.heading += text

    def handle_endtag(self, tag):
        if tag not in HEADINGS:
            return
        anchor = slug(self.heading)
        repeats = 0
        while anchor in self.anchors:
            repeats += 1
            anchor = f"{slug(self.heading)}-{repeats}"
        self.anchors.add(anchor)


def resolves(link, page, root):
    address = urlsplit(link)
    if address.scheme or address.netloc:
        return True
    path = unquote(address.path)
    folder = root if path.startswith("/") else page.parent
    target = (folder / path.lstrip("/") if path else page).resolve()
    if not target.exists() or not target.is_relative_to(root.resolve()):
        return False
    if address.fragment and target.suffix == ".md":
        return unquote(address.fragment) in Page(target).anchors
    return True


def dead_links(page, root=ROOT):
    return [unquote(link) for link in dict.fromkeys(Page(page).links) if not resolves(link, page, root)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_picture_and_anchor_resolves(page):
    assert dead_links(page) == []


@pytest.mark.parametrize(
    ("text", "dead"),
    [
        ("[a](other.md) [b](/docs/other.md) [c](../docs) ![d](chart.png) [e](#this-page)", []),
        ("[a](other.md#pdfa-u_x-and-verify) [b](other.md#отчет-за-2026-год) [c](other.md#by-hand)", []),
        ("[a](other.md#limits) [b](other.md#limits-1) [c](other.md#limits-2)", ["other.md#limits-2"]),
        ("[a](https://example.org/gone.md#gone) [b](mailto:a@example.org) `[c](gone.md)`", []),
        ("[a](gone.md) ![b](gone.png) [c](../../outside.md)", ["gone.md", "gone.png", "../../outside.md"]),
        ("[a](other.md#gone) [b](#limits) [c](other.md#отчет)", ["other.md#gone", "#limits", "other.md#отчет"]),
        ("[a](other.md#a-comment)", ["other.md#a-comment"]),
        ("| Page |\n|---|\n| [a](gone.md) |", ["gone.md"]),
        ('[a][b] <img src="gone.png">\n\n[b]: gone.md', ["gone.md", "gone.png"]),
    ],
)
def test_the_checker_finds_dead_files_and_anchors_and_only_those(text, dead, tmp_path):
    docs = tmp_path / "repository/docs"
    docs.mkdir(parents=True)
    other = [
        "# PDF/A, u_x and `verify`",
        "## Отчет за 2026 год",
        "## Limits",
        "### Limits",
        '<a id="by-hand"></a>',
        "```sh\n# A comment\n```",
    ]
    (docs / "other.md").write_text("\n\n".join(other), "utf-8")
    (docs / "page.md").write_text(f"# This page\n\n{text}", "utf-8")
    (docs / "chart.png").touch()
    (tmp_path / "outside.md").touch()
    assert dead_links(docs / "page.md", docs.parent) == dead


def code_blocks(page):
    return [token for token in MARKDOWN.parse(page.read_text("utf-8")) if token.type == "fence"]


def examples():
    """Each document or CSV table on a page, with the two blocks that follow it."""
    for page in PAGES:
        blocks = code_blocks(page)
        for place, block in enumerate(blocks):
            if block.info == "csv" or block.content.startswith("format: labuncert/1"):
                yield pytest.param(block, blocks[place + 1 : place + 3], id=f"{page.name}:{block.map[0] + 1}")


def folded_lines(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


@pytest.mark.parametrize(("example", "following"), list(examples()))
def test_an_example_prints_the_lines_that_its_page_shows(example, following, tmp_path):
    """An example is followed by its command, unless that is the usual one, and then by lines of the output."""
    command = "./run manage evaluate --language en FILE"
    if following[0].info == "sh":
        command, following = following[0].content, following[1:]
    *words, name = shlex.split(command)
    assert (words[:3], following[0].info) == (["./run", "manage", "evaluate"], "text")

    (tmp_path / name).write_text(example.content, "utf-8")
    output = io.StringIO()
    call_command(*words[2:], str(tmp_path / name), stdout=output)
    printed = folded_lines(output.getvalue())
    assert [line for line in folded_lines(following[0].content) if line not in printed] == []


def test_the_example_of_the_api_gives_the_fields_that_its_page_shows():
    request, answer, *_others = code_blocks(ROOT / "docs/api.md")
    result = evaluate(json.loads(shlex.split(request.content)[-1]))
    fields = json.loads(answer.content)
    assert {key: result[key] for key in fields} == fields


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
