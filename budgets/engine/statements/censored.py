"""A result that is known only to lie beyond a bound, as `<0,05` or `>13`. It has no U, and may have a decision."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from budgets.engine.claim.claim import Placed
from budgets.engine.document.numbers import parse_number
from budgets.engine.document.stating import Conformity
from budgets.engine.errors import DocumentError
from budgets.engine.statements.conformity import decide
from budgets.engine.statements.routine import Applied
from budgets.engine.statements.uncertainty import Uncertainty

_SIGNS = {
    "≤": r"≤|⩽|<=|=<|не более|не больше|не выше",
    "≥": r"≥|⩾|>=|=>|не менее|не меньше|не ниже",
    "<": r"<|＜|менее|меньше|ниже|less than|below",
    ">": r">|＞|более|больше|выше|свыше|св\.|more than|greater than|above",
}
_BOUND = {sign: re.compile(rf"(?:{words})\s*(.+)", re.IGNORECASE) for sign, words in _SIGNS.items()}
_OPPOSITE = {"<": ">", ">": "<", "≤": "≥", "≥": "≤"}
_STEPS = 16
# Past the last digit that a decision compares.
_JUST_BEYOND = 1e-13


class Bound(NamedTuple):
    sign: str
    number: float

    @property
    def direction(self) -> int:
        """Which way the results lie from it."""
        return -1 if self.sign in "<≤" else 1

    def reversed(self) -> "Bound":
        return self._replace(sign=_OPPOSITE[self.sign])


def split_bound(text: str) -> tuple[str, str]:
    """Its sign, and the rest. The sign is empty where it is no bound."""
    found = ((sign, pattern.fullmatch(text.strip())) for sign, pattern in _BOUND.items())
    return next(((sign, match[1]) for sign, match in found if match), ("", text))


def parse_bound(text: str) -> Bound | None:
    sign, rest = split_bound(text)
    return Bound(sign, number) if sign and (number := parse_number(rest)) is not None else None


def decision_beyond(applied: Applied, bound: Bound, unit: str, asked: Conformity) -> str | None:
    """The decision that every result beyond the bound would get, if they all get one. The bound is in `unit`."""
    if not (limits := asked.limits):
        return None
    decisions = {
        decide(x, uncertainty, limits, asked.rule, asked.guard)
        for x in _telling_results(bound, asked)
        for uncertainty in _possible_uncertainties(applied, x, unit)
    }
    return decisions.pop() if len(decisions) == 1 else None


def _telling_results(bound: Bound, asked: Conformity) -> list[float]:
    """At the bound, at each limit beyond it, between them, and as far out as a result can lie."""
    direction, ends = bound.direction, asked.limits.ends if asked.limits else ()
    first = bound.number + direction * _JUST_BEYOND * (abs(bound.number) or 1e-30) * (bound.sign in "<>")
    marks = [first, *(end for end in ends if math.isfinite(end))]
    natural = asked.bounds.ends[direction > 0] if asked.bounds else direction * math.inf
    furthest = direction * max(direction * mark for mark in marks) + direction * 4 * (max(map(abs, marks)) or 1)
    last = furthest if math.isinf(natural) else natural
    steps = [first + (last - first) * step / _STEPS for step in range(1, _STEPS)]
    beyond = (x for x in (*marks, *steps, last) if direction * first <= direction * x <= direction * last)
    return [first, *beyond]


def _possible_uncertainties(applied: Applied, x: float, unit: str) -> Iterator[Uncertainty]:
    """Outside the range U is not known. Nearer to 0 it is taken as no more than at the range's end, and further from
    0 as no more in per cent. So a decision there must hold both with that U and with none."""
    conversion, claim = applied.conversion(unit), applied.claim
    level = x * conversion.factor + conversion.shift
    if claim.profile.is_by_input:
        nearest = claim.placed_at(claim.profile.anchors[0].level)
    else:
        ends = (min(max(level, low), high) for low, high in claim.spans)
        nearest = Placed(covered := min(ends, key=lambda end: abs(end - level)), covered)
    with suppress(DocumentError):
        uncertainty = applied.in_unit(nearest, unit)[1]
        if nearest.x == level:
            yield uncertainty
            return
        is_further = nearest.x and level / nearest.x > 1
        yield uncertainty.times(abs(level / nearest.x) if is_further else 1)
        yield uncertainty.times(0)
        return
    yield from (Uncertainty(0, math.inf, 1, 1, 1, size, size) for size in (0.0, 1e300))
