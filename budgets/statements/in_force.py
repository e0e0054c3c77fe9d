"""The revisions that can answer a batch of results, fetched in a fixed count of queries."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from django.utils import timezone

from budgets.catalog.models import Procedure
from budgets.engine import DocumentError
from budgets.engine.claim import Claim
from budgets.engine.document.evidence import Capability
from budgets.engine.document.validation import validate
from budgets.engine.messages import Message as _
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements.routine import Applied
from budgets.engine.warning_texts import warning_of
from budgets.register.models import Cause, Revision, Status
from budgets.register.overlap import matrix_key
from budgets.register.review.control import out_of_control
from budgets.statements.answers import AnswerSource

# A procedure's code, and a day.
ProcedureDay = tuple[str, datetime.date]


@dataclass(frozen=True)
class InForce:
    """A revision in force, made ready to answer many results."""

    # None where it has no scope.
    applied: Applied | None
    source: AnswerSource
    # By which a result may name it.
    names: set[str]
    warnings: list[ResultWarning]
    # Why today's engine refuses what an earlier one approved.
    fault: DocumentError | None


class _Term(NamedTuple):
    """A revision's days from its approval to its withdrawal. A later approval of its budget also ends it."""

    revision_id: int
    budget_id: int
    since: datetime.date
    until: datetime.date


def _claim(revision: Revision, procedure: Procedure) -> Claim:
    # A CMC that was raised after the approval holds at once.
    if revision.status == Status.APPROVED and procedure.cmc and procedure.cmc != revision.document.get("cmc"):
        capability = validate(Capability, procedure.cmc)
        return Claim(revision.claim.budget, revision.require_claimed_result(), capability)
    return revision.claim


def _prepared(revision: Revision, procedure: Procedure, series_out_of_control: Iterable[str]) -> InForce:
    claim = _claim(revision, procedure)
    source: AnswerSource = {
        "budget": revision.budget_id,
        "revision": revision.number,
        "report_number": str(revision),
        "flags": [{"id": flag.pk, "cause": Cause(flag.cause), "reason": flag.reason} for flag in revision.open_flags],
    }
    return InForce(
        applied=Applied(claim, claim.scope) if claim.scope else None,
        source=source,
        names={str(revision.budget_id), f"{revision.budget_id:04d}", str(revision), matrix_key(revision.title)},
        warnings=[warning_of("qc_out_of_control", name=name) for name in series_out_of_control],
        fault=_no_longer_valid(revision, revision.refusal) if revision.refusal else None,
    )


def _no_longer_valid(revision: Revision, refusal: DocumentError) -> DocumentError:
    problem = refusal.problems[0]
    message = _(
        "The budget {number} no longer calculates, and needs a new revision. {text}",
        number=str(revision),
        text=problem.message,
    )
    return DocumentError.of(problem.code, message, "procedure")


def _day_of(moment: datetime.datetime | None) -> datetime.date:
    return timezone.localdate(moment) if moment else datetime.date.max


def _terms_by_procedure(procedures: Iterable[Procedure]) -> defaultdict[int, list[_Term]]:
    approved = Revision.objects.filter(budget__procedure__in=procedures, decision__approved=True)
    rows = approved.values_list("pk", "budget", "budget__procedure", "decision__at", "withdrawal__at")
    terms = defaultdict(list)
    for revision_id, budget_id, procedure_id, approved_at, withdrawn_at in rows:
        terms[procedure_id].append(_Term(revision_id, budget_id, _day_of(approved_at), _day_of(withdrawn_at)))
    return terms


def _revision_ids_on(day: datetime.date, terms: list[_Term]) -> list[int]:
    latest = {term.budget_id: term for term in terms if term.since <= day}
    return [term.revision_id for term in latest.values() if day < term.until]


def in_force_for(procedure_days: Collection[ProcedureDay]) -> dict[ProcedureDay, list[InForce]]:
    """As things stood at the end of each day. An unknown code is left out."""
    codes = {code for code, _day in procedure_days}
    procedures = {procedure.code: procedure for procedure in Procedure.objects.filter(code__in=codes)}
    terms = _terms_by_procedure(procedures.values())
    revision_ids = {
        (code, day): _revision_ids_on(day, terms[procedures[code].pk])
        for code, day in procedure_days
        if code in procedures
    }
    procedure_of = {pk: procedures[code] for (code, _day), ids in revision_ids.items() for pk in ids}
    revisions = list(
        Revision.objects.filter(pk__in=procedure_of)
        .select_related("simulation")
        .defer("result")
        .prefetch_related("flags__acceptance")
    )
    # QC speaks of now, and so of the revisions that are in force now.
    series_names = out_of_control([revision for revision in revisions if revision.status == Status.APPROVED])
    prepared = {
        revision.pk: _prepared(revision, procedure_of[revision.pk], series_names.get(revision.pk, ()))
        for revision in revisions
    }
    return {procedure_day: [prepared[pk] for pk in ids] for procedure_day, ids in revision_ids.items()}
