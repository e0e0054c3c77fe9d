"""What a quality manager decides, and what people say of a revision."""

from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.access.seals import digest_of
from budgets.access.signing_in import check_password
from budgets.catalog.models import Procedure
from budgets.catalog.records.services import changed, require_reason
from budgets.catalog.services import set_capability
from budgets.engine.capability_of_budget import capability_of
from budgets.register.authorship import why_own_work
from budgets.register.jobs import lifecycle
from budgets.register.linking.budgets import rests_on
from budgets.register.models import (
    Acceptance,
    Budget,
    Cause,
    Comment,
    Decision,
    Flag,
    Job,
    Revision,
    Status,
    Withdrawal,
)
from budgets.register.overlap import overlapping
from budgets.register.review.revision_checks import is_below_cmc
from budgets.register.services.particulars import particulars_of
from budgets.register.services.steps import draft_after, expect_stamp, locked, move
from budgets.web.refusals import ForbiddenError, WrongStateError

MEANING = gettext_lazy(
    "I have checked this budget and its warnings, and approve it for stating the uncertainty of results."
)


@audit.change()
def return_for_rework(budget: Budget, comment: str, *, actor: User, seen: str | None = None) -> Revision:
    """The new draft. The returned revision stays as it was submitted."""
    actor.require(Ability.DECIDE)
    revision = locked(budget, Status.SUBMITTED)
    expect_stamp(revision, seen)
    if not comment.strip():
        raise ValidationError({"comment": _("Say what has to be changed.")})
    decision = Decision.objects.create(
        revision=revision, approved=False, by=actor, comment=comment, particulars=particulars_of(revision)
    )
    move(revision, Status.RETURNED, Action.RETURNED, actor, comment, [decision])
    return draft_after(revision, revision.authors.all(), actor)


def content_hash(revision: Revision) -> str:
    """Of the frozen document and its whole result."""
    return digest_of(("document", "result"), (revision.frozen_document, revision.full_result))


def obstacles(revision: Revision) -> list[WrongStateError]:
    """What keeps a submitted revision from coming into force."""
    reasons = []
    if other := overlapping(revision):
        message = _(
            "Its scope overlaps that of %(number)s, “%(title)s”, for the same matrix. Narrow one, or withdraw it."
        )
        reasons.append(WrongStateError(message % {"number": other, "title": other.title}, "scope_overlap"))
    for link in revision.evidence.filter(source__isnull=False).select_related("source"):
        if link.source and revision.budget_id in rests_on(link.source.budget_id):
            message = _("“{name}” itself rests on this budget.").format(name=link.source.title)
            reasons.append(WrongStateError(message, "circular_model"))
    if revision.document.get("cmc") != revision.budget.procedure.cmc:
        message = _("The procedure's CMC has changed since this was submitted. Submit it again.")
        reasons.append(WrongStateError(message, "cmc_changed"))
    return reasons


def approve(budget: Budget, password: str, comment: str = "", *, actor: User, seen: str | None = None) -> Revision:
    actor.require(Ability.DECIDE)

    def submitted() -> Revision:
        revision = locked(budget, Status.SUBMITTED)
        expect_stamp(revision, seen)
        if why := why_own_work(revision, actor):
            raise ForbiddenError(why, "own_work")
        return revision

    with audit.change():
        submitted()
    # Between the two transactions: hashing is slow by design, and a wrong password has to stay counted.
    check_password(actor, password)
    with audit.change():
        revision = submitted()
        if not revision.is_simulated:
            raise WrongStateError(_("Monte Carlo has not given its result yet."), "not_simulated")
        for obstacle in obstacles(revision):
            raise obstacle
        for previous in budget.revisions.filter(status=Status.APPROVED):
            move(previous, Status.SUPERSEDED, Action.SUPERSEDED, actor)
        particulars = particulars_of(revision)
        particulars["approved_by"] = str(actor)
        decision = Decision.objects.create(
            revision=revision,
            approved=True,
            by=actor,
            comment=comment,
            particulars=particulars,
            meaning=str(MEANING),
            warnings=revision.require_full_result()["warnings"],
            content_hash=content_hash(revision),
        )
        move(revision, Status.APPROVED, Action.APPROVED, actor, comment, [decision])
        lifecycle.enqueue(revision, Job.Kind.REPORT)
        changed.send(Revision, record=revision, actor=actor)
    return revision


def _in_force(budget: Budget) -> Revision:
    locked(budget)
    if not (revision := budget.revisions.filter(status=Status.APPROVED).first()):
        raise WrongStateError(_("No revision of this budget is in force."))
    return revision


@audit.change()
def withdraw(budget: Budget, reason: str, *, actor: User) -> Revision:
    """The revision and its report stay readable."""
    actor.require(Ability.DECIDE)
    revision = _in_force(budget)
    require_reason(reason)
    withdrawal = Withdrawal.objects.create(revision=revision, by=actor, reason=reason.strip())
    move(revision, Status.WITHDRAWN, Action.WITHDRAWN, actor, withdrawal.reason, [withdrawal])
    changed.send(Revision, record=revision, actor=actor)
    return revision


@audit.change()
def accept_flag(flag: Flag, reason: str, *, actor: User) -> Acceptance:
    actor.require(Ability.DECIDE)
    require_reason(reason)
    if not Flag.objects.open().filter(pk=flag.pk).exists():
        raise WrongStateError(_("This flag is no longer open."))
    if flag.cause == Cause.CMC_CHANGED and is_below_cmc(flag.revision):
        raise WrongStateError(_("This budget states less than the new CMC. Revise it, or withdraw it."), "below_cmc")
    acceptance = Acceptance.objects.create(flag=flag, by=actor, reason=reason.strip())
    audit.record(
        actor,
        Action.FLAG_ACCEPTED,
        flag.revision,
        after={"flag": flag.reason},
        reason=acceptance.reason,
        also=[acceptance],
    )
    return acceptance


@audit.change()
def take_capability(budget: Budget, reason: str, *, actor: User) -> Procedure:
    """Sets the procedure's CMC from the revision in force, without the calibrated item's own components."""
    actor.require(Ability.DECIDE)
    revision = _in_force(budget)
    with translation.override(settings.LANGUAGE_CODE):
        cmc: dict[str, Any] = {**capability_of(revision.document), "source": f"{revision} · {revision.title}"}
    return set_capability(budget.procedure, cmc, reason, actor=actor)


@audit.change()
def add_comment(revision: Revision, symbol: str, text: str, *, actor: User) -> Comment:
    actor.require(Ability.WRITE)
    if symbol not in [item.get("symbol") for item in revision.document.get("inputs", ())]:
        raise ValidationError({"symbol": _("{symbol} is not an input of this budget.").format(symbol=symbol[:40])})
    comment = Comment.objects.create(revision=revision, symbol=symbol, text=text, by=actor)
    audit.record(actor, Action.COMMENTED, revision, after={symbol: text}, also=[comment])
    return comment
