"""Settling a draft's warnings: each is cured, or accepted with a reason."""

import copy
from collections.abc import Mapping

from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.catalog.records.services import require_reason
from budgets.display.notices import Notice, notices_of, simulation_cure
from budgets.engine import DocumentError
from budgets.engine.document.validation import parse_budget
from budgets.engine.json_data import Json
from budgets.register.models import Budget, Revision, Status
from budgets.register.services.drafts import recall, revise
from budgets.register.services.steps import expect_stamp, locked
from budgets.register.services.writing import save_draft
from budgets.web.refusals import WrongStateError


def _notice(revision: Revision, code: str) -> Notice:
    result = revision.claimed_result
    notices = notices_of(parse_budget(revision.document), result) if result else []
    for notice in notices:
        if notice.code == code:
            return notice
    raise WrongStateError(_("This budget no longer has that warning."))


def _changed(budget: Budget, changes: Mapping[str, Json], actor: User) -> Revision:
    """A submitted revision is recalled first, and an approved one revised."""
    latest = locked(budget)
    if latest.status == Status.SUBMITTED:
        latest = recall(budget, actor=actor)
    elif latest.status != Status.DRAFT:
        latest = revise(budget, actor=actor)
    document = copy.deepcopy(latest.document)
    for path, value in changes.items():
        section, key = path.split(".")
        keys = (document.get(section) or {}) | {key: value}
        document[section] = {name: kept for name, kept in keys.items() if kept is not None}
    return save_draft(Budget.objects.get(pk=budget.pk), document, actor=actor, unfinished=True)


@audit.change()
def cure_warning(budget: Budget, code: str, *, actor: User, seen: str | None = None) -> Revision:
    actor.require(Ability.WRITE)
    latest = locked(budget)
    expect_stamp(latest, seen)
    if not (cure := _notice(latest, code).cure):
        raise WrongStateError(_("This budget no longer has that warning."))
    return _changed(budget, cure.changes, actor)


@audit.change()
def use_monte_carlo(budget: Budget, *, actor: User, seen: str | None = None) -> Revision:
    """A draft under the rule `monte_carlo`."""
    actor.require(Ability.WRITE)
    latest = locked(budget)
    expect_stamp(latest, seen)
    try:
        changes = simulation_cure(parse_budget(latest.document)).changes
    except DocumentError:
        changes = {"coverage.rule": "monte_carlo", "coverage.k": None}
    return _changed(budget, changes, actor)


@audit.change()
def accept_warning(budget: Budget, code: str, reason: str, *, actor: User, seen: str | None = None) -> Revision:
    actor.require(Ability.WRITE)
    draft = locked(budget, Status.DRAFT)
    expect_stamp(draft, seen)
    require_reason(reason)
    if not _notice(draft, code).can_be_accepted:
        raise WrongStateError(_("This budget no longer has that warning."))
    accepted = [*(draft.document.get("accepted") or ()), {"code": code, "reason": reason.strip()}]
    return save_draft(budget, {**draft.document, "accepted": accepted}, actor=actor)
