"""Lists of procedures and budgets."""

import datetime
from collections.abc import Iterator

from django.db.models import Prefetch, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from budgets.access.permissions import SignedInRequest
from budgets.catalog.models import Procedure
from budgets.display.filters import claim_in_brief
from budgets.evidence.views.qc import with_last_result
from budgets.register.models import Budget, Revision, Status
from budgets.register.review.relevant_evidence import RelevantEvidence
from budgets.register.views.first_page import panels_for
from budgets.register.views.search import PROCEDURE_TEXTS, in_budget, named
from budgets.web.listing import Listing


def _procedures() -> QuerySet[Procedure]:
    return Procedure.objects.prefetch_related(Prefetch("budgets", Budget.objects.with_current()))


def _waiting() -> QuerySet[Revision]:
    submitted = Revision.objects.current().filter(status=Status.SUBMITTED)
    return submitted.select_related("budget__procedure").order_by("submitted_at")


def _register_lines(procedure: Procedure) -> Iterator[list[str | None]]:
    cells: list[str | None] = [procedure.code, procedure.name, procedure.object, procedure.range]
    revisions = [revision for budget in procedure.budgets.all() for revision in budget.current]
    if not revisions:
        yield cells
    for revision in revisions:
        brief = claim_in_brief(revision) if revision.result else None
        size = "; ".join([brief.size, *brief.notes]) if brief else None
        yield [*cells, str(revision), revision.title, size, revision.get_status_display()]


def _waiting_lines(revision: Revision) -> Iterator[list[str | datetime.date]]:
    yield [revision.budget.procedure.code, str(revision), revision.title, timezone.localdate(revision.submitted_at)]


def _with_status(status: str) -> Q:
    return Q(pk__in=Revision.objects.filter(status=status).values("budget__procedure"))


REGISTER = Listing(
    "register",
    (*PROCEDURE_TEXTS, lambda pattern: Q(pk__in=named(pattern).values("budget__procedure"))),
    {"code": (_("Code"), "code"), "name": (_("Name"), "name"), "new": (_("Newest first"), "-pk")},
    (_("Code"), _("Procedure"), _("Object of measurement"), _("Range"), _("Revision"), _("Budget"), "U", _("Status")),
    _register_lines,
    {
        **{
            status.value: (status.label, _with_status(status))
            for status in (Status.APPROVED, Status.SUBMITTED, Status.DRAFT)
        },
        "uncovered": (_("No approved budget"), ~_with_status(Status.APPROVED)),
    },
)
WAITING = Listing(
    "waiting",
    (in_budget("pk"), "budget__procedure__code", "submitted_by__full_name"),
    {"old": (_("Submitted"), "submitted_at"), "code": (_("Code"), "budget__procedure__code")},
    (_("Code"), _("Revision"), _("Budget"), _("Submitted")),
    _waiting_lines,
)


def register(request: SignedInRequest) -> HttpResponse:
    panels = None if request.GET else panels_for(request.user)
    return REGISTER.answer(request, _procedures(), "register/register.html", panels=panels)


def waiting(request: SignedInRequest) -> HttpResponse:
    return WAITING.answer(request, _waiting(), "register/waiting.html")


def procedure(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(_procedures(), pk=pk)
    context = {
        "procedure": procedure,
        "studies": procedure.studies.defer("rows"),
        "series": with_last_result(procedure.qc_series.all()),
        "rounds": procedure.rounds.in_use().count(),
        "unused": _unused_matrices(procedure),
    }
    return render(request, "register/procedure.html", context)


def _unused_matrices(procedure: Procedure) -> list[str]:
    """Those of its QC and rounds that bear on no budget in force, perhaps for a slip in the name."""
    in_force = [budget.in_force for budget in procedure.budgets.all() if budget.in_force]
    if not in_force:
        return []
    matrices = {
        *procedure.qc_series.in_use().values_list("matrix", flat=True),
        *procedure.rounds.in_use().values_list("matrix", flat=True),
    }
    relevant = RelevantEvidence(in_force)
    return sorted(matrix for matrix in matrices if not any(relevant.covers(revision, matrix) for revision in in_force))
