"""Starting a budget and saving its draft: the steps that make someone its author."""

from collections.abc import Iterable

from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.engine.json_data import Json
from budgets.register.models import Budget, Fingerprint, Revision, Status
from budgets.register.models.fingerprints import fingerprints_of, is_newly_linked
from budgets.register.services.steps import calculated, expect, expect_stamp, locked, open_draft, store_draft

BLANK_DOCUMENT = {"format": "labuncert/1", "kind": "budget"}


def create_budget(
    procedure: Procedure, document: Json, *, actor: User, unfinished: bool = False, authors: Iterable[User] = ()
) -> Budget:
    """With `unfinished`, a document that cannot be calculated yet is kept all the same. `authors` wrote it before."""
    actor.require(Ability.WRITE)
    budget = Budget(procedure=procedure)
    content, result = calculated(document, budget, unfinished)
    fingerprints = fingerprints_of(content.document)
    with audit.change():
        budget.save()
        draft = open_draft(budget, 1, content, result, [actor], actor)
        # Two people who draft from the same data get the same document, and neither has copied it.
        recognised = [] if is_newly_linked(document) else _writers_of(fingerprints)
        _credit(draft, fingerprints, [*authors, *recognised], actor)
    return budget


def copy_budget(revision: Revision, procedure: Procedure, *, actor: User) -> Budget:
    """A new budget that begins as this revision's document, and keeps its authors."""
    document = {**revision.document, "title": _("%(title)s (copy)") % {"title": revision.title}}
    return create_budget(procedure, document, actor=actor, unfinished=True, authors=revision.authors.all())


def save_draft(
    budget: Budget, document: Json, *, actor: User, seen: str | None = None, unfinished: bool = False
) -> Revision:
    """`seen` is the `stamp` of the draft that the edit began from. Only the editor's saves are `unfinished`."""
    actor.require(Ability.WRITE)
    latest = budget.latest
    expect(latest, Status.DRAFT)
    # Before the lock is taken: a large document takes a while.
    content, result = calculated(document, budget, unfinished)
    fingerprints = fingerprints_of(content.document)
    is_typed = unfinished or is_newly_linked(document)
    brought_in = set() if is_typed else fingerprints - fingerprints_of(latest.document)
    with audit.change():
        draft = locked(budget, Status.DRAFT)
        if content.document != draft.document:
            expect_stamp(draft, seen)
            audit.record(actor, Action.CHANGED, draft, draft.document, content.document)
            draft.version += 1
            draft.changed_at = timezone.now()
            store_draft(draft, content, result)
            draft.authors.add(actor)
            _credit(draft, fingerprints, _writers_of(brought_in), actor)
    return draft


def _writers_of(fingerprints: set[str]) -> list[User]:
    return list(User.objects.filter(pk__in=Fingerprint.objects.filter(digest__in=fingerprints).values("author")))


def _credit(draft: Revision, fingerprints: set[str], earlier_authors: Iterable[User], actor: User) -> None:
    """Adds the authors of what the actor has brought in, and notes who wrote the content that is new here."""
    authors = list(draft.authors.all())
    if carried := [person for person in dict.fromkeys(earlier_authors) if person not in authors]:
        draft.authors.add(*carried)
        audit.record(actor, Action.AUTHORS_CARRIED, draft, after={"authors": ", ".join(map(str, carried))})
    known = Fingerprint.objects.filter(digest__in=fingerprints).values_list("digest", flat=True)
    Fingerprint.objects.bulk_create(
        Fingerprint(digest=digest, author=author)
        for digest in fingerprints - set(known)
        for author in authors + carried
    )
