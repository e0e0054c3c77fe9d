import ast
import io
import re

import pytest
from babel.messages.extract import extract
from babel.messages.pofile import read_po
from django.conf import settings
from django.utils.translation.template import templatize

from labuncert.environment import ROOT

KEYWORDS = {"_": None, "gettext": None, "gettext_lazy": None, "pgettext": (2,), "pgettext_lazy": (2,)}
PLACEHOLDER = re.compile(r"%\(\w+\)s|\{\w+\}")


def messages_in_source():
    sources = [
        path.read_text("utf-8")
        for package in ("budgets", "labuncert", "reports")
        for path in (ROOT / package).rglob("*.py")
    ]
    # The extractors do not look inside an f-string, so a message that is only there would stay in English.
    fields = [
        node for source in sources for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FormattedValue)
    ]
    sources += [ast.unparse(field.value) for field in fields]
    for path in (ROOT / "templates").rglob("*.html"):
        sources.append("\n".join(line.strip() for line in templatize(path.read_text("utf-8")).splitlines()))
    return {found[1] for source in sources for found in extract("python", io.BytesIO(source.encode()), KEYWORDS)}


@pytest.mark.parametrize("language", [code for code, _name in settings.LANGUAGES if code != "en"])
def test_every_message_is_translated_with_its_placeholders(language):
    with (ROOT / "locale" / language / "LC_MESSAGES" / "django.po").open("rb") as file:
        catalog = {message.id: message.string for message in read_po(file) if message.id and not message.fuzzy}
    assert {message for message, text in catalog.items() if text} == messages_in_source()
    for message, text in catalog.items():
        assert set(PLACEHOLDER.findall(message)) == set(PLACEHOLDER.findall(text)), message
