"""What the stated interval covers, the four methods side by side, and how each ranks the inputs."""

from functools import partial

from django.utils.translation import gettext as _

from budgets.display import numbers, stating
from budgets.display.bars import Bar, draw
from budgets.display.topics.topic import Calculated, Table, Topic
from budgets.display.wording import current_wording
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.warning_texts import reword

_MOST_BARS = 12


def interval_check(calculated: Calculated) -> Topic:
    result, simulation = calculated.result, calculated.simulation

    def row(name: str, u: float | None) -> list[str]:
        change = 100 * (u / result["u"] - 1) if u is not None and result["u"] > u / 1e6 else None
        return [name, numbers.significant(u, 3), numbers.places(change, 1)]

    is_quick = "quick_check" in result
    rows = [
        row(_("First order (GUM)"), result["u"]),
        row(_("Kragten"), result["kragten"]["u"]),
        row(_("Second order"), result["second_order"]["u"] if result["second_order"] else None),
        row(
            _("Monte Carlo, quick check") if is_quick else _("Monte Carlo"),
            simulation["u"] if simulation else None,
        ),
    ]
    headings = [_("Method"), calculated.heading("u"), _("Difference, %")]
    notes = [] if result["second_order"] else [_("The second order is not given where inputs are correlated.")]
    if simulation and simulation["u"] and result["dof"] and simulation["u"] > 1.05 * result["u"]:
        notes.append(_("Monte Carlo's u can be larger: it draws a component with few degrees of freedom as a t."))
    notes += [
        reword(warning, current_wording())["message"]
        for warning in result["warnings"]
        if warning["code"] == "no_variance"
    ]
    verdict, is_good = _verdict(result)
    return Topic("answers", _("Check of the interval"), verdict, is_good, tables=[Table(headings, rows)], notes=notes)


def _faults(result: BudgetResult) -> list[ResultWarning]:
    return [warning for warning in result["warnings"] if warning["code"] in ("coverage_short", "coverage_lopsided")]


def _verdict(result: BudgetResult) -> tuple[str, bool | None]:
    if faults := _faults(result):
        return reword(faults[0], current_wording())["message"], False
    params = {"P": stating.probability(result, 100)}
    if result["coverage_rule"] == "monte_carlo":
        return _("The interval is taken from Monte Carlo, and holds %(P)s %% of its trials.") % params, True
    if "coverage_check" not in result:
        return "", None
    if any(warning["code"] == "nonlinear" for warning in result["warnings"]):
        return _("The model is not linear, but the interval holds its stated probability of %(P)s %%.") % params, True
    return _("The methods agree: the interval holds its stated probability of %(P)s %%.") % params, True


def verdict_in_brief(result: BudgetResult) -> str:
    if not (faults := _faults(result)):
        return "✓\u00a0" + _("The interval holds") if "coverage_check" in result else numbers.NOTHING
    return "⚠\u00a0" + (_("It is too short") if faults[0]["code"] == "coverage_short" else _("It is lopsided"))


def ranking(calculated: Calculated) -> Topic | None:
    steps = calculated.result["kragten"]["contributions"]
    simulation = calculated.simulation
    indices = simulation["indices"] if simulation and "indices" in simulation else None
    headings = [_("Quantity"), calculated.heading(_("First order")), calculated.heading(_("Kragten"))]
    inputs = {symbol: figures for symbol, figures in calculated.result["inputs"].items() if figures["u"]}
    order = sorted(inputs, key=lambda name: -(indices[name]["total"] if indices else inputs[name]["percent"] or 0))
    rows = [
        [name, numbers.uncertainty(inputs[name]["contribution"]), numbers.uncertainty(steps[name])] for name in order
    ]
    title = _("Contributions by each method")
    if not indices:
        return Topic("ranking", title, tables=[Table(headings, rows, names_are_symbols=True)]) if rows else None
    headings += [_("Sobol index: alone, %"), _("Sobol index: in all, %")]
    for cells in rows:
        index = indices[cells[0]]
        cells += [numbers.places(100 * index["first"], 1), numbers.places(100 * index["total"], 1)]
    bars = [Bar(name, "", 100 * indices[name]["total"]) for name in order[:_MOST_BARS]]
    note = _(
        "A Sobol index is the share of the variance that an input causes: alone, and in all, with its interactions. "
        "It holds for a model that is not linear too. The inputs are ranked by the index in all."
    )
    return Topic(
        "ranking",
        title,
        tables=[Table(headings, rows, names_are_symbols=True)],
        notes=[note],
        draw=partial(draw, bars, _("Sobol index: in all, %")),
    )
