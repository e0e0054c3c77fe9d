"""The records that a draft's components can point at."""

from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from budgets.catalog.models import Certificate
from budgets.evidence.models import Round, Series, Study
from budgets.register.models import Revision, Status


def pickers_for(draft: Revision) -> dict[str, list[tuple[str, str]]]:
    """Ids and names, by the kind of link. What the draft uses is always there, so that saving cannot lose it."""
    usable, used = Q(retired_at=None), Q(uses__revision=draft)
    own = (usable & Q(procedure=draft.budget.procedure_id)) | used

    def name(record: Any, *more: str) -> tuple[str, str]:
        return str(record.pk), " · ".join(filter(None, (str(record), *more, _("retired") if record.retired_at else "")))

    certificates = (
        Certificate.objects.filter((usable & Q(item__retired_at=None)) | used)
        .select_related("item")
        .order_by("item__name", "-issued_on")
    )
    sources = Revision.objects.filter((Q(status=Status.APPROVED) & ~Q(budget=draft.budget_id)) | used).defer("result")
    return {
        "budget": list({str(each.budget_id): f"{each} · {each.title}" for each in sources}.items()),
        "study": [
            name(study, study.dates, f"u = {study.u_text}")
            for study in Study.objects.filter(own).defer("rows").distinct()
        ],
        "qc": [name(series) for series in Series.objects.filter(own).distinct()],
        "rounds": [name(each) for each in Round.objects.filter(own).distinct()],
        "certificate": [name(each, _("expired") if each.has_expired else "") for each in certificates.distinct()],
    }
