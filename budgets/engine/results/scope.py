"""A budget's claim over its range. docs/claim.md says what the fields mean."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from budgets.engine.results.stating import RoundedStatement

WayOfApplying = Literal["constant", "relative", "level", "ranges", "model", "recalculate"]


class FormulaFigures(TypedDict):
    """How U follows from a result, before any CMC."""

    apply: WayOfApplying
    # Engine 1.0 gave no k for a part of the range, and no probability at all.
    k: NotRequired[float]
    probability: NotRequired[float]
    printed_probability: NotRequired[float]
    # Under `constant`. `below` and `above` reach from the result to the ends of its interval: not from engine 1.0.
    u: NotRequired[float]
    expanded: NotRequired[float]
    below: NotRequired[float]
    above: NotRequired[float]
    # Under `relative`: the same, as fractions of the result.
    u_relative: NotRequired[float]
    expanded_relative: NotRequired[float]
    below_relative: NotRequired[float]
    above_relative: NotRequired[float]
    # Under `level`: u² = s0² + (s1·x)².
    s0: NotRequired[float]
    s1: NotRequired[float]


class SubrangeResult(FormulaFigures):
    """A part of the range, with its own formula."""

    range: list[float]


class ScopeRow(TypedDict):
    """What a result at one level is given, with the CMC."""

    # The result itself, unless the range is that of an input.
    level: float
    value: float
    u: float
    k: float
    printed_probability: float
    expanded: float
    interval: list[float]
    statement: RoundedStatement | None


class ScopeResult(FormulaFigures):
    """What a budget claims over its range."""

    # Under `ranges`.
    ranges: NotRequired[list[SubrangeResult]]
    # With a CMC: a level at which it is stated in place of U.
    cmc_governs_at: NotRequired[float | None]
    # The keys from here on are always there, except from engine 1.0.
    # The input that changes with the level.
    varies: NotRequired[str | None]
    # The ranges that are covered, where they have ends.
    covers: NotRequired[list[list[float]]]
    # The stretches in which the budget's own U is stated in place of the formula's.
    understated: NotRequired[list[list[float]]]
    # At round levels; where U is least and largest; and at the budget's own value.
    levels: NotRequired[list[ScopeRow]]
    extremes: NotRequired[list[ScopeRow]]
    at_value: NotRequired[ScopeRow | None]
