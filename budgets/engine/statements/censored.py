"""A result that is known only to lie beyond a bound, as `<0,05` or `>13`. It has no U, and may have a decision."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from budgets.engine.document.numbers import parse_number
from budgets.engine.document.stating import Conformity
from budgets.engine.errors import DocumentError
from budgets.engine.results.stating import ConformityDecision
from budgets.engine.statements.conformity import decide
from budgets.engine.statements.routine import Applied
from budgets.engine.statements.uncertainty import Uncertainty

BoundSign = Literal["<", "≤", ">", "≥"]

_SIGNS: dict[BoundSign, str] = {
    "≤": r"≤|⩽|<=|=<|не более|не больше|не выше",
    "≥": r"≥|⩾|>=|=>|не менее|не меньше|не ниже",
    "<": r"<|＜|менее|меньше|ниже|less than|below",
    ">": r">|＞|более|больше|выше|свыше|св\.|more than|greater than|above",
}
_BOUND = {sign: re.compile(rf"(?:{words})\s*(.+)", re.IGNORECASE) for sign, words in _SIGNS.items()}
_OPPOSITE: dict[BoundSign, BoundSign] = {"<": ">", ">": "<", "≤": "≥", "≥": "≤"}
_STEPS = 8
_NO_UNCERTAINTY = Uncertainty(0, math.inf, 1, 1, 1, 0, 0)
# Past the last digit that a decision compares.
_JUST_BEYOND = 1e-13


class Bound(NamedTuple):
    sign: BoundSign
    number: float

    @property
    def direction(self) -> int:
        """Which way the results lie from it."""
        return -1 if self.sign in "<≤" else 1

    def reversed(self) -> "Bound":
        return self._replace(sign=_OPPOSITE[self.sign])


def split_bound(text: str) -> tuple[BoundSign | Literal[""], str]:
    """Its sign, and the rest. The sign is empty where it is no bound."""
    for sign, pattern in _BOUND.items():
        if match := pattern.fullmatch(text.strip()):
            return sign, match[1]
    return "", text


def parse_bound(text: str) -> Bound | None:
    sign, rest = split_bound(text)
    number = parse_number(rest) if sign else None
    return Bound(sign, number) if sign and number is not None else None


def decision_beyond(
    budgets: Sequence[Applied], bound: Bound, unit: str, criteria: Conformity
) -> ConformityDecision | None:
    """The decision that every result beyond the bound would get from these budgets, if they all get one.

    The bound and the limits are in `unit`.
    """
    if not (limits := criteria.limits):
        return None
    results = _telling_results(bound, criteria)
    if criteria.rule == "simple" or not criteria.guard:
        cases = [(x, _NO_UNCERTAINTY) for x in results]
    else:
        cases = [(x, uncertainty) for x in results for uncertainty in _possible_uncertainties(budgets, x, unit)]
        low, high = min(results), max(results)
        cases += [case for applied in budgets for case in _furthest_reaching(applied, low, high, unit, criteria.guard)]
    decisions = {decide(x, uncertainty, limits, criteria.rule, criteria.guard) for x, uncertainty in cases}
    return decisions.pop() if len(decisions) == 1 else None


def _telling_results(bound: Bound, criteria: Conformity) -> list[float]:
    """At the bound, at each limit beyond it, between them, and as far out as a result can lie."""
    direction = bound.direction
    ends = criteria.limits.ends if criteria.limits else ()
    first = bound.number
    if bound.sign in "<>":
        first += direction * _JUST_BEYOND * (abs(bound.number) or 1e-30)
    marks = [first, *(end for end in ends if math.isfinite(end))]
    lower, upper = criteria.bounds.ends if criteria.bounds else (-math.inf, math.inf)
    natural = upper if direction > 0 else lower
    furthest = direction * max(direction * mark for mark in marks) + direction * 4 * (max(map(abs, marks)) or 1)
    last = furthest if math.isinf(natural) else natural
    steps = [first + (last - first) * step / _STEPS for step in range(1, _STEPS)]
    beyond = (x for x in (*marks, *steps, last) if direction * first <= direction * x <= direction * last)
    return [first, *beyond]


def _furthest_reaching(
    applied: Applied, low: float, high: float, unit: str, guard: float
) -> list[tuple[float, Uncertainty]]:
    """U need not grow with the level. These are the results between the ends whose guard bands reach furthest."""
    cases = [(x, uncertainty) for x, uncertainty in applied.across_range(unit) if low <= x <= high]
    if not cases:
        return []
    ends = [(x - guard * uncertainty.below, x + guard * uncertainty.above) for x, uncertainty in cases]
    places = {
        extreme(range(len(cases)), key=lambda place: ends[place][side]) for extreme in (min, max) for side in (0, 1)
    }
    return [cases[place] for place in places]


def _possible_uncertainties(budgets: Sequence[Applied], x: float, unit: str) -> list[Uncertainty]:
    """Outside the ranges U is not known. Nearer to 0 it is taken as no more than at the nearest end, and further from
    0 as no more in per cent. So a decision there must hold both with that U and with none."""
    cases = []
    for applied in (applied for applied in budgets if applied.claim.spans):
        with suppress(DocumentError):
            cases.append(_nearest_covered(applied, x, unit))
    if not cases:
        return [_NO_UNCERTAINTY, _NO_UNCERTAINTY._replace(below=1e300, above=1e300)]
    nearest, uncertainty = min(cases, key=lambda case: abs(case[0] - x))
    if math.isclose(nearest, x, rel_tol=1e-12):
        return [uncertainty]
    return [uncertainty.times(max(x / nearest, 1) if nearest else 1), _NO_UNCERTAINTY]


def _nearest_covered(applied: Applied, x: float, unit: str) -> tuple[float, Uncertainty]:
    claim, conversion = applied.claim, applied.conversion(unit)
    level = claim.level_for(conversion.forward(x))
    ends = (min(max(level, low), high) for low, high in claim.spans)
    return applied.in_unit(claim.placed_at(min(ends, key=lambda end: abs(end - level))), unit)
