"""A result against its natural bounds and its limits."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from scipy import special

from budgets.display import charts, numbers, stating, terms
from budgets.display.result_parts import routine_row
from budgets.display.topics.topic import Calculated, Measured, Topic
from budgets.engine.document.stating import Conformity, Ends, Limits
from budgets.engine.results.stating import ConformityResult, RoundedStatement
from budgets.engine.statements.conformity import BANDS_TO_PASS
from budgets.engine.statements.uncertainty import SCORES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CURVE_REACH = 4


class JudgedResult(ConformityResult):
    """A decision, with the result that it was made on. A single result has these keys."""

    value: float
    u: float
    dof: float | None
    expanded: float
    statement: RoundedStatement | None


def conformity(calculated: Calculated) -> Topic | None:
    if not (rules := calculated.budget.conformity):
        return None
    result = calculated.result
    # The budget's own value is decided as a routine result at it would be.
    stated = routine_row(result) or result
    figures: JudgedResult = {
        "value": stated["value"],
        "u": stated["u"],
        "dof": result["dof"],
        "expanded": stated["expanded"],
        "statement": stated["statement"],
        **result["conformity"],
    }
    measured = Measured(figures, calculated.symbol, calculated.unit)
    if "deviations" in result:
        return judged(measured, rules, result["deviations"])
    return judged(measured, rules)


def judged(measured: Measured[JudgedResult], rules: Conformity, deviations: Sequence[float] = ()) -> Topic | None:
    """`deviations` are the quantiles of a simulated result, less its value."""
    if not (rules.bounds or rules.limits):
        return None
    result = measured.result
    facts = [(_("Measured value"), stating.statement(result, measured.unit))]
    verdict = ""
    is_good = None
    if rules.bounds:
        exact = numbers.exact(result["reported"])
        stated = result["bounded_statement"] or {"value": exact, "interval": [exact, exact]}
        value = measured.amount(numbers.local(stated["value"]))
        interval = stating.interval([numbers.local(end) for end in stated["interval"]], measured.unit)
        verdict = _("Report %(value)s, with the interval %(interval)s.") % {"value": value, "interval": interval}
        facts += [
            (_("Natural bounds"), _limits_text(measured, rules.bounds)),
            (_("Value to report"), value),
            (_("Coverage interval"), f"{interval}, {terms.APPROACHES[rules.bounds.approach]}"),
        ]
    decision, probability = result["decision"], result["conformance_probability"]
    if rules.limits and decision and probability is not None:
        verdict = str(terms.DECISIONS[decision])
        is_good = {"pass": True, "conditional_pass": None}.get(decision, False)
        facts.append((_("Limits"), _limits_text(measured, rules.limits)))
        facts.append((_("Decision rule"), str(terms.DECISION_RULES[rules.rule])))
        if result["guard_band"]:
            facts.append((_("Guard band"), measured.amount(numbers.significant(result["guard_band"]))))
        facts.append((_("Probability of conformance"), chance(probability)))
    title = _("Conformity") if rules.limits else _("Near a natural limit")
    return Topic(
        "conformity", title, verdict, is_good, facts=facts, draw=partial(_picture, measured, rules, deviations)
    )


def _limits_text(measured: Measured[JudgedResult], limits: Ends) -> str:
    signs = "><" if isinstance(limits, Limits) and limits.strict else "≥≤"
    sides = zip(signs, (limits.lower, limits.upper), strict=True)
    return "; ".join(f"{sign} {measured.amount(numbers.exact(end))}" for sign, end in sides if end is not None)


def chance(probability: float) -> str:
    """Never rounded to certainty."""
    percent = 100 * probability
    if percent > 99.9:
        return f"> {numbers.places(99.9, 1)} %"
    if percent < 0.1:
        return f"< {numbers.places(0.1, 1)} %"
    return f"{numbers.places(percent, 1)} %"


def _finite(limits: Ends | None) -> list[float]:
    return [end for end in limits.ends if math.isfinite(end)] if limits else []


def _guard_lines(rules: Conformity, result: JudgedResult) -> list[float]:
    band = result["guard_band"]
    if not (rules.limits and band):
        return []
    sides = (1, -1) if rules.rule == "non_binary" else (BANDS_TO_PASS[rules.rule],)
    ends = zip(rules.limits.ends, (1, -1), strict=True)
    # A result above a limit faces it with the lower end of its interval.
    bands = {1: band, -1: band}
    if result["statement"] and stating.is_lopsided(result):
        low, high = (float(end) - result["value"] for end in result["statement"]["interval"])
        bands = {1: -rules.guard * low, -1: rules.guard * high}
    return [end + inward * side * bands[inward * side] for end, inward in ends if math.isfinite(end) for side in sides]


def _picture(measured: Measured[JudgedResult], rules: Conformity, deviations: Sequence[float]) -> SafeString | None:
    result = measured.result
    value = result["value"]
    reach = max(_CURVE_REACH * result["u"], 1.2 * result["expanded"])
    limits, bounds = _finite(rules.limits), _finite(rules.bounds)
    guards = _guard_lines(rules, result)
    # A far limit would squeeze the result to a line, so only the nearest is sure of a place.
    nearest = min(limits or bounds, key=lambda end: abs(end - value))
    view = max(5 * reach, abs(nearest - value) + (result["guard_band"] or 0)) * 1.001
    marks = [value - reach, value + reach, *result["interval"]]
    marks += [end for end in (*limits, *bounds, *guards) if abs(end - value) <= view]
    low, high = min(marks), max(marks)
    if not charts.can_span(low, high):
        return None
    low, high = low - (high - low) / 15, high + (high - low) / 15
    with charts.chart(_("The result against its limits"), 2.6, (0.45, 0.5, 0.45, 0.55)) as drawing:
        axes = drawing.axes
        if result["u"] and (allowed := rules.limits or rules.bounds):
            _draw_curve(axes, result, deviations, allowed, reach)
        lines: list[tuple[list[float], str, Literal["solid", "dashed", "dotted"], int]] = [
            (limits, _("Limit"), "solid", 2),
            (guards, _("Edge of the guard band"), "dashed", 1),
            (bounds, _("Natural bound"), "dotted", 2),
        ]
        for ends, label, style, width in lines:
            if in_view := [end for end in ends if low <= end <= high]:
                axes.vlines(in_view, 0, 1.3, colors=charts.INK, label=label, linestyles=style, linewidth=width)
        axes.plot(result["interval"], [1.15, 1.15], "|-", color=charts.FILL, linewidth=2, markersize=9)
        axes.plot(result["reported"], 1.15, "o-", color=charts.FILL, label=_("Result and its interval"))
        axes.set(xlim=(low, high))
        charts.along_a_line(axes, 1.3, measured.axis)
        charts.legend(axes)
    return drawing.svg


def _draw_curve(axes: "Axes", result: JudgedResult, deviations: Sequence[float], allowed: Ends, reach: float) -> None:
    """The distribution of the result, filled where it lies within the allowed ends."""
    lower, upper = allowed.ends
    x = np.linspace(result["value"] - reach, result["value"] + reach, 301)
    x = np.union1d(x, [end for end in (lower, upper) if x[0] < end < x[-1]])
    if deviations:
        # The simulated density: the share of trials between each two of its quantiles, over their distance.
        ends = np.array(deviations[::2])
        density = np.diff(special.ndtr(SCORES[::2])) / np.maximum(np.diff(ends), reach * 1e-9)
        height = np.interp(x - result["value"], (ends[1:] + ends[:-1]) / 2, density, left=0, right=0)
        height /= height.max() or 1
    else:
        z = (x - result["value"]) / result["u"]
        dof = min(result["dof"] or math.inf, 1e6)
        height = np.hypot(1, z / math.sqrt(dof)) ** -(dof + 1)
    axes.plot(x, height, color=charts.FILL, linewidth=1)
    axes.fill_between(x, height, where=(x >= lower) & (x <= upper), color=charts.LIGHT_FILL, linewidth=0)
