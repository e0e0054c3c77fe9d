"""The records that a draft's components can point at."""

from django.db.models import Q
from django.utils.translation import gettext as _

from budgets.catalog.models import Certificate
from budgets.catalog.records.models import Record
from budgets.evidence.models import Round, Series, Study
from budgets.register.models import Revision, Status


def pickers_for(draft: Revision) -> dict[str, list[tuple[str, str]]]:
    """Ids and names, by the kind of link. What the draft uses is always there, so that saving cannot lose it."""
    usable, used = Q(retired_at=None), Q(uses__revision=draft)
    offered = (usable & Q(procedure=draft.budget.procedure_id)) | used

    certificates = (
        Certificate.objects.filter((usable & Q(item__retired_at=None)) | used)
        .select_related("item")
        .order_by("item__name", "-issued_on")
    )
    sources = Revision.objects.filter((Q(status=Status.APPROVED) & ~Q(budget=draft.budget_id)) | used).defer("result")
    return {
        "budget": list({str(source.budget_id): f"{source} · {source.title}" for source in sources}.items()),
        "study": [
            _option(study, study.dates, f"u = {study.u_text}")
            for study in Study.objects.filter(offered).defer("rows").distinct()
        ],
        "qc": [_option(series) for series in Series.objects.filter(offered).distinct()],
        "rounds": [_option(round_) for round_ in Round.objects.filter(offered).distinct()],
        "certificate": [
            _option(certificate, _("expired") if certificate.has_expired else "")
            for certificate in certificates.distinct()
        ],
    }


def _option(record: Record, *details: str) -> tuple[str, str]:
    state = _("retired") if record.retired_at else ""
    return str(record.pk), " · ".join(filter(None, (str(record), *details, state)))
