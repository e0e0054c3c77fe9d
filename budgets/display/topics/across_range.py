"""A budget at its points, the routine results that it covers, and the classical error bounds."""

from functools import partial
from typing import Any

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import charts, numbers, stating
from budgets.display.capability import never_below
from budgets.display.topics.topic import Calculated, Table, Topic

_MOST_DETAIL_ROWS = 1000


def points(of: Calculated) -> Topic | None:
    if not (at_each := of.result.get("points")):
        return None
    headings = [_("Point"), of.heading(_("Result")), "u", "ν", "k", "U", "U, %"]
    rows = [
        [
            point["label"],
            numbers.estimate(point["value"], point["u"]),
            numbers.significant(point["u"], 3),
            numbers.dof(point["dof"]),
            stating.k(point),
            stating.expanded(point, ""),
            stating.percent(stating.stated_share(point)) or numbers.NOTHING,
        ]
        for point in at_each
    ]
    if of.budget.error_bounds:
        headings += ["ε", "Θ", "Δ"]
        for cells, bounds in zip(rows, (point["error_bounds"] for point in at_each), strict=True):
            cells += [*(numbers.uncertainty(bounds[key]) for key in ("epsilon", "theta")), stating.expanded(bounds, "")]
    largest = max(at_each, key=lambda point: point["expanded_stated"])
    verdict = _("The largest U is %(U)s, at the point “%(point)s”.")
    fits = len(at_each) * len(of.result["inputs"]) <= _MOST_DETAIL_ROWS
    return Topic(
        "points",
        _("Across the range"),
        verdict % {"U": stating.expanded(largest, of.unit), "point": largest["label"]},
        tables=[Table(headings, rows)],
        details=[_budget_at(point) for point in at_each] if fits else [],
        notes=[] if fits else [_("The budgets at these points are too long to show. The API gives them.")],
        draw=partial(_plot, of),
    )


def _budget_at(point: dict[str, Any]) -> Table:
    rows = [
        [
            symbol,
            numbers.significant(own["value"], 10),
            numbers.uncertainty(own["u"]),
            numbers.significant(own["sensitivity"]),
            numbers.uncertainty(own["contribution"]),
            numbers.places(own["percent"], 1),
        ]
        for symbol, own in point["inputs"].items()
    ]
    if point["correlations"]:
        rows.append(["r", "", "", "", "", numbers.places(point["correlation_percent"], 1)])
    title = _("The budget at the point “%(point)s”") % {"point": point["label"]}
    return Table([_("Quantity"), "x", "u(x)", "c", "c·u", "%"], rows, names_are_symbols=True, title=title)


def _plot(of: Calculated) -> SafeString | None:
    at_each = sorted(of.result["points"], key=lambda point: point["value"])
    levels, sizes = ([point[key] for point in at_each] for key in ("value", "expanded_stated"))
    if not (charts.can_span(levels[0], levels[-1]) and charts.can_span(0, max(sizes))):
        return None
    with charts.chart(_("U against level"), 2.9, (0.95, 0.5, 0.35, 0.35)) as made:
        axes = made.axes
        axes.plot(levels, sizes, "o", color=charts.FILL, label="U", clip_on=False)
        if of.budget.error_bounds:
            deltas = [point["error_bounds"]["delta"] for point in at_each]
            axes.plot(levels, deltas, "s", color=charts.INK, fillstyle="none", label=_("Error bound Δ"), clip_on=False)
        if "s0" in (fit := of.result.get("scope", {})):
            x = np.linspace(levels[0], levels[-1], 200)
            axes.plot(x, fit["k"] * np.hypot(fit["s0"], fit["s1"] * x), color=charts.INK, label="k·√(s₀² + (s₁·x)²)")
        else:
            axes.axhline(max(sizes), color=charts.INK, linestyle="dashed", linewidth=1, label=_("Largest U"))
        axes.set(ylim=(0, 1.05 * axes.get_ylim()[1]))
        charts.on_a_plane(axes, of.axis, of.heading("U"))
        charts.legend(axes)
    return made.svg


def scope_statements(of: Calculated) -> list[tuple[str, str]]:
    """For each range of routine results, their U."""
    if not (scope := of.budget.scope):
        return []
    figures = of.result["scope"]
    rounding = of.budget.rounding.model_copy(update={"up": True}) if of.budget.cmc else of.budget.rounding

    def covered(ends: list[float] | None) -> str:
        if not ends:
            return _("Routine results")
        low, high = map(numbers.exact, ends)
        return _("Results from %(low)s to %(high)s") % {"low": low, "high": of.amount(high)}

    def size(own: dict[str, Any]) -> str:
        if own["apply"] == "model":
            return _("U is calculated again from the day's readings")
        if own["apply"] == "constant":
            text = f"U = {of.amount(numbers.stated(own['expanded'], rounding))}"
        elif own["apply"] == "relative":
            text = _("U = %(U)s %% of the result") % {"U": numbers.stated(100 * own["expanded_relative"], rounding)}
        else:
            s0, s1 = (numbers.significant(own[key], 3) for key in ("s0", "s1"))
            text = f"U = k·√(s₀² + (s₁·x)²); s₀ = {of.amount(s0)}; s₁ = {s1}"
        text += f"; k = {stating.k({**of.result, 'k': figures['k']})}"
        if cmc := of.budget.cmc:
            text += "; " + never_below(cmc.model_dump(), of.unit)
        return text

    return [(covered(own.get("range", scope.range)), size(own)) for own in figures.get("ranges") or [figures]]


def scope(of: Calculated) -> Topic | None:
    if not (asked := of.budget.scope):
        return None
    facts = scope_statements(of)
    if asked.matrix:
        facts.append((_("Matrix"), asked.matrix))
    if asked.reporting_limit is not None:
        facts.append((_("Reporting limit"), of.amount(numbers.exact(asked.reporting_limit))))
    return Topic("scope", _("Which results it covers"), facts=facts)


def error_bounds(of: Calculated) -> Topic | None:
    if not (bounds := of.result.get("error_bounds")):
        return None
    labels = {
        "s": _("Standard deviation of the random error, S"),
        "epsilon": _("Bound of the random error, ε"),
        "theta": _("Bound of the systematic errors, Θ"),
        "s_theta": _("Their standard deviation, S(Θ)"),
        "s_total": _("Total standard deviation"),
    }
    facts = [(label, of.amount(numbers.significant(bounds[key], 3))) for key, label in labels.items()]
    facts.append((_("Factor K"), numbers.places(bounds["factor"], 2)))
    verdict = _("At P = 0.95, the error bound Δ is %(delta)s. The expanded uncertainty U is %(U)s.")
    sizes = {"delta": stating.expanded(bounds, of.unit), "U": stating.expanded(of.result, of.unit)}
    return Topic("error-bounds", _("Classical error bounds"), verdict % sizes, facts=facts)
