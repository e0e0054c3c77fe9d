"""From HTML to PDF/A-3b, with nothing fetched from the network or the disk but our own fonts."""

import re
import threading
import unicodedata
from collections.abc import Mapping
from typing import TYPE_CHECKING

from django.template.loader import render_to_string
from django.utils import timezone
from typing_extensions import TypedDict

from budgets.display.lettering import FONTS, font_file, letter_widths

if TYPE_CHECKING:
    from weasyprint import CSS, Document
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher

LOGO_URL = "report-file:logo"
_FONT_URLS = {f"report-file:{name}": name for name in FONTS}
# Of lines and paragraphs, from pasted text. The font has them, but WeasyPrint draws an empty box, or fails.
_SEPARATORS = {"\u2028", "\u2029"}
# Pango and fontconfig are not safe to use from several threads.
_rendering = threading.Lock()


class RenderOptions(TypedDict):
    """The arguments of WeasyPrint's `render` that apply our style."""

    stylesheets: list["CSS"]
    font_config: "FontConfiguration"


def _in_our_fonts(html: str) -> str:
    """A letter that our fonts lack is written as its code: PDF/A forbids the empty box, which would say less."""

    def written(letter: str) -> str:
        if letter.isspace():
            return " "
        return "" if unicodedata.category(letter) in ("Cc", "Cf") else f"[U+{ord(letter):04X}]"

    # After a no-break space in a narrow cell, WeasyPrint would draw the line's end as that box.
    html = "\n".join(line.rstrip() for line in html.split("\n"))
    lacking = set(html) - (letter_widths().keys() - _SEPARATORS) - set("\n\r\t")
    return re.sub(f"[{re.escape(''.join(lacking))}]", lambda match: written(match[0]), html) if lacking else html


def weasyprint_arguments(logo: bytes | None) -> tuple["URLFetcher", RenderOptions]:
    """What fetches our files, and the options that apply our style."""
    # Imported here: it needs Pango, which calculating does not.
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFilesOnly(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Mapping[str, str] | None = None) -> URLFetcherResponse:
            if url in _FONT_URLS:
                return URLFetcherResponse(url, font_file(_FONT_URLS[url]).read_bytes())
            if url == LOGO_URL and logo:
                return URLFetcherResponse(url, logo, {"Content-Type": "image/png"})
            raise ValueError(f"A report fetches nothing: {url[:80]}")

    fetcher = OwnFilesOnly()
    fonts = FontConfiguration()
    style = CSS(string=render_to_string("reports/report.css"), url_fetcher=fetcher, font_config=fonts)
    return fetcher, {"stylesheets": [style], "font_config": fonts}


def laid_out(html: str, logo: bytes | None = None) -> "Document":
    from weasyprint import HTML

    fetcher, options = weasyprint_arguments(logo)
    return HTML(string=_in_our_fonts(html), url_fetcher=fetcher).render(**options)


def render_pdf(html: str, logo: bytes | None = None, sources: Mapping[str, bytes] | None = None) -> bytes:
    """`sources` are attached, by their names."""
    from weasyprint import Attachment

    now = timezone.now()
    attachments = [
        Attachment(string=content, name=name, description=name, created=now, modified=now, relationship="Source")
        for name, content in (sources or {}).items()
    ]
    with _rendering:
        return bytes(laid_out(html, logo).write_pdf(pdf_variant="pdf/a-3b", attachments=attachments))
