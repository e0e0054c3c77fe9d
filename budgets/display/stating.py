"""A result in words: its statement, its coverage factor and the reason for that factor."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.engine.propagation.coverage import printed_probability, whole_dof
from budgets.engine.statements.rounding import last_place

Result = dict[str, Any]

# As a share of U.
LOPSIDED = 0.05


def is_lopsided(result: Result) -> bool:
    """Whether ±U would misstate its interval by more than rounding does."""
    if not (ends := (stated := result.get("statement") or {}).get("interval")):
        return False
    value, size = Decimal(stated["value"]), Decimal(stated["expanded"])
    difference = abs((Decimal(ends[1]) - value) - (value - Decimal(ends[0])))
    return difference > max(size * Decimal(repr(LOPSIDED)), Decimal(1).scaleb(last_place(size)))


def statement(result: Result, unit: str) -> str:
    """(y ± U) unit; or where the interval is lopsided, y [low; high] unit."""
    if not (stated := result["statement"]):
        return numbers.with_unit(numbers.estimate(result["value"], 0), unit)
    if is_lopsided(result):
        (value, *ends), power = numbers.with_one_power(stated["value"], *stated["interval"])
        both = f"{value} {interval(ends)}"
        return numbers.with_unit(f"({both}){power}" if power else both, unit)
    (value, size), power = numbers.with_one_power(stated["value"], stated["expanded"])
    return numbers.with_unit(f"({value} ± {size}){power}", unit)


def expanded(result: Result, unit: str) -> str:
    if not result["statement"]:
        return "0"
    if is_lopsided(result):
        value = Decimal(result["statement"]["value"])
        sides, power = numbers.with_one_power(*(f"{Decimal(end) - value:f}" for end in result["statement"]["interval"]))
        return numbers.with_unit(both_sides(*sides) + power, unit)
    [size], power = numbers.with_one_power(result["statement"]["expanded"])
    return numbers.with_unit(size + power, unit)


def both_sides(low: str, high: str) -> str:
    """The deviations of an interval's ends from its value."""
    return "/".join(side if side.startswith("−") else f"+{side}" for side in (low, high))


def expanded_percent(result: Result) -> str:
    """U as a per cent of the result, on each side where it is lopsided."""
    if not (size := abs(result["value"])):
        return ""
    if not is_lopsided(result):
        return percent(result.get("expanded_stated", result["expanded"]) / size)
    ends = result.get("interval") or map(float, result["statement"]["interval"])
    return both_sides(*(numbers.significant(100 * (end - result["value"]) / size, 2) for end in ends))


def percent(share: float | None) -> str:
    return numbers.significant(100 * share, 2) if share and share < 1e6 else ""


def interval(ends: list[str], unit: str = "") -> str:
    return numbers.with_unit(f"[{ends[0]}; {ends[1]}]", unit)


def k(result: Result) -> str:
    """One that gives U from u. A lopsided interval has none."""
    if is_lopsided(result) or ("interval" in (result.get("statement") or {}) and not result.get("u", 1)):
        return ""
    if result.get("coverage_rule") == "monte_carlo":
        return numbers.places(result["expanded"] / result["u"], 2) if result["u"] else ""
    return factor(result["k"])


def factor(k: float) -> str:
    return numbers.exact(k) if round(k, 3) == k else numbers.places(k, 2)


def probability(result: Result, scale: int = 1) -> str:
    if (printed := result.get("printed_probability")) is None:
        # An earlier engine stored it.
        printed = printed_probability(result["probability"], result["probability"])
    return numbers.exact(printed * scale) if scale > 1 or round(printed, 1) != printed else numbers.places(printed, 2)


def coverage(result: Result) -> str:
    """k and P, as they follow a statement."""
    shown, level = k(result), f"P = {probability(result)}"
    return f"k = {shown}; {level}" if shown else level


def reason_for_k(result: Result, is_automatic: bool) -> str:
    dof = numbers.dof(result["dof"] and whole_dof(result["dof"]))
    how = {
        "normal": _("k is the quantile of the normal distribution (RI 03-07.13, 5.7.4)."),
        "student": _("k is Student's quantile at ν = %(dof)s (RI 03-07.13, 5.7.5 and appendix В).") % {"dof": dof},
        "rectangular": _("k = P·√3, as for a rectangular distribution (RI 03-07.13, 5.7.5)."),
        "monte_carlo": _("The interval comes from the Monte Carlo simulation (RI 03-07.13, 5.7.6)."),
        "fixed": _("k is set by the laboratory."),
    }
    why = {
        "normal": _("No rectangular component dominates, and none has fewer than 10 degrees of freedom."),
        "student": _("A component has fewer than 10 degrees of freedom."),
        "rectangular": _("One rectangular component is at least three times all the others together."),
    }
    rule = result["coverage_rule"]
    return f"{why[rule]} {how[rule]}" if is_automatic and rule in why else how[rule]
