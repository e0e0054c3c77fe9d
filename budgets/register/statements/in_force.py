"""The revisions that can answer a batch of results, fetched in a fixed count of queries."""

import datetime
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.utils import timezone

from budgets.catalog.models import Procedure
from budgets.engine.document.evidence import Capability
from budgets.engine.document.validation import parse_budget, validate
from budgets.engine.statements.routine import Applied
from budgets.register.models import Revision, Status

Wanted = tuple[str, datetime.date]


@dataclass(frozen=True)
class InForce:
    # None where it has no scope.
    applied: Applied | None
    # What every answer by it says of it.
    trace: dict[str, Any]


def _prepared(revision: Revision, procedure: Procedure) -> InForce:
    budget = parse_budget(revision.document)
    # A CMC that was raised after the approval holds at once.
    is_newer = revision.status == Status.APPROVED and procedure.cmc and procedure.cmc != revision.document.get("cmc")
    newer = [validate(Capability, procedure.cmc)] if is_newer else []
    trace = {
        "budget": revision.budget_id,
        "revision": revision.number,
        "report_number": str(revision),
        "flags": [{"id": own.pk, "cause": own.cause, "reason": own.reason} for own in revision.open_flags],
    }
    return InForce(Applied(budget, budget.scope, revision.full_result, *newer) if budget.scope else None, trace)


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
    prepared = {own.pk: _prepared(own, owners[own.pk]) for own in revisions.prefetch_related("flags__acceptance")}
    return {key: [prepared[pk] for pk in ids] for key, ids in chosen.items()}
