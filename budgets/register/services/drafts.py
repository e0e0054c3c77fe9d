"""Writing a budget, as far as its submission."""

import secrets

from django.db.models import Model, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.engine import DocumentError
from budgets.engine.document.budget import DEFAULT_TRIALS, MonteCarlo
from budgets.engine.json_data import JsonDict
from budgets.engine.messages import Message
from budgets.engine.results.budget import BudgetResult
from budgets.engine.warning_texts import TEXTS, undecided
from budgets.register.jobs import lifecycle
from budgets.register.linking import filled, link_field, with_newest_certificates
from budgets.register.models import Budget, EvidenceLink, Job, Revision, Status
from budgets.register.services.steps import (
    calculated,
    draft_after,
    expect,
    expect_stamp,
    locked,
    move,
    store_draft,
)
from budgets.web.refusals import WrongStateError


class UndecidedError(WrongStateError):
    """A warning still waits for a cure or a reason."""


def follow(record: Model, actor: User) -> None:
    """Calculates again each draft that rests on something which has changed. That is no edit, and has no author."""
    if isinstance(record, Procedure):
        uses = Q(budget__procedure=record)
    elif isinstance(record, Revision):
        uses = Q(evidence__source__budget=record.budget_id)
    elif hasattr(EvidenceLink, link_field(record)):
        uses = Q(**{f"evidence__{link_field(record)}": record})
    else:
        return
    for draft in Revision.objects.filter(pk__in=Revision.objects.filter(uses, status=Status.DRAFT).values("pk")):
        content, result = calculated(draft.document, draft.budget, unfinished=True)
        if content.document != draft.document or (result is None) != (draft.result is None):
            before = {"u": draft.result["u"] if draft.result else None}
            after = {"u": result["u"] if result else None}
            audit.record(actor, Action.EVIDENCE_FOLLOWED, draft, before, after, str(record))
            store_draft(draft, content, result)


@audit.change()
def submit(budget: Budget, *, actor: User, seen: str | None = None, is_on_page: bool = False) -> Revision:
    """On a page, each warning that needs a decision must first be cured or accepted."""
    actor.require(Ability.WRITE)
    revision = locked(budget, Status.DRAFT)
    expect_stamp(revision, seen)
    content = filled(revision.document, revision.budget)
    result = content.calculate()
    _refuse_example_figures(result)
    if is_on_page and undecided(result):
        message = _("The draft is not submitted yet. First cure each marked warning, or accept it with a reason.")
        raise UndecidedError(message, "undecided")
    revision.monte_carlo = _job_settings(revision)
    revision.submitted_by = actor
    revision.submitted_at = timezone.now()
    store_draft(revision, content, result)
    move(revision, Status.SUBMITTED, Action.SUBMITTED, actor)
    lifecycle.enqueue(revision, Job.Kind.MONTE_CARLO)
    return revision


@audit.change()
def recall(budget: Budget, *, actor: User, seen: str | None = None) -> Revision:
    """The new draft. The recalled revision stays as it was submitted, and its simulation stops."""
    actor.require(Ability.WRITE)
    revision = locked(budget, Status.SUBMITTED)
    expect_stamp(revision, seen)
    _stop_simulation(revision, actor)
    move(revision, Status.RECALLED, Action.RECALLED, actor)
    return draft_after(revision, revision.authors.all(), actor)


@audit.change()
def revise(budget: Budget, *, actor: User) -> Revision:
    """A new draft, with the newest certificates. An approved revision and its report stay in force."""
    actor.require(Ability.WRITE)
    latest = locked(budget)
    expect(latest, Status.APPROVED, Status.WITHDRAWN)
    return draft_after(latest, [actor], actor, with_newest_certificates(latest.document))


@audit.change()
def cancel_simulation(budget: Budget, *, actor: User) -> None:
    actor.require(Ability.WRITE)
    locked(budget)
    if not sum(_stop_simulation(revision, actor) for revision in budget.revisions.all()):
        raise WrongStateError(_("No simulation of this budget is waiting or running."))


@audit.change()
def retry_jobs(budget: Budget, *, actor: User) -> None:
    actor.require(Ability.WRITE)
    latest = locked(budget)
    failed = Q(revision__in=budget.revisions.all(), state=Job.State.FAILED)
    stopped = Job.objects.select_for_update().filter(failed | Q(revision=latest, state=Job.State.CANCELLED))
    if not stopped:
        raise WrongStateError(_("No job of this budget has failed or been cancelled."))
    for job in stopped:
        audit.record(actor, Action.JOB_RETRIED, job.of_revision, after={"job": job.kind})
        lifecycle.enqueue(job.of_revision, Job.Kind(job.kind))


def _refuse_example_figures(result: BudgetResult) -> None:
    for warning in result["warnings"]:
        if warning["code"] == "example_figures":
            raise DocumentError.of("invalid", Message(TEXTS[warning["code"]].template, **warning["params"]), "inputs")


def _job_settings(revision: Revision) -> JsonDict:
    chosen = {key: value for key, value in (revision.document.get("monte_carlo") or {}).items() if value is not None}
    # A submitted job draws at random, as JCGM 101 does. A count that was chosen for Sobol points may be too small.
    if chosen.pop("sampling", None) == "sobol":
        trials = MonteCarlo(**chosen).trials
        if isinstance(trials, int):
            chosen["trials"] = max(trials, DEFAULT_TRIALS)
    return {"trials": DEFAULT_TRIALS, "seed": secrets.randbelow(2**31), **chosen}


def _stop_simulation(revision: Revision, actor: User) -> bool:
    if was_pending := lifecycle.cancel(revision, Job.Kind.MONTE_CARLO):
        audit.record(actor, Action.JOB_CANCELLED, revision, after={"job": Job.Kind.MONTE_CARLO.value})
    return was_pending
