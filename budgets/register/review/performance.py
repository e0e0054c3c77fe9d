"""What a revision claims at the level of some evidence, and whether proficiency rounds bear it out."""

import datetime
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from django.db.models import Q
from django.utils import timezone

from budgets.engine import DocumentError
from budgets.engine.units.between import Conversion
from budgets.evidence.models import Round
from budgets.register.models import Cause, Flag, Revision
from budgets.register.review.finding import Finding
from budgets.register.review.relevant_evidence import Bearing

RECENT = datetime.timedelta(days=365)


class Claimed(NamedTuple):
    u: float
    # The distances from a result to the ends of its interval.
    below: float
    above: float


def claimed(revision: Revision, unit: str, level: float) -> Claimed | None:
    """The level and the answer are in the evidence's unit."""
    conversion = Conversion.between(unit, revision.unit)
    # Binary noise must not put a level that lies on an end of the range outside it.
    claim = revision.claim.at(float(f"{conversion.forward(level):.15g}"))
    return Claimed(*(size / conversion.factor for size in (claim.u, claim.below, claim.above))) if claim else None


def en_with_our_u(revision: Revision, entered: Round, bearing: Bearing) -> float | None:
    """None where the budget covers neither the assigned value nor our result."""
    if not bearing.covers(revision, entered.matrix):
        return None
    # Evidence in a unit that does not convert is of something else.
    with suppress(DocumentError):
        if claim := claimed(revision, entered.unit, entered.assigned) or claimed(
            revision, entered.unit, entered.result
        ):
            facing = claim.below if entered.assigned < entered.result else claim.above
            together = math.hypot(facing, 2 * (entered.scores["u_assigned"] or 0))
            return (entered.result - entered.assigned) / together if together else None
    return None


def of_rounds(revision: Revision, bearing: Bearing) -> Iterator[Finding]:
    wanted = Q(date__gte=timezone.localdate() - RECENT)
    # Time does not put a missed round right, so one that has a flag is judged until it is corrected.
    for flag in Flag.objects.open().filter(revision=revision, cause=Cause.ROUND_NOT_BORNE_OUT):
        pk, _colon, _version = flag.key.removeprefix("round-").partition(":")
        wanted |= Q(pk=pk, date__gte=timezone.localdate(flag.raised_at) - RECENT)
    # A round that the budget was made from is in its U already.
    for entered in revision.budget.procedure.rounds.in_use().filter(wanted).exclude(uses__revision=revision):
        if abs(en := en_with_our_u(revision, entered, bearing) or 0) > 1 + 1e-9:
            key, params = f"round-{entered.pk}:{entered.version}", {"name": str(entered), "en": en}
            yield Finding(Cause.ROUND_NOT_BORNE_OUT, key, entered.get_absolute_url(), params)
