"""The register of all procedures and their U, as PDF or XLSX."""

import datetime
from collections.abc import Iterator

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.access.models import Laboratory
from budgets.catalog.models import Procedure
from budgets.register.accreditation import claims_of
from budgets.tables.writing import Writable, xlsx_of
from reports.content import logo_png
from reports.pdf import LOGO_URL, render_pdf


def register_pdf(day: datetime.date | None) -> bytes:
    laboratory = Laboratory.current()
    context = {
        "laboratory": laboratory,
        "logo_url": laboratory.logo_id and LOGO_URL,
        "day": day,
        "as_of": day or timezone.localdate(),
        "rows": claims_of(Procedure.objects.all(), day),
    }
    return render_pdf(render_to_string("reports/register.html", context), logo_png(laboratory.logo_id))


def register_xlsx(day: datetime.date | None) -> bytes:
    headings = [
        _("In force on"),
        _("Code"),
        _("Procedure"),
        _("Standard"),
        _("Object of measurement"),
        _("Range"),
        _("Budget"),
        _("Matrix"),
        _("Which results it covers"),
        _("Expanded uncertainty"),
        _("Report No."),
        _("Approved"),
        _("Approved by"),
    ]
    if not day:
        headings += [_("Next review"), _("Review flags")]
    return xlsx_of([headings, *_lines(day)])


def _lines(day: datetime.date | None) -> Iterator[list[Writable]]:
    for procedure, claims in claims_of(Procedure.objects.all(), day):
        about: list[Writable] = [
            day or timezone.localdate(),
            procedure.code,
            procedure.name,
            procedure.standard,
            procedure.object,
            procedure.range,
        ]
        if not claims:
            yield [*about, _("No approved budget")]
        for claim in claims:
            revision, decision = claim.revision, claim.revision.decision
            approval: list[Writable] = [
                str(revision),
                timezone.localdate(decision.at),
                decision.particulars["approved_by"],
            ]
            review: list[Writable] = (
                [] if day else [claim.next_review, " ".join(flag.reason for flag in revision.open_flags)]
            )
            for statement in claim.statements:
                yield [*about, revision.title, claim.matrix, *statement, *approval, *review]
