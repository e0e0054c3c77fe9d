"""A result in words: its statement, its coverage factor and the reason for that factor."""

from typing import Any

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.engine.propagation.coverage import whole_dof

Result = dict[str, Any]


def statement(result: Result, unit: str) -> str:
    """(y ± U) unit."""
    if not (stated := result["statement"]):
        return numbers.with_unit(numbers.estimate(result["value"], 0), unit)
    (value, size), power = numbers.with_one_power(stated["value"], stated["expanded"])
    return numbers.with_unit(f"({value} ± {size}){power}", unit)


def expanded(result: Result, unit: str) -> str:
    if not result["statement"]:
        return "0"
    [size], power = numbers.with_one_power(result["statement"]["expanded"])
    return numbers.with_unit(size + power, unit)


def stated_share(result: Result) -> float | None:
    return result["expanded_stated"] / abs(result["value"]) if result["value"] else None


def percent(share: float | None) -> str:
    return numbers.significant(100 * share, 2) if share and share < 1e6 else ""


def interval(ends: list[str], unit: str = "") -> str:
    return numbers.with_unit(f"[{ends[0]}; {ends[1]}]", unit)


def k(result: Result) -> str:
    return numbers.places(result["k"], 2) if result["coverage_rule"] == "monte_carlo" else numbers.exact(result["k"])


def probability(result: Result, scale: int = 1) -> str:
    stated: float = result["probability"]
    # One that follows from a fixed k has endless digits, and must not round up to certainty.
    shown = stated if round(stated, 9) == stated else min(round(stated, 4), 0.9999)
    return numbers.exact(shown * scale)


def reason_for_k(result: Result, is_automatic: bool) -> str:
    dof = numbers.dof(result["dof"] and whole_dof(result["dof"]))
    how = {
        "normal": _("k is the quantile of the normal distribution (RI 03-07.13, 5.7.4)."),
        "student": _("k is Student's quantile at ν = %(dof)s (RI 03-07.13, 5.7.5 and appendix В).") % {"dof": dof},
        "rectangular": _("k = P·√3, as for a rectangular distribution (RI 03-07.13, 5.7.5)."),
        "monte_carlo": _("k and the interval come from the Monte Carlo simulation (RI 03-07.13, 5.7.6)."),
        "fixed": _("k is set by the laboratory."),
    }
    why = {
        "normal": _("No rectangular component dominates, and none has fewer than 10 degrees of freedom."),
        "student": _("A component has fewer than 10 degrees of freedom."),
        "rectangular": _("One rectangular component is at least three times all the others together."),
    }
    rule = result["coverage_rule"]
    return f"{why[rule]} {how[rule]}" if is_automatic and rule in why else how[rule]
