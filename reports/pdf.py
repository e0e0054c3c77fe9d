"""From HTML to PDF, with nothing fetched from the network or the disk but our own fonts."""

import threading
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

from django.template.loader import render_to_string

_FONT_SCHEME = "report-font:"
_FONTS = ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSans-Oblique", "DejaVuSans-BoldOblique")
# Pango and fontconfig are not safe to use from several threads.
_rendering = threading.Lock()


def _refuse(url: str) -> NoReturn:
    raise ValueError(f"A report fetches nothing: {url[:80]}")


def font_file(url: str) -> Path:
    """The only addresses that a report may load."""
    name, matplotlib = url.removeprefix(_FONT_SCHEME), find_spec("matplotlib")
    if not (url.startswith(_FONT_SCHEME) and name in _FONTS and matplotlib and matplotlib.origin):
        _refuse(url)
    return Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf"


def render_pdf(html: str) -> bytes:
    # Imported here: it needs Pango, which calculating does not.
    from weasyprint import CSS, HTML
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFontsOnly(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
            return URLFetcherResponse(url, font_file(url).read_bytes())

    with _rendering:
        fetcher, fonts = OwnFontsOnly(), FontConfiguration()
        style = CSS(string=render_to_string("reports/report.css"), url_fetcher=fetcher, font_config=fonts)
        return bytes(HTML(string=html, url_fetcher=fetcher).write_pdf(stylesheets=[style], font_config=fonts))
