"""A validation as a page, a PDF, text or data."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated

from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from typing_extensions import TypedDict

from budgets.access.models import Laboratory
from budgets.display import numbers
from budgets.web.api.operations import described_as
from reports.content import logo_png
from reports.pdf import LOGO_URL, render_pdf
from reports.validation import Figure, FigureValue, FigureVerdict, Validation, ValidationVerdict
from reports.validation.sources import WORKS


class ValidationFigure(TypedDict):
    """One figure of a published example, and whether this installation gives it."""

    source: str
    title: str
    path: str
    printed: str | None
    ours: FigureValue
    verdict: FigureVerdict
    note: str


class ValidationData(TypedDict):
    """The validation report of the software, as data."""

    verdict: ValidationVerdict
    at: Annotated[str, described_as(datetime.datetime)]
    versions: dict[str, str]
    figures: list[ValidationFigure]
    checked: int


class ValidationContext(TypedDict):
    """A validation in words, for its page, its PDF and the terminal."""

    validation: Validation
    summary: str
    headings: list[str]
    rows: list[tuple[FigureVerdict, list[str]]]
    works: Sequence[tuple[str, StrOrPromise]]


def _cells(figure: Figure) -> list[str]:
    verdicts = {"passed": _("passed"), "failed": _("failed"), "misprint": _("passed; a misprint in the source")}
    ours = numbers.NOTHING if figure.ours is None else str(figure.ours)
    if isinstance(figure.ours, float):
        digits = max(len(Decimal(figure.printed or "1").as_tuple().digits) + 2, 4)
        ours = numbers.significant(figure.ours, digits) if abs(figure.ours) < 1e6 else numbers.places(figure.ours, 1)
    printed = numbers.local(figure.printed) if figure.printed else numbers.NOTHING
    return [figure.source, figure.title, figure.path, printed, ours, verdicts[figure.verdict], figure.note]


def as_context(validation: Validation) -> ValidationContext:
    if validation.failures:
        summary = _("Validation failed: %(failures)s of %(count)s figures are wrong. Do not use this installation.")
    else:
        summary = _("Validation passed: all %(count)s figures are right.")
    return {
        "validation": validation,
        "summary": summary % {"count": validation.checked, "failures": validation.failures},
        "headings": [_("Source"), _("Example"), _("Figure"), _("Printed"), "labuncert", _("Verdict")],
        "rows": [(figure.verdict, _cells(figure)) for figure in validation.figures],
        "works": WORKS,
    }


def as_pdf(validation: Validation, laboratory: Laboratory) -> bytes:
    context = {**as_context(validation), "laboratory": laboratory, "logo_url": laboratory.logo_id and LOGO_URL}
    return render_pdf(render_to_string("reports/validation.html", context), logo_png(laboratory.logo_id))


def _figure_as_data(figure: Figure) -> ValidationFigure:
    return {
        "source": figure.source,
        "title": figure.title,
        "path": figure.path,
        "printed": figure.printed,
        "ours": figure.ours,
        "verdict": figure.verdict,
        "note": figure.note,
    }


def as_data(validation: Validation) -> ValidationData:
    return {
        "verdict": validation.verdict,
        "at": validation.at.isoformat(timespec="seconds"),
        "versions": validation.versions,
        "figures": [_figure_as_data(figure) for figure in validation.figures],
        "checked": validation.checked,
    }
