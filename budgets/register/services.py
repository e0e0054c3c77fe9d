"""Every change of a budget's state. Each locks the budget, checks role and state, and writes its audit entry."""

import secrets
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import Laboratory, User
from budgets.access.roles import Ability, ForbiddenError, WrongStateError
from budgets.catalog.models import PROCEDURE_FIELDS, Procedure
from budgets.catalog.records.models import Record
from budgets.engine import ENGINE_VERSION, DocumentError
from budgets.engine.document.budget import DEFAULT_TRIALS, MonteCarlo
from budgets.register import jobs
from budgets.register.linking import Filled, filled, link_field
from budgets.register.models import Budget, Decision, EvidenceLink, Job, Revision, Status

BLANK_DOCUMENT = {"format": "labuncert/1", "kind": "budget"}
_LABORATORY_FIELDS = ("name", "accreditation_number", "address", "uncertainty_procedure", "closing_sentence", "is_demo")


def create_budget(procedure: Procedure, document: Any, *, actor: User, unfinished: bool = False) -> Budget:
    """With `unfinished`, a document that cannot be calculated yet is kept all the same."""
    actor.require(Ability.WRITE)
    content, result = _calculate(document, unfinished)
    with transaction.atomic():
        budget = Budget.objects.create(procedure=procedure)
        _open_draft(budget, 1, content, result, [actor], actor)
    return budget


def save_draft(
    budget: Budget, document: Any, *, actor: User, seen: str | None = None, unfinished: bool = False
) -> Revision:
    """`seen` is the `stamp` of the draft that the edit began from."""
    actor.require(Ability.WRITE)
    _expect(budget.latest, Status.DRAFT)
    # Before the lock is taken: a large document takes a while.
    content, result = _calculate(document, unfinished)
    with transaction.atomic():
        draft = _locked(budget, Status.DRAFT)
        if content.document != draft.document:
            _expect_stamp(draft, seen)
            audit.record(actor, Action.CHANGED, draft, draft.document, content.document)
            draft.version += 1
            draft.changed_at = timezone.now()
            _store(draft, content, result)
            draft.authors.add(actor)
    return draft


def follow_evidence(record: Record, actor: User, **_signal: Any) -> None:
    """Calculates again each draft that uses a record which has changed. That is no edit, and has no author."""
    if not hasattr(EvidenceLink, name := link_field(record)):
        return
    drafts = Revision.objects.filter(status=Status.DRAFT, **{f"evidence__{name}": record})
    for budget in Budget.objects.filter(revisions__in=drafts):
        if (draft := _locked(budget)).status != Status.DRAFT:
            continue
        content, result = _calculate(draft.document, unfinished=True)
        before, after = ({"u": own["u"] if own else None} for own in (draft.result, result))
        if content.document != draft.document:
            audit.record(actor, Action.EVIDENCE_FOLLOWED, draft, before, after, str(record))
            _store(draft, content, result)


@transaction.atomic
def submit(budget: Budget, *, actor: User, seen: str | None = None) -> Revision:
    actor.require(Ability.WRITE)
    revision = _locked(budget, Status.DRAFT)
    _expect_stamp(revision, seen)
    content, result = _calculate(revision.document, unfinished=False)
    revision.monte_carlo = _job_settings(revision.document)
    revision.submitted_by, revision.submitted_at = actor, timezone.now()
    _store(revision, content, result)
    _move(revision, Status.SUBMITTED, Action.SUBMITTED, actor)
    jobs.enqueue(revision, Job.Kind.MONTE_CARLO)
    return revision


@transaction.atomic
def return_for_rework(budget: Budget, comment: str, *, actor: User, seen: str | None = None) -> Revision:
    """The new draft. The returned revision stays as it was submitted."""
    actor.require(Ability.DECIDE)
    revision = _locked(budget, Status.SUBMITTED)
    _expect_stamp(revision, seen)
    if not comment.strip():
        raise ValidationError({"comment": _("Say what has to be changed.")})
    Decision.objects.create(
        revision=revision, approved=False, by=actor, comment=comment, particulars=particulars_of(revision)
    )
    _move(revision, Status.RETURNED, Action.RETURNED, actor, comment)
    return _draft_after(revision, revision.authors.all(), actor)


@transaction.atomic
def recall(budget: Budget, *, actor: User, seen: str | None = None) -> Revision:
    """The new draft. The recalled revision stays as it was submitted, and its simulation stops."""
    actor.require(Ability.WRITE)
    revision = _locked(budget, Status.SUBMITTED)
    _expect_stamp(revision, seen)
    _stop_simulation(revision, actor)
    _move(revision, Status.RECALLED, Action.RECALLED, actor)
    return _draft_after(revision, revision.authors.all(), actor)


def approve(budget: Budget, password: str, comment: str = "", *, actor: User, seen: str | None = None) -> Revision:
    actor.require(Ability.DECIDE)
    # Before the lock is taken: hashing is slow by design.
    password_is_right = actor.check_password(password)
    with transaction.atomic():
        revision = _locked(budget, Status.SUBMITTED)
        _expect_stamp(revision, seen)
        if revision.is_own_work_of(actor):
            raise ForbiddenError(
                _("You wrote or submitted this revision, so another manager must approve it."), "own_work"
            )
        if not password_is_right:
            raise ForbiddenError(_("The password is wrong."), "wrong_password")
        if not revision.is_simulated:
            raise WrongStateError(_("Monte Carlo has not given its result yet."), "not_simulated")
        for previous in budget.revisions.filter(status=Status.APPROVED):
            _move(previous, Status.SUPERSEDED, Action.SUPERSEDED, actor)
        particulars = {**particulars_of(revision), "approved_by": str(actor)}
        Decision.objects.create(revision=revision, approved=True, by=actor, comment=comment, particulars=particulars)
        _move(revision, Status.APPROVED, Action.APPROVED, actor, comment)
        jobs.enqueue(revision, Job.Kind.REPORT)
    return revision


