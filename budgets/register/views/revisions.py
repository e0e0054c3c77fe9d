"""The page of a revision, its progress, and its document as a file."""

import io
import json
from functools import partial
from typing import Any

from django.db.models import F, Max, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh
from ruamel.yaml import YAML

from budgets.access.permissions import SignedInRequest
from budgets.display.budget import BudgetDisplay
from budgets.display.notices import notices_of
from budgets.display.wording import problem_lines
from budgets.engine.document.validation import parse_budget
from budgets.register import comparison, services
from budgets.register.authorship import evidence_authors, why_own_work
from budgets.register.forms import ApprovalForm, DecisionForm, ReturnForm
from budgets.register.models import Budget, Cause, Comment, Decision, Job, Revision, Status, unfinished_job_of
from budgets.register.review.control import out_of_control
from budgets.register.review.revision_checks import next_review


def find_revision(pk: int, number: int) -> Revision:
    return get_object_or_404(Revision.objects.select_related("budget__procedure"), budget=pk, number=number)


def returned_with(draft: Revision) -> Decision | None:
    """The return that opened this draft, if one did."""
    return Decision.objects.filter(
        revision__budget=draft.budget_id, revision__number=draft.number - 1, approved=False
    ).first()


def comments_on(revision: Revision) -> list[Comment]:
    """Its own; for a draft, also all that were made since the last approval."""
    revisions = revision.budget.revisions.all()
    since = revisions.filter(decision__approved=True).aggregate(last=Max("number"))["last"] or 0
    commented = revisions.filter(number__gt=since) if revision.number > since else revisions.filter(pk=revision.pk)
    wanted = Q(revision__in=commented) | Q(
        revision__in=revisions.filter(number=since), at__gt=F("revision__decision__at")
    )
    return list(Comment.objects.filter(wanted, revision__number__lte=revision.number).select_related("by"))


def _approved_warnings(revision: Revision) -> list[str]:
    as_approved = revision.require_full_result().copy()
    as_approved["warnings"] = revision.decision.warnings or []
    return [str(notice) for notice in notices_of(parse_budget(revision.document), as_approved)]


def _stated_today(revision: Revision) -> list[tuple[str, str]]:
    if refusal := revision.refusal:
        return [(_("None can be stated"), " ".join(problem_lines(refusal)))]
    display = BudgetDisplay(revision.document, revision.require_claimed_result())
    frozen = {warning["code"] for warning in revision.require_full_result()["warnings"]}
    new = [(_("Warning"), notice.message) for notice in display.warnings if notice.waits and notice.code not in frozen]
    return (display.scope_statements or [(_("Result"), f"{display.statement}; {display.coverage}")]) + new


def _display_of(revision: Revision) -> BudgetDisplay | None:
    """A draft is shown as it would be submitted today."""
    result = revision.full_result if revision.is_sealed else revision.claimed_result
    return BudgetDisplay(revision.document, result) if result else None


def _for_control(revision: Revision) -> dict[str, Any]:
    before = comparison.baseline_of(revision) if revision.result else None
    flags = revision.flags.filter(is_overtaken=False).select_related("acceptance__by")
    is_in_force = revision.status == Status.APPROVED
    is_open = revision.status in (Status.DRAFT, Status.SUBMITTED)
    return {
        "before": before,
        "changes": comparison.changes(before, revision) if before else [],
        "flags": list(flags),
        "next_review": next_review(revision) if is_in_force else None,
        "comments": comments_on(revision),
        "users": Revision.objects.filter(evidence__source__budget=revision.budget_id).distinct().defer("result"),
        "obstacles": services.obstacles(revision) if revision.status == Status.SUBMITTED else [],
        "out_of_control": out_of_control([revision]).get(revision.pk, []) if is_open else [],
        "meaning": services.MEANING,
        "approved_warnings": _approved_warnings(revision) if hasattr(revision, "decision") else [],
        "stated_today": _stated_today(revision) if any(flag.cause == Cause.ENGINE_CHANGED for flag in flags) else [],
    }


def revision_page(
    request: SignedInRequest, revision: Revision, status: int = 200, **forms: DecisionForm
) -> HttpResponse:
    history = revision.budget.revisions.defer("document", "result").select_related(
        "submitted_by", "decision__by", "withdrawal__by"
    )
    seen = {"seen": services.stamp(revision)}
    may_settle = request.user.may["write"] and revision == revision.budget.latest
    context = {
        "revision": revision,
        "budget": revision.budget,
        "display": _display_of(revision),
        "settling": "register/settling.html" if may_settle else "",
        "history": list(history.order_by("-number")),
        "returned": returned_with(revision),
        "job": unfinished_job_of(revision),
        "own_work": revision.status == Status.SUBMITTED and why_own_work(revision, request.user),
        # It takes queries, which only the form for approval needs.
        "evidence_authors": partial(evidence_authors, revision),
        "approval_form": ApprovalForm(initial=seen, auto_id="approval_%s"),
        "return_form": ReturnForm(initial=seen, auto_id="return_%s"),
        **_for_control(revision),
        **seen,
        **forms,
    }
    return render(request, "register/revision.html", context, status=status)


def budget(request: SignedInRequest, pk: int) -> HttpResponse:
    """Those who work on budgets see the latest revision; those who only read, the one in force."""
    budget = get_object_or_404(Budget.objects.with_current(), pk=pk)
    return revision_page(request, budget.current[-1 if request.user.may["write"] else 0])


def revision(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    return revision_page(request, find_revision(pk, number))


def progress(request: SignedInRequest, pk: int, number: int) -> HttpResponse:
    jobs = Job.objects.filter(revision__budget=pk, revision__number=number)
    job = next((job for job in jobs if job.is_pending), None)
    if not job:
        return HttpResponseClientRefresh()
    return render(request, "register/progress.html", {"job": job, "progress_url": request.path})


def download(request: SignedInRequest, pk: int, number: int, extension: str) -> HttpResponse:
    revision = find_revision(pk, number)
    if extension == "json":
        text = json.dumps(revision.frozen_document, ensure_ascii=False, indent=2)
    elif extension == "yaml":
        stream = io.StringIO()
        YAML().dump(revision.frozen_document, stream)
        text = stream.getvalue()
    else:
        raise Http404
    headers = {"Content-Disposition": content_disposition_header(True, f"budget-{revision}.{extension}")}
    return HttpResponse(text, content_type=f"application/{extension}; charset=utf-8", headers=headers)
