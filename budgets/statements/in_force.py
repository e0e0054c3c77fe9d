"""The revisions that can answer a batch of results, fetched in a fixed count of queries."""

import datetime
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.utils import timezone

from budgets.catalog.models import Procedure
from budgets.engine import DocumentError
from budgets.engine.claim import Claim
from budgets.engine.document.evidence import Capability
from budgets.engine.document.validation import validate
from budgets.engine.messages import Message as _
from budgets.engine.statements.routine import Applied
from budgets.engine.warning_texts import ResultWarning, warning_of
from budgets.register.models import Revision, Status
from budgets.register.overlap import matrix_key
from budgets.register.review.control import out_of_control

Wanted = tuple[str, datetime.date]


@dataclass(frozen=True)
class InForce:
    # None where it has no scope.
    applied: Applied | None
    # What every answer by it says of it.
    trace: dict[str, Any]
    # By which a result may name it.
    names: set[str]
    warnings: list[ResultWarning]
    # Why today's engine refuses what an earlier one approved.
    fault: DocumentError | None


def _prepared(revision: Revision, procedure: Procedure, warnings: list[ResultWarning]) -> InForce:
    # A CMC that was raised after the approval holds at once.
    is_newer = revision.status == Status.APPROVED and procedure.cmc and procedure.cmc != revision.document.get("cmc")
    newer = [validate(Capability, procedure.cmc)] if is_newer else []
    trace = {
        "budget": revision.budget_id,
        "revision": revision.number,
        "report_number": str(revision),
        "flags": [{"id": own.pk, "cause": own.cause, "reason": own.reason} for own in revision.open_flags],
    }
    names = {str(revision.budget_id), f"{revision.budget_id:04d}", str(revision), matrix_key(revision.title)}
    claim = Claim(revision.claim.budget, revision.claimed_result, *newer) if newer else revision.claim
    applied = Applied(claim, claim.scope) if claim.scope else None
    return InForce(applied, trace, names, warnings, revision.refusal and _no_longer_valid(revision, revision.refusal))


def _no_longer_valid(revision: Revision, refusal: DocumentError) -> DocumentError:
    problem = refusal.problems[0]
    message = _(
        "The budget {number} no longer calculates, and needs a new revision. {text}",
        number=str(revision),
        text=problem.message,
    )
    return DocumentError.of(problem.code, message, "procedure")


def in_force_for(wanted: Collection[Wanted]) -> dict[Wanted, list[InForce]]:
    """By a procedure's code and a day, as things stood at the end of that day. An unknown code is left out."""
    procedures = {own.code: own for own in Procedure.objects.filter(code__in={code for code, _day in wanted})}
    approved = Revision.objects.filter(budget__procedure__in=procedures.values(), decision__approved=True)
    history = defaultdict(list)
    for pk, budget, procedure, *moments in approved.values_list(
        "pk", "budget", "budget__procedure", "decision__at", "withdrawal__at"
    ):
        since, until = (timezone.localdate(own) if own else datetime.date.max for own in moments)
        history[procedure].append((pk, budget, since, until))
    chosen = {}
    for code, day in (own for own in wanted if own[0] in procedures):
        latest = {budget: (pk, until) for pk, budget, since, until in history[procedures[code].pk] if since <= day}
        chosen[code, day] = [pk for pk, until in latest.values() if day < until]
    owners = {pk: procedures[code] for (code, _day), ids in chosen.items() for pk in ids}
    revisions = Revision.objects.filter(pk__in=owners).select_related("simulation").defer("result")
    found = list(revisions.prefetch_related("flags__acceptance"))
    # It speaks of now, and so of the revisions that are in force now.
    troubled = out_of_control([revision for revision in found if revision.status == Status.APPROVED])
    prepared = {
        revision.pk: _prepared(
            revision,
            owners[revision.pk],
            [warning_of("qc_out_of_control", name=name) for name in troubled.get(revision.pk, ())],
        )
        for revision in found
    }
    return {key: [prepared[pk] for pk in ids] for key, ids in chosen.items()}