@transaction.atomic
def revise(budget: Budget, *, actor: User) -> Revision:
    """A new draft. The approved revision and its report stay in force."""
    actor.require(Ability.WRITE)
    return _draft_after(_locked(budget, Status.APPROVED), [actor], actor)


@transaction.atomic
def use_monte_carlo(budget: Budget, *, actor: User, seen: str | None = None) -> Revision:
    """A draft under the rule `monte_carlo`. A submitted revision is recalled first, and an approved one revised."""
    actor.require(Ability.WRITE)
    latest = _locked(budget)
    _expect_stamp(latest, seen)
    if latest.status != Status.DRAFT:
        latest = (recall if latest.status == Status.SUBMITTED else revise)(budget, actor=actor)
    coverage = {key: value for key, value in (latest.document.get("coverage") or {}).items() if key != "k"}
    document = {**latest.document, "coverage": {**coverage, "rule": "monte_carlo"}}
    return save_draft(Budget.objects.get(pk=budget.pk), document, actor=actor, unfinished=True)


@transaction.atomic
def cancel_simulation(budget: Budget, *, actor: User) -> None:
    actor.require(Ability.WRITE)
    _locked(budget)
    if not sum(_stop_simulation(revision, actor) for revision in budget.revisions.all()):
        raise WrongStateError(_("No simulation of this budget is waiting or running."))


@transaction.atomic
def retry_jobs(budget: Budget, *, actor: User) -> None:
    actor.require(Ability.WRITE)
    latest = _locked(budget)
    failed = Q(revision__in=budget.revisions.all(), state=Job.State.FAILED)
    if not (stopped := Job.objects.select_for_update().filter(failed | Q(revision=latest, state=Job.State.CANCELLED))):
        raise WrongStateError(_("No job of this budget has failed or been cancelled."))
    for job in stopped:
        audit.record(actor, Action.JOB_RETRIED, job.revision, after={"job": job.kind})
        jobs.enqueue(job.revision, Job.Kind(job.kind))


def stamp(revision: Revision) -> str:
    """Names the very content that someone has before them."""
    return f"{revision.number}.{revision.version}"


def particulars_of(revision: Revision) -> dict[str, Any]:
    """What a report says around the calculation, as it stands now."""
    people = [*revision.authors.all(), *filter(None, [revision.submitted_by])]
    return {
        "laboratory": audit.snapshot(Laboratory.current(), _LABORATORY_FIELDS),
        "procedure": audit.snapshot(Procedure.objects.get(budgets=revision.budget_id), PROCEDURE_FIELDS),
        "prepared_by": [str(person) for person in dict.fromkeys(people)],
    }


def _calculate(document: Any, unfinished: bool) -> tuple[Filled, dict[str, Any] | None]:
    content = filled(document)
    try:
        return content, content.calculate()
    except DocumentError:
        if not unfinished:
            raise
    return content, None


def _store(draft: Revision, content: Filled, result: Any) -> None:
    draft.document, draft.result, draft.engine_version = content.document, result, ENGINE_VERSION
    draft.save()
    content.link(draft)


def _job_settings(document: Any) -> dict[str, Any]:
    asked = {key: value for key, value in (document.get("monte_carlo") or {}).items() if value is not None}
    # A submitted job draws at random, as JCGM 101 does. A count that was chosen for Sobol points may be too small.
    if asked.pop("sampling", None) == "sobol" and isinstance(trials := MonteCarlo(**asked).trials, int):
        asked["trials"] = max(trials, DEFAULT_TRIALS)
    return {"trials": DEFAULT_TRIALS, "seed": secrets.randbelow(2**31), **asked}


def _stop_simulation(revision: Revision, actor: User) -> bool:
    if was_pending := jobs.cancel(revision, Job.Kind.MONTE_CARLO):
        audit.record(actor, Action.JOB_CANCELLED, revision, after={"job": Job.Kind.MONTE_CARLO.value})
    return was_pending


def _locked(budget: Budget, status: Status | None = None) -> Revision:
    Budget.objects.select_for_update().get(pk=budget.pk)
    revision = budget.revisions.latest("number")
    if status:
        _expect(revision, status)
    return revision


def _expect(revision: Revision, status: Status) -> None:
    if revision.status != status:
        message = _("Revision %(number)s has the status “%(status)s”, and this needs “%(needed)s”.")
        shown = {"number": revision.number, "status": Status(revision.status).label, "needed": status.label}
        raise WrongStateError(message % shown)


def _expect_stamp(revision: Revision, seen: str | None) -> None:
    if seen is not None and seen != stamp(revision):
        raise WrongStateError(_("Someone has changed this budget since you opened it."), "changed_meanwhile")


def _move(revision: Revision, status: Status, action: Action, actor: User, reason: str = "") -> None:
    audit.record(actor, action, revision, {"status": revision.status}, {"status": status.value}, reason)
    revision.status = status
    revision.save(update_fields=["status"])


def _draft_after(revision: Revision, authors: Iterable[User], actor: User) -> Revision:
    content, result = _calculate(revision.document, unfinished=True)
    return _open_draft(revision.budget, revision.number + 1, content, result, authors, actor)


def _open_draft(
    budget: Budget, number: int, content: Filled, result: Any, authors: Iterable[User], actor: User
) -> Revision:
    _store(draft := Revision(budget=budget, number=number), content, result)
    draft.authors.set(authors)
    audit.record(actor, Action.CREATED, draft, after=content.document if number == 1 else {"copy_of": number - 1})
    return draft
