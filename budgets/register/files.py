"""A document from a file: JSON, YAML, or a report with its document attached."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from budgets.engine import DocumentError, read_document
from budgets.engine.json_data import Json
from budgets.engine.messages import Message as _

if TYPE_CHECKING:
    from pypdf import PdfReader

ATTACHMENT = "budget.json"
PDF_BYTES = 20 * 2**20


def is_pdf(content: bytes) -> bool:
    return content[:1024].lstrip().startswith(b"%PDF-")


@contextmanager
def opened_pdf(content: bytes) -> Iterator["PdfReader"]:
    from pypdf import PdfReader

    if len(content) > PDF_BYTES:
        raise DocumentError.of("limit", _("A PDF may have up to {megabytes} MB.", megabytes=PDF_BYTES // 2**20))
    try:
        yield PdfReader(io.BytesIO(content))
    # A damaged file is read lazily, and can end in any error.
    except Exception:
        raise DocumentError.of("syntax", _("This is no PDF, or it is damaged or locked by a password.")) from None


def read_file(content: bytes, name: str) -> Json:
    if not (is_pdf(content) or name.lower().endswith(".pdf")):
        return read_document(content, name)
    with opened_pdf(content) as pdf:
        attached = pdf.attachments.get(ATTACHMENT, [])
    if len(attached) != 1:
        message = _("This PDF does not carry one budget.json. Use the report as it was issued, not a print of it.")
        raise DocumentError.of("invalid", message)
    return read_document(attached[0], ATTACHMENT)
