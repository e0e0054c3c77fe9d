"""A claim as the `scope` of a result, from which pages, lists and reports show it."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import groupby

from budgets.engine.claim.claim import Claim
from budgets.engine.claim.profile import Span, tidy
from budgets.engine.claim.range_checks import Checked, checked_at, checked_spans
from budgets.engine.document.range import Scope
from budgets.engine.errors import DocumentError
from budgets.engine.results.scope import ScopeResult, ScopeRow
from budgets.engine.statements.single import statement_of

_MOST_ROWS = 9
_HALVINGS = 14


def scope_figures(claim: Claim, scope: Scope, checks: list[Checked]) -> ScopeResult:
    by_budget = claim.profile.base.uncertainty
    figures: ScopeResult = {
        "apply": scope.apply,
        "k": by_budget.k,
        "probability": by_budget.probability,
        "printed_probability": by_budget.printed_probability,
    }
    if scope.apply == "ranges":
        figures["ranges"] = [{"range": list(part.span), **part.formula.figures()} for part in claim.parts]
        figures["k"] = max(part["k"] for part in figures["ranges"])
    elif claim.parts:
        figures = {**figures, **claim.parts[0].formula.figures()}
    if claim.budget.cmc:
        figures["cmc_governs_at"] = next((check.level for check in checks if check.stated.is_raised), None)
    # With no input known to vary, only the day's readings can say what U is.
    is_known = claim.parts or claim.profile.varies
    return {
        **figures,
        "varies": claim.profile.varies,
        "covers": [list(span) for span in claim.spans if math.isfinite(span[1] - span[0])],
        "understated": list(_understated(claim, checks)),
        "levels": [_row(claim, check) for check in _at_round_levels(claim)] if is_known else [],
        "extremes": [_row(claim, extreme(checks, key=_size)) for extreme in (min, max) if checks and is_known],
        "at_value": _at_value(claim) if is_known else None,
    }


def _size(check: Checked) -> float:
    return check.stated.expanded


def _row(claim: Claim, check: Checked) -> ScopeRow:
    level, x, stated = check
    return {
        "level": level,
        "value": x,
        "u": stated.u,
        "k": stated.k,
        "printed_probability": stated.printed_probability,
        "expanded": stated.expanded,
        "interval": [x - stated.below, x + stated.above],
        "statement": statement_of(x, stated, claim.budget.rounding),
    }


def _at_value(claim: Claim) -> ScopeRow | None:
    """What a routine result at the budget's own value is given."""
    result = claim.profile.base.result
    level = claim.profile.level_of(result)
    with suppress(DocumentError):
        if claim.covers(level):
            return _row(claim, Checked(level, result["value"], checked_at(claim, level).stated))
    return None


def _at_round_levels(claim: Claim) -> Iterator[Checked]:
    """At the ends of each part, and at round levels between them."""
    levels = {level for span in checked_spans(claim) for level in (*span, *_round_levels(span, len(claim.spans)))}
    for level in sorted(levels):
        with suppress(DocumentError):
            check = checked_at(claim, level)
            if check.stated.expanded:
                yield check


def _round_levels(span: Span, parts: int) -> list[float]:
    low, high = span
    most = max(_MOST_ROWS // parts - 2, 0)
    if not most or low == high:
        return []
    if low > 0 and high > 5 * low:
        powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
        choices = [[float(f"{digit}e{power}") for power in powers for digit in digits] for digits in ("125", "13", "1")]
    else:
        power = math.floor(math.log10(high - low)) - 1
        steps = (digit * 10.0**power for digit in (2, 5, 10, 20, 50))
        choices = [[tidy(step * (math.floor(low / step) + n)) for n in range(52)] for step in steps]
    inside = [sorted({level for level in levels if low < level < high}) for levels in choices]
    return next((levels for levels in inside if len(levels) <= most), inside[-1][:: len(inside[-1]) // most + 1])


def _understated(claim: Claim, checks: list[Checked]) -> Iterator[list[float]]:
    """The stretches of the range in which the budget's own U is stated in place of the formula's."""

    def is_understated(level: float) -> bool:
        return claim.covers(level) and checked_at(claim, level).warns("scope_understates")

    for is_under, run in groupby(range(len(checks)), lambda place: checks[place].warns("scope_understates")):
        if is_under:
            places = list(run)
            beside = max(places[0] - 1, 0), min(places[-1] + 1, len(checks) - 1)
            ends = zip((places[0], places[-1]), beside, strict=True)
            yield [_edge(is_understated, checks[inside].level, checks[outside].level) for inside, outside in ends]


def _edge(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    if inside == outside:
        return inside
    for _halving in range(_HALVINGS):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside if inside == outside else float(f"{inside:.4g}")
