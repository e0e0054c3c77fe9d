"""A validation as a page, a PDF, text or data."""

from dataclasses import asdict
from decimal import Decimal
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from budgets.access.models import Laboratory
from budgets.display import numbers
from reports.content import logo_png
from reports.pdf import LOGO_URL, render_pdf
from reports.validation import Figure, Validation
from reports.validation.sources import WORKS


def _cells(figure: Figure) -> list[str]:
    verdicts = {"passed": _("passed"), "failed": _("failed"), "misprint": _("passed; a misprint in the source")}
    ours = numbers.NOTHING if figure.ours is None else str(figure.ours)
    if isinstance(figure.ours, float):
        digits = max(len(Decimal(figure.printed or "1").as_tuple().digits) + 2, 4)
        ours = numbers.significant(figure.ours, digits) if abs(figure.ours) < 1e6 else numbers.places(figure.ours, 1)
    printed = numbers.local(figure.printed) if figure.printed else numbers.NOTHING
    return [figure.source, figure.title, figure.path, printed, ours, verdicts[figure.verdict], figure.note]


def shown(validation: Validation) -> dict[str, Any]:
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
    context = {**shown(validation), "laboratory": laboratory, "logo_url": laboratory.logo_id and LOGO_URL}
    return render_pdf(render_to_string("reports/validation.html", context), logo_png(laboratory.logo_id))


def as_data(validation: Validation) -> dict[str, Any]:
    return {"verdict": validation.verdict, **asdict(validation), "at": validation.at.isoformat(timespec="seconds")}
