"""The defaults of every REST route: how a body is read, and how a list is paged.

Apart from the views, because REST framework loads these while its own views are still being imported.
"""

from collections.abc import Iterable
from typing import IO, Any

from django.http import HttpRequest
from rest_framework import negotiation, pagination, parsers
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from budgets.engine import limits, read_document

_MOST_BYTES_SKIPPED = 100 * 2**20


def read_body(stream: IO[bytes] | HttpRequest, most: int) -> bytes:
    """A byte more than `most`, where there is more."""
    content = stream.read(most + 1)
    # A client that is still sending would see a broken connection instead of our answer.
    for _megabyte in range(_MOST_BYTES_SKIPPED // 2**20):
        if not stream.read(2**20):
            break
    return content


class DocumentParser(parsers.BaseParser):
    """JSON or YAML, read as a file is, and under the same limits."""

    media_type = "*/*"

    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: Any = None) -> Any:
        content = read_body(stream, limits.DOCUMENT_BYTES)
        return read_document(content, ".json" if "json" in (media_type or "") else "")


class OneFormat(negotiation.DefaultContentNegotiation):
    """Each route has one format of answer, whatever `Accept` asks for."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


class Pages(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 500
