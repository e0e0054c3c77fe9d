"""A budget at its points, the routine results that it covers, and the classical error bounds."""

from functools import partial

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import charts, numbers, stating
from budgets.display.claim import scope_statements
from budgets.display.result_parts import levels_of, understated_stretches
from budgets.display.topics.topic import Calculated, Table, Topic
from budgets.engine.points import points_of
from budgets.engine.results.budget import PointResult
from budgets.engine.results.scope import ScopeRow

_MOST_DETAIL_ROWS = 1000


def points(calculated: Calculated) -> Topic | None:
    if not (point_results := points_of(calculated.result)):
        return None
    headings = [_("Point"), calculated.heading(_("Result")), "u", "ν", "k", "U", _("U, % of the result")]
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
        for point in point_results
    ]
    if calculated.budget.error_bounds:
        headings += ["ε", "Θ", "Δ"]
        for cells, point in zip(rows, point_results, strict=True):
            bounds = point["error_bounds"]
            cells += [numbers.uncertainty(bounds["epsilon"]), numbers.uncertainty(bounds["theta"])]
            cells.append(stating.expanded(bounds, ""))
    largest = max(point_results, key=lambda point: point["expanded_stated"])
    verdict = _("The largest U is %(U)s, at the point “%(point)s”.")
    fits = len(point_results) * len(calculated.result["inputs"]) <= _MOST_DETAIL_ROWS
    return Topic(
        "points",
        _("Across the range"),
        verdict % {"U": stating.expanded(largest, calculated.unit), "point": largest["label"]},
        tables=[Table(headings, rows)],
        details=[_budget_at(point) for point in point_results] if fits else [],
        notes=[] if fits else [_("The budgets at these points are too long to show. The API gives them.")],
        draw=partial(_plot, calculated),
    )


def _budget_at(point: PointResult) -> Table:
    rows = [
        [
            symbol,
            numbers.significant(figures["value"], 10),
            numbers.uncertainty(figures["u"]),
            numbers.significant(figures["sensitivity"]),
            numbers.uncertainty(figures["contribution"]),
            numbers.places(figures["percent"], 1),
        ]
        for symbol, figures in point["inputs"].items()
    ]
    if point["correlations"]:
        rows.append(["r", "", "", "", "", numbers.places(point["correlation_percent"], 1)])
    title = _("The budget at the point “%(point)s”") % {"point": point["label"]}
    return Table([_("Quantity"), "x", "u(x)", "c", "c·u", "%"], rows, names_are_symbols=True, title=title)


def _plot(calculated: Calculated) -> SafeString | None:
    point_results = sorted(calculated.result["points"], key=lambda point: point["value"])
    levels = [point["value"] for point in point_results]
    sizes = [point["expanded_stated"] for point in point_results]
    if not (charts.can_span(levels[0], levels[-1]) and charts.can_span(0, max(sizes))):
        return None
    with charts.chart(_("U against level"), 2.9, (0.95, 0.5, 0.35, 0.35)) as drawing:
        axes = drawing.axes
        axes.plot(levels, sizes, "o", color=charts.FILL, label="U", clip_on=False)
        if calculated.budget.error_bounds:
            deltas = [point["error_bounds"]["delta"] for point in point_results]
            axes.plot(levels, deltas, "s", color=charts.INK, fillstyle="none", label=_("Error bound Δ"), clip_on=False)
        result = calculated.result
        if "scope" in result and "s0" in result["scope"] and result["coverage_rule"] != "monte_carlo":
            fit = result["scope"]
            x = np.linspace(levels[0], levels[-1], 200)
            axes.plot(x, fit["k"] * np.hypot(fit["s0"], fit["s1"] * x), color=charts.INK, label="k·√(s₀² + (s₁·x)²)")
        else:
            axes.axhline(max(sizes), color=charts.INK, linestyle="dashed", linewidth=1, label=_("Largest U"))
        axes.set(ylim=(0, 1.05 * axes.get_ylim()[1]))
        charts.on_a_plane(axes, calculated.axis, calculated.heading("U"))
        charts.legend(axes)
    return drawing.svg


def scope(calculated: Calculated) -> Topic | None:
    if not (settings := calculated.budget.scope):
        return None
    facts = scope_statements(calculated)
    if settings.matrix:
        facts.append((_("Matrix"), settings.matrix))
    if settings.reporting_limit is not None:
        facts.append((_("Reporting limit"), calculated.amount(numbers.exact(settings.reporting_limit))))
    figures = calculated.result["scope"]
    levels = levels_of(figures)
    is_one_figure = settings.apply == "constant" and not understated_stretches(figures) and not calculated.budget.cmc
    tables = []
    if len(levels) > 1 and not is_one_figure:
        tables.append(_levels(calculated, levels))
        if varies := figures["varies"]:
            facts.append((_("Input that changes with the level"), varies))
    return Topic("scope", _("Which results it covers"), facts=facts, tables=tables)


def _levels(calculated: Calculated, levels: list[ScopeRow]) -> Table:
    """What a routine result gets at each level."""
    settings = calculated.budget.scope
    by_input = settings.varies if settings and settings.apply == "model" else None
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
    headings = [by_input or calculated.heading(_("Result")), "u", "k", calculated.heading("U"), _("U, % of the result")]
    if by_input:
        # The table has an input's levels and no results, so it gives no per cent of the result.
        return Table(headings[:-1], [row[:-1] for row in rows], text_columns=0)
    return Table(headings, rows, text_columns=0)


def error_bounds(calculated: Calculated) -> Topic | None:
    if "error_bounds" not in calculated.result:
        return None
    bounds = calculated.result["error_bounds"]
    figures = [
        (_("Standard deviation of the random error, S"), bounds["s"]),
        (_("Bound of the random error, ε"), bounds["epsilon"]),
        (_("Bound of the systematic errors, Θ"), bounds["theta"]),
        (_("Their standard deviation, S(Θ)"), bounds["s_theta"]),
        (_("Total standard deviation"), bounds["s_total"]),
    ]
    facts = [(label, calculated.amount(numbers.significant(figure, 3))) for label, figure in figures]
    facts.append((_("Factor K"), numbers.places(bounds["factor"], 2)))
    verdict = _("At P = 0.95, the error bound Δ is %(delta)s. The expanded uncertainty U is %(U)s.")
    sizes = {
        "delta": stating.expanded(bounds, calculated.unit),
        "U": stating.expanded(calculated.result, calculated.unit),
    }
    return Topic("error-bounds", _("Classical error bounds"), verdict % sizes, facts=facts)
