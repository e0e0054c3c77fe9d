"""The page of a revision, its progress, and its document as a file."""

import io
import json
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import content_disposition_header
from django_htmx.http import HttpResponseClientRefresh
from ruamel.yaml import YAML

from budgets.access.middleware import SignedInRequest
from budgets.display.budget import BudgetDisplay
from budgets.register import jobs, services
from budgets.register.forms import ApprovalForm, ReturnForm
from budgets.register.models import Budget, Decision, Job, Revision


def find_revision(pk: int, number: int) -> Revision:
    return get_object_or_404(Revision.objects.select_related("budget__procedure"), budget=pk, number=number)


def returned_with(draft: Revision) -> Decision | None:
    """The return that opened this draft, if one did."""
    return Decision.objects.filter(
        revision__budget=draft.budget_id, revision__number=draft.number - 1, approved=False
    ).first()


def revision_page(request: SignedInRequest, revision: Revision, status: int = 200, **forms: Any) -> HttpResponse:
    jobs.revive(revision.jobs.all())
    history = revision.budget.revisions.defer("document", "result").select_related("submitted_by", "decision__by")
    seen = {"seen": services.stamp(revision)}
    context = {
        "revision": revision,
        "budget": revision.budget,
        "display": BudgetDisplay(revision.document, revision.full_result) if revision.result else None,
        "history": list(history.order_by("-number")),
        "returned": returned_with(revision),
        "job": revision.jobs.exclude(state=Job.State.DONE).first(),
        "own_work": revision.is_own_work_of(request.user),
        "approval_form": ApprovalForm(initial=seen, auto_id="approval_%s"),
        "return_form": ReturnForm(initial=seen, auto_id="return_%s"),
        **seen,
        **forms,
    }
    return render(request, "register/revision.html", context, status=status)


def budget(request: SignedInRequest, pk: int) -> HttpResponse:
    """Those who work on budgets see the latest revision; those who only read, the one in force."""
    found = get_object_or_404(Budget.objects.with_current(), pk=pk)
    return revision_page(request, found.current[-1 if request.user.may["write"] else 0])


def revision(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    return revision_page(request, find_revision(pk, number))


def progress(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    unfinished = Job.objects.filter(revision__budget=pk, revision__number=number)
    if not (job := next((job for job in unfinished if job.is_pending), None)):
        return HttpResponseClientRefresh()
    jobs.revive([job])
    return render(request, "register/progress.html", {"job": job, "pk": pk, "number": number})


def download(request: SignedInRequest, pk: int, number: int, extension: str) -> HttpResponse:
    found = find_revision(pk, number)
    if extension == "json":
        text = json.dumps(found.frozen_document, ensure_ascii=False, indent=2)
    elif extension == "yaml":
        YAML().dump(found.frozen_document, stream := io.StringIO())
        text = stream.getvalue()
    else:
        raise Http404
    headers = {"Content-Disposition": content_disposition_header(True, f"budget-{found}.{extension}")}
    return HttpResponse(text, content_type=f"application/{extension}; charset=utf-8", headers=headers)
