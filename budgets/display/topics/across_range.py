"""A budget at its points, the routine results that it covers, and the classical error bounds."""

from functools import partial
from typing import Any

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import charts, numbers, stating
from budgets.display.claim import scope_statements
from budgets.display.topics.topic import Calculated, Table, Topic

_MOST_DETAIL_ROWS = 1000


def points(of: Calculated) -> Topic | None:
    if not (at_each := of.result.get("points")):
        return None
    headings = [_("Point"), of.heading(_("Result")), "u", "ν", "k", "U", _("U, % of the result")]
    rows = [
        [
            point["label"],
            numbers.estimate(point["value"], point["u"]),
            numbers.significant(point["u"], 3),
            numbers.dof(point["dof"]),
            stating.k(point) or numbers.NOTHING,
            stating.expanded(point, ""),
            stating.expanded_percent(point) or numbers.NOTHING,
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
        fit = of.result.get("scope", {})
        if "s0" in fit and of.result["coverage_rule"] != "monte_carlo":
            x = np.linspace(levels[0], levels[-1], 200)
            axes.plot(x, fit["k"] * np.hypot(fit["s0"], fit["s1"] * x), color=charts.INK, label="k·√(s₀² + (s₁·x)²)")
        else:
            axes.axhline(max(sizes), color=charts.INK, linestyle="dashed", linewidth=1, label=_("Largest U"))
        axes.set(ylim=(0, 1.05 * axes.get_ylim()[1]))
        charts.on_a_plane(axes, of.axis, of.heading("U"))
        charts.legend(axes)
    return made.svg


def scope(of: Calculated) -> Topic | None:
    if not (asked := of.budget.scope):
        return None
    facts = scope_statements(of)
    if asked.matrix:
        facts.append((_("Matrix"), asked.matrix))
    if asked.reporting_limit is not None:
        facts.append((_("Reporting limit"), of.amount(numbers.exact(asked.reporting_limit))))
    figures = of.result["scope"]
    is_one_figure = asked.apply == "constant" and not figures.get("understated") and not of.budget.cmc
    tables = [_levels(of, figures["levels"])] if len(figures.get("levels", ())) > 1 and not is_one_figure else []
    if tables and figures["varies"]:
        facts.append((_("Input that changes with the level"), figures["varies"]))
    return Topic("scope", _("Which results it covers"), facts=facts, tables=tables)


def _levels(of: Calculated, levels: list[dict[str, Any]]) -> Table:
    """What a routine result gets at each."""
    by_input = of.budget.scope.varies if of.budget.scope and of.budget.scope.apply == "model" else None
    rows = [
        [
            numbers.exact(row["level"]),
            numbers.significant(row["u"], 3),
            stating.k(row) or numbers.NOTHING,
            stating.expanded(row, ""),
            stating.expanded_percent(row) or numbers.NOTHING,
        ]
        for row in levels
    ]
    headings = [by_input or of.heading(_("Result")), "u", "k", of.heading("U"), _("U, % of the result")]
    shown = len(headings) - bool(by_input)
    return Table(headings[:shown], [row[:shown] for row in rows], text_columns=0)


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
