"""A result in words: its statement, its coverage factor and the reason for that factor."""

from decimal import Decimal

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.result_parts import WithCoverage, WithStatement, WithValue, is_budget_result
from budgets.engine.propagation.coverage import printed_probability, whole_dof
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.scope import ScopeRow
from budgets.engine.statements.rounding import last_place

# As a share of U.
LOPSIDED = 0.05


def is_lopsided(result: WithStatement) -> bool:
    """Whether ±U would misstate its interval by more than rounding does."""
    rounded = result["statement"]
    if not rounded or "interval" not in rounded:
        return False
    value, size = Decimal(rounded["value"]), Decimal(rounded["expanded"])
    low, high = map(Decimal, rounded["interval"])
    difference = abs((high - value) - (value - low))
    return difference > max(size * Decimal(repr(LOPSIDED)), Decimal(1).scaleb(last_place(size)))


def statement(result: WithValue, unit: str) -> str:
    """(y ± U) unit; or where the interval is lopsided, y [low; high] unit."""
    if not (rounded := result["statement"]):
        return numbers.with_unit(numbers.estimate(result["value"], 0), unit)
    if is_lopsided(result):
        (value, *ends), power = numbers.with_one_power(rounded["value"], *rounded["interval"])
        both = f"{value} {interval(ends)}"
        return numbers.with_unit(f"({both}){power}" if power else both, unit)
    (value, size), power = numbers.with_one_power(rounded["value"], rounded["expanded"])
    return numbers.with_unit(f"({value} ± {size}){power}", unit)


def expanded(result: WithStatement, unit: str) -> str:
    if not (rounded := result["statement"]):
        return "0"
    if is_lopsided(result):
        value = Decimal(rounded["value"])
        sides, power = numbers.with_one_power(*(f"{Decimal(end) - value:f}" for end in rounded["interval"]))
        return numbers.with_unit(both_sides(*sides) + power, unit)
    [size], power = numbers.with_one_power(rounded["expanded"])
    return numbers.with_unit(size + power, unit)


def both_sides(low: str, high: str) -> str:
    """The deviations of an interval's ends from its value."""
    return "/".join(side if side.startswith("−") else f"+{side}" for side in (low, high))


def expanded_percent(result: BudgetResult | ScopeRow) -> str:
    """U as a per cent of the result, on each side where it is lopsided."""
    if not (size := abs(result["value"])):
        return ""
    rounded = result["statement"]
    if not rounded or not is_lopsided(result):
        stated = result["expanded_stated"] if is_budget_result(result) else result["expanded"]
        return percent(stated / size)
    ends = result["interval"] if "interval" in result else [float(end) for end in rounded["interval"]]
    return both_sides(*(numbers.significant(100 * (end - result["value"]) / size, 2) for end in ends))


def percent(share: float | None) -> str:
    return numbers.significant(100 * share, 2) if share and share < 1e6 else ""


def interval(ends: list[str], unit: str = "") -> str:
    return numbers.with_unit(f"[{ends[0]}; {ends[1]}]", unit)


def k(result: BudgetResult | WithCoverage) -> str:
    """The factor that gives U from u. A lopsided interval has none."""
    rounded = result["statement"]
    if rounded and "interval" in rounded and (is_lopsided(result) or not result["u"]):
        return ""
    if is_budget_result(result) and result["coverage_rule"] == "monte_carlo":
        return numbers.places(result["expanded"] / result["u"], 2) if result["u"] else ""
    return factor(result["k"])


def factor(k: float) -> str:
    return numbers.exact(k) if round(k, 3) == k else numbers.places(k, 2)


def probability(result: BudgetResult | WithCoverage, scale: int = 1) -> str:
    if "printed_probability" in result:
        return printed_text(result["printed_probability"], scale)
    # An earlier engine stored it.
    return probability_text(result["probability"], scale)


def probability_text(level: float, scale: int = 1) -> str:
    """A P for which the engine did not say how it is printed."""
    return printed_text(printed_probability(level, level), scale)


def printed_text(printed: float, scale: int = 1) -> str:
    """A P that is already rounded for print. 0.9 is written as 0.90."""
    if scale > 1 or round(printed, 1) != printed:
        return numbers.exact(printed * scale)
    return numbers.places(printed, 2)


def coverage(result: BudgetResult | WithCoverage) -> str:
    """k and P, as they follow a statement."""
    level = f"P = {probability(result)}"
    if coverage_factor := k(result):
        return f"k = {coverage_factor}; {level}"
    return level


def reason_for_k(result: BudgetResult, is_automatic: bool) -> str:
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
