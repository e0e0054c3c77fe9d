"""The steps that changes of a budget's state share."""

from collections.abc import Iterable, Sequence

from django.db.models import Model
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import User
from budgets.engine import ENGINE_VERSION, DocumentError
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.results.budget import BudgetResult
from budgets.register.linking import Filled, filled
from budgets.register.models import Budget, Names, Revision, Status, names_of
from budgets.web.refusals import WrongStateError


def stamp(revision: Revision) -> str:
    """Names the very content that someone has before them."""
    return f"{revision.number}.{revision.version}"


def calculated(document: Json, budget: Budget, unfinished: bool) -> tuple[Filled, BudgetResult | None]:
    content = filled(document, budget)
    try:
        return content, content.calculate()
    except DocumentError:
        if not unfinished:
            raise
    return content, None


def store_draft(draft: Revision, content: Filled, result: BudgetResult | None) -> None:
    draft.document = content.document
    draft.result = result
    draft.engine_version = ENGINE_VERSION
    draft.save()
    Names.objects.update_or_create({"text": names_of(draft.document)}, revision=draft)
    content.link(draft)


def locked(budget: Budget, status: Status | None = None) -> Revision:
    Budget.objects.select_for_update().get(pk=budget.pk)
    revision = budget.revisions.latest("number")
    if status:
        expect(revision, status)
    return revision


def expect(revision: Revision, status: Status, *others: Status) -> None:
    if revision.status not in (status, *others):
        message = _("Revision %(number)s has the status “%(status)s”, and this needs “%(needed)s”.")
        params = {"number": revision.number, "status": Status(revision.status).label, "needed": status.label}
        raise WrongStateError(message % params)


def expect_stamp(revision: Revision, seen: str | None) -> None:
    if seen is not None and seen != stamp(revision):
        raise WrongStateError(_("Someone has changed this budget since you opened it."), "changed_meanwhile")


def move(
    revision: Revision, status: Status, action: Action, actor: User, reason: str = "", also: Sequence[Model] = ()
) -> None:
    audit.note_if_altered(revision)
    before = revision.status
    revision.status = status
    revision.save(update_fields=["status"])
    if status in (Status.RETURNED, Status.RECALLED, Status.SUPERSEDED):
        Names.objects.filter(revision=revision).delete()
    audit.record(actor, action, revision, {"status": before}, {"status": status.value}, reason, also)


def draft_after(revision: Revision, authors: Iterable[User], actor: User, document: JsonDict | None = None) -> Revision:
    content, result = calculated(document or revision.document, revision.budget, unfinished=True)
    return open_draft(revision.budget, revision.number + 1, content, result, authors, actor)


def open_draft(
    budget: Budget, number: int, content: Filled, result: BudgetResult | None, authors: Iterable[User], actor: User
) -> Revision:
    draft = Revision(budget=budget, number=number)
    store_draft(draft, content, result)
    draft.authors.set(authors)
    if number == 1:
        audit.record(actor, Action.CREATED, draft, after=content.document, also=[budget])
    else:
        audit.record(actor, Action.CREATED, draft, after={"copy_of": number - 1})
    return draft
