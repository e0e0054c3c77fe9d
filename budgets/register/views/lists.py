"""Lists of procedures and budgets."""

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from budgets.access.middleware import SignedInRequest
from budgets.access.views import page_of
from budgets.catalog.models import Procedure
from budgets.evidence.views.qc import with_last_result
from budgets.register.models import Budget, Flag, Revision, Status


def _procedures() -> QuerySet[Procedure]:
    return Procedure.objects.prefetch_related(Prefetch("budgets", Budget.objects.with_current()))


def _waiting() -> QuerySet[Revision]:
    submitted = Revision.objects.current().filter(status=Status.SUBMITTED)
    return submitted.select_related("budget__procedure").order_by("submitted_at")


def register(request: SignedInRequest) -> HttpResponse:
    context = {
        "page": page_of(request, _procedures()),
        "waiting": _waiting().count(),
        "flags": Flag.objects.open().count(),
    }
    return render(request, "register/register.html", context)


def waiting(request: SignedInRequest) -> HttpResponse:
    return render(request, "register/waiting.html", {"page": page_of(request, _waiting())})


def procedure(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(_procedures(), pk=pk)
    evidence = {
        "studies": found.studies.defer("rows"),
        "series": with_last_result(found.qc_series.all()),
        "rounds": found.rounds.in_use().count(),
    }
    return render(request, "register/procedure.html", {"procedure": found, **evidence})
