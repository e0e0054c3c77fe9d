"""Whose work a revision is: who wrote it, and who entered and corrected the evidence under it."""

import datetime
from collections.abc import Iterator
from typing import Literal, NamedTuple

from django.db.models import Count, Max, Min, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.access.models import AuditEntry, User
from budgets.evidence.models import Series, Study
from budgets.evidence.models.corrections import changed_results, corrections_of, date_before
from budgets.register.models import EvidenceLink, EvidenceRecord, Revision
from budgets.register.models.particulars import EvidenceAuthor
from budgets.register.periods import Periods

# A correction to these changes no figure of a budget.
_DESCRIPTIONS = {"title", "name", "notes", "operator", "lot", "provider", "number", "issuer"}
_CIRCUMSTANCES = {"material", "matrix", "level", "instrument", "started_on", "ended_on"}
_NEVER = datetime.datetime.min.replace(tzinfo=datetime.UTC)


class Contribution(NamedTuple):
    person: User
    deed: Literal["entered", "corrected"]
    # The evidence's.
    name: str
    # Whether it makes the revision this person's own work.
    is_authorship: bool


def is_own_work(revision: Revision, user: User) -> bool:
    return bool(why_own_work(revision, user))


def why_own_work(revision: Revision, user: User) -> str:
    """What keeps this person from approving it; empty where nothing does."""
    if user.pk == revision.submitted_by_id or revision.authors.filter(pk=user.pk).exists():
        return _(
            "You wrote or submitted this revision, or wrote what it was copied from, "
            "so another manager must approve it."
        )
    names = [part.name for part in _contributions_to(revision) if part.person == user and part.is_authorship]
    message = _("You entered or corrected evidence under it (%(names)s), so another manager must approve it.")
    return message % {"names": "; ".join(dict.fromkeys(names))} if names else ""


def evidence_authors(revision: Revision) -> list[EvidenceAuthor]:
    authors: dict[User, EvidenceAuthor] = {}
    for person, deed, name, _is_authorship in _contributions_to(revision):
        author = authors.setdefault(person, {"person": str(person), "entered": [], "corrected": []})
        if name not in author[deed]:
            author[deed].append(name)
    return list(authors.values())


def _contributions_to(revision: Revision) -> list[Contribution]:
    """Up to its submission: what was done later is not in it."""
    if revision.result is None:
        return []
    links = revision.evidence.filter(source=None).order_by("pk")
    contributions: list[Contribution] = []
    for link in links.select_related("study", "series", "round", "certificate__item"):
        if link.series:
            contributions += _to_results(revision, link.series)
        contributions += _to_record(revision, link)
    return contributions


def _approved_until(revision: Revision, record: EvidenceRecord) -> datetime.datetime:
    """What was done to a record before this has passed an approval already, and needs no second one."""
    uses = record.uses.filter(revision__decision__approved=True).exclude(revision=revision)
    if isinstance(record, Series):
        # Another budget may use another period.
        uses = uses.filter(revision__budget=revision.budget_id)
    return uses.aggregate(last=Max("revision__submitted_at"))["last"] or _NEVER


def _changes_figures(entry: AuditEntry) -> bool:
    return entry.action == "retired" or not entry.changes.keys() <= _DESCRIPTIONS | _CIRCUMSTANCES


def _to_record(revision: Revision, link: EvidenceLink) -> Iterator[Contribution]:
    """A study is part of the evaluation. A certificate or a round is copied from a paper that others issued."""
    record = link.evidence_record
    approved = _approved_until(revision, record)
    is_study = isinstance(record, Study)
    # As a component names it: the name of a study's kind would be in one language.
    name = ", ".join(filter(None, (f"№ {record.pk}", record.title))) if isinstance(record, Study) else str(record)
    if not link.series:
        yield Contribution(record.created_by, "entered", name, is_study and record.created_at > approved)
    for entry in filter(_changes_figures, corrections_of(record)[: link.version - 1]):
        first_use = record.uses.aggregate(first=Min("revision__created_at"))["first"]
        is_own_slip = not is_study and entry.actor == record.created_by and entry.at < first_use
        yield Contribution(entry.actor or record.created_by, "corrected", name, entry.at > approved and not is_own_slip)


def _to_results(revision: Revision, series: Series) -> Iterator[Contribution]:
    """Routine results make a series someone's own where most of them are theirs, or they altered those of others."""
    periods = Periods(revision, series.pk)
    approved = _approved_until(revision, series)
    submitted = revision.submitted_at or timezone.now()
    in_period = Q(*(Q(date__range=ends) for ends in periods.ends), _connector=Q.OR)
    used = series.results.filter(in_period, created_at__lte=submitted).order_by("created_by").values("created_by")
    counts = list(used.annotate(entered=Count("pk"), new=Count("pk", filter=Q(created_at__gt=approved))))
    total = sum(row["entered"] for row in counts)
    people = User.objects.in_bulk([row["created_by"] for row in counts])
    for row in counts:
        name = f"{series} ({row['entered']}/{total})"
        yield Contribution(people[row["created_by"]], "entered", name, 2 * row["new"] > total)
    for result, entries in changed_results(series):
        for place, entry in enumerate(entries):
            # Moving a result out of the period is a way of leaving it out.
            days = (date_before(result, entries[place:]), date_before(result, entries[place + 1 :]))
            if (
                entry.actor
                and entry.at <= submitted
                and _changes_figures(entry)
                and any(day in periods for day in days)
            ):
                is_own_slip = entry.action == "corrected" and entry.actor_id == result.created_by_id
                yield Contribution(entry.actor, "corrected", str(series), entry.at > approved and not is_own_slip)
