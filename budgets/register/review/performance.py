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
from budgets.register.models.flags import FlagParams
from budgets.register.review.finding import Finding
from budgets.register.review.relevant_evidence import RelevantEvidence

RECENT = datetime.timedelta(days=365)


class Claimed(NamedTuple):
    """What a revision claims at one level."""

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


def en_with_our_u(revision: Revision, pt_round: Round, relevant: RelevantEvidence) -> float | None:
    """None where the budget covers neither the assigned value nor our result."""
    if not relevant.covers(revision, pt_round.matrix):
        return None
    # Evidence in a unit that does not convert is of something else.
    with suppress(DocumentError):
        unit = pt_round.unit
        claim = claimed(revision, unit, pt_round.assigned) or claimed(revision, unit, pt_round.result)
        if claim:
            facing = claim.below if pt_round.assigned < pt_round.result else claim.above
            u_assigned = pt_round.scores["u_assigned"] or 0
            together = math.hypot(facing, 2 * u_assigned)
            return (pt_round.result - pt_round.assigned) / together if together else None
    return None


def check_rounds(revision: Revision, relevant: RelevantEvidence) -> Iterator[Finding]:
    wanted = Q(date__gte=timezone.localdate() - RECENT)
    # Time does not put a missed round right, so one that has a flag is judged until it is corrected.
    for flag in Flag.objects.open().filter(revision=revision, cause=Cause.ROUND_NOT_BORNE_OUT):
        pk, _colon, _version = flag.key.removeprefix("round-").partition(":")
        wanted |= Q(pk=pk, date__gte=timezone.localdate(flag.raised_at) - RECENT)
    # A round that the budget was made from is in its U already.
    for pt_round in revision.budget.procedure.rounds.in_use().filter(wanted).exclude(uses__revision=revision):
        en = en_with_our_u(revision, pt_round, relevant) or 0
        if abs(en) > 1 + 1e-9:
            key = f"round-{pt_round.pk}:{pt_round.version}"
            params: FlagParams = {"name": str(pt_round), "en": en}
            yield Finding(Cause.ROUND_NOT_BORNE_OUT, key, pt_round.get_absolute_url(), params)
