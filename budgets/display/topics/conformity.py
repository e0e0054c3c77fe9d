"""A result against its natural bounds and its limits."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from scipy import special

from budgets.display import charts, numbers, stating, terms
from budgets.display.topics.topic import Calculated, Measured, Topic
from budgets.engine.document.stating import Conformity, Ends
from budgets.engine.statements.conformity import BANDS_TO_PASS
from budgets.engine.statements.uncertainty import SCORES

_CURVE_REACH = 4


def conformity(of: Calculated) -> Topic | None:
    asked = of.budget.conformity
    as_routine = of.result.get("scope", {}).get("at_value") or {}
    return judged(replace(of, result=of.result | as_routine | of.result["conformity"]), asked) if asked else None


def judged(of: Measured, asked: Conformity) -> Topic | None:
    """The result holds the fields of a single result."""
    if not (asked.bounds or asked.limits):
        return None
    result, facts = of.result, [(_("Measured value"), stating.statement(of.result, of.unit))]
    verdict, is_good = "", None
    if asked.bounds:
        exact = numbers.exact(result["reported"])
        stated = result["bounded_statement"] or {"value": exact, "interval": [exact, exact]}
        value = of.amount(numbers.local(stated["value"]))
        interval = stating.interval([numbers.local(end) for end in stated["interval"]], of.unit)
        verdict = _("Report %(value)s, with the interval %(interval)s.") % {"value": value, "interval": interval}
        facts += [
            (_("Natural bounds"), _limits_text(of, asked.bounds)),
            (_("Value to report"), value),
            (_("Coverage interval"), f"{interval}, {terms.APPROACHES[asked.bounds.approach]}"),
        ]
    if asked.limits:
        verdict = str(terms.DECISIONS[result["decision"]])
        is_good = {"pass": True, "conditional_pass": None}.get(result["decision"], False)
        facts += [
            (_("Limits"), _limits_text(of, asked.limits)),
            (_("Decision rule"), str(terms.DECISION_RULES[asked.rule])),
            *(
                [(_("Guard band"), of.amount(numbers.significant(result["guard_band"])))]
                if result["guard_band"]
                else []
            ),
            (_("Probability of conformance"), chance(result["conformance_probability"])),
        ]
    title = _("Conformity") if asked.limits else _("Near a natural limit")
    return Topic("conformity", title, verdict, is_good, facts=facts, draw=partial(_picture, of, asked))


def _limits_text(of: Measured, limits: Ends) -> str:
    sides = zip("><" if getattr(limits, "strict", False) else "≥≤", (limits.lower, limits.upper), strict=True)
    return "; ".join(f"{sign} {of.amount(numbers.exact(end))}" for sign, end in sides if end is not None)


def chance(probability: float) -> str:
    """Never rounded to certainty."""
    shown = min(max(100 * probability, 0.1), 99.9)
    sign = "" if shown == 100 * probability else "> " if shown > 50 else "< "
    return f"{sign}{numbers.places(shown, 1)} %"


def _finite(limits: Ends | None) -> list[float]:
    return [end for end in limits.ends if math.isfinite(end)] if limits else []


def _guard_lines(asked: Conformity, result: dict[str, Any]) -> list[float]:
    if not (asked.limits and (band := result["guard_band"])):
        return []
    sides = (1, -1) if asked.rule == "non_binary" else (BANDS_TO_PASS[asked.rule],)
    ends = zip(asked.limits.ends, (1, -1), strict=True)
    # A result above a limit faces it with the lower end of its interval.
    bands = {1: band, -1: band}
    if stating.is_lopsided(result):
        low, high = (float(end) - result["value"] for end in result["statement"]["interval"])
        bands = {1: -asked.guard * low, -1: asked.guard * high}
    return [end + inward * side * bands[inward * side] for end, inward in ends if math.isfinite(end) for side in sides]


def _picture(of: Measured, asked: Conformity) -> SafeString | None:
    result = of.result
    value, reach = result["value"], max(_CURVE_REACH * result["u"], 1.2 * result["expanded"])
    limits, bounds, guards = _finite(asked.limits), _finite(asked.bounds), _guard_lines(asked, result)
    # A far limit would squeeze the result to a line, so only the nearest is sure of a place.
    nearest = min(limits or bounds, key=lambda end: abs(end - value))
    view = max(5 * reach, abs(nearest - value) + (result["guard_band"] or 0)) * 1.001
    marks = [value - reach, value + reach, *result["interval"]]
    marks += [end for end in (*limits, *bounds, *guards) if abs(end - value) <= view]
    low, high = min(marks), max(marks)
    if not charts.can_span(low, high):
        return None
    low, high = low - (high - low) / 15, high + (high - low) / 15
    with charts.chart(_("The result against its limits"), 2.6, (0.45, 0.5, 0.45, 0.55)) as made:
        axes = made.axes
        if result["u"]:
            _draw_curve(axes, result, asked, reach)
        lines: list[tuple[list[float], str, dict[str, Any]]] = [
            (limits, _("Limit"), {"linewidth": 2}),
            (guards, _("Edge of the guard band"), {"linestyles": "dashed", "linewidth": 1}),
            (bounds, _("Natural bound"), {"linestyles": "dotted", "linewidth": 2}),
        ]
        for ends, label, style in lines:
            if shown := [end for end in ends if low <= end <= high]:
                axes.vlines(shown, 0, 1.3, colors=charts.INK, label=label, **style)
        axes.plot(result["interval"], [1.15, 1.15], "|-", color=charts.FILL, linewidth=2, markersize=9)
        axes.plot(result["reported"], 1.15, "o-", color=charts.FILL, label=_("Result and its interval"))
        axes.set(xlim=(low, high))
        charts.along_a_line(axes, 1.3, of.axis)
        charts.legend(axes)
    return made.svg


def _draw_curve(axes: Any, result: dict[str, Any], asked: Conformity, reach: float) -> None:
    """The distribution of the result, filled where it lies within the limits, or else the bounds."""
    lower, upper = (asked.limits or asked.bounds).ends  # type: ignore[union-attr]
    x = np.linspace(result["value"] - reach, result["value"] + reach, 301)
    x = np.union1d(x, [end for end in (lower, upper) if x[0] < end < x[-1]])
    if deviations := result.get("deviations"):
        # The simulated density: the share of trials between each two of its quantiles, over their distance.
        ends = np.array(deviations[::2])
        density = np.diff(special.ndtr(SCORES[::2])) / np.maximum(np.diff(ends), reach * 1e-9)
        height = np.interp(x - result["value"], (ends[1:] + ends[:-1]) / 2, density, left=0, right=0)
        height /= height.max() or 1
    else:
        z, dof = (x - result["value"]) / result["u"], min(result["dof"] or math.inf, 1e6)
        height = np.hypot(1, z / math.sqrt(dof)) ** -(dof + 1)
    axes.plot(x, height, color=charts.FILL, linewidth=1)
    axes.fill_between(x, height, where=(x >= lower) & (x <= upper), color=charts.LIGHT_FILL, linewidth=0)
