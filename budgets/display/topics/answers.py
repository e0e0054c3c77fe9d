"""The four methods side by side, and how each ranks the inputs."""

from functools import partial

from django.utils.translation import gettext as _

from budgets.display import contributions, numbers
from budgets.display.topics.topic import Calculated, Table, Topic

_MOST_BARS = 12


def advises_monte_carlo(result: dict[str, object]) -> bool:
    return result["agreement"] in ("nonlinear", "not_confirmed") and result["coverage_rule"] != "monte_carlo"


def answers(of: Calculated) -> Topic:
    result, simulation = of.result, of.simulation

    def row(name: str, u: float | None, ends: list[float] | None = None) -> list[str]:
        change = numbers.places(100 * (u / result["u"] - 1) if u is not None and result["u"] > u / 1e6 else None, 1)
        interval = of.interval(ends, result["u"] or (ends[1] - ends[0]) / 4) if ends else ""
        return [name, numbers.significant(u, 3), change, interval]

    is_quick = "quick_check" in result
    rows = [
        row(_("First order (GUM)"), result["u"], simulation["gum_interval"] if simulation else None),
        row(_("Kragten"), result["kragten"]["u"]),
        row(_("Second order"), (result["second_order"] or {}).get("u")),
        row(
            _("Monte Carlo, quick check") if is_quick else _("Monte Carlo"),
            simulation["u"] if simulation else None,
            simulation["interval"] if simulation else None,
        ),
    ]
    columns = 4 if simulation else 3
    headings = [_("Method"), of.heading("u"), _("Difference, %"), _("Coverage interval")]
    notes = [] if result["second_order"] else [_("The second order is not given where inputs are correlated.")]
    if simulation and simulation["u"] and simulation["confirms_gum"] and simulation["u"] > 1.05 * result["u"]:
        notes.append(_("Monte Carlo's u can be larger: it draws a component with few degrees of freedom as a t."))
    table = Table(headings[:columns], [cells[:columns] for cells in rows])
    return Topic("answers", _("Do the methods agree?"), *_verdict(of), tables=[table], notes=notes)


def _verdict(of: Calculated) -> tuple[str, bool | None]:
    agreement = of.result["agreement"]
    if of.result["coverage_rule"] == "monte_carlo":
        if agreement != "not_confirmed":
            return _("The interval is taken from Monte Carlo, and the GUM interval is close to it."), True
        return _("The first-order result alone is not enough here, and the interval is taken from Monte Carlo."), True
    if agreement == "undecided":
        if "quick_check" in of.result:
            return _("The quick check is too close to call; the full simulation will decide on submission."), None
        return _("These trials are too few to say whether the methods agree: run more."), None
    return {
        "linear": (_("The methods that were run agree; Monte Carlo would also check the interval."), None),
        "nonlinear": (
            _("The methods disagree, as the model is not linear: take the interval from Monte Carlo."),
            False,
        ),
        "confirmed": (_("The methods agree, so the first-order result can be stated as it is."), True),
        "confirmed_nonlinear": (
            _("The methods differ on u, but Monte Carlo confirms the interval, so the first-order result can stand."),
            True,
        ),
        "not_confirmed": (_("Monte Carlo gives another interval than the GUM: take it from Monte Carlo."), False),
    }[agreement]


def ranking(of: Calculated) -> Topic | None:
    steps, indices = of.result["kragten"]["contributions"], (of.simulation or {}).get("indices")
    headings = [_("Quantity"), of.heading(_("First order")), of.heading(_("Kragten"))]
    inputs = {symbol: own for symbol, own in of.result["inputs"].items() if own["u"]}
    order = sorted(inputs, key=lambda name: -(indices[name]["total"] if indices else inputs[name]["percent"] or 0))
    rows = [
        [name, numbers.uncertainty(inputs[name]["contribution"]), numbers.uncertainty(steps[name])] for name in order
    ]
    title = _("Contributions by each method")
    if not indices:
        return Topic("ranking", title, tables=[Table(headings, rows, names_are_symbols=True)]) if rows else None
    headings += [_("Sobol index: alone, %"), _("Sobol index: in all, %")]
    for cells in rows:
        cells += [numbers.places(100 * indices[cells[0]][key], 1) for key in ("first", "total")]
    bars = [contributions.Bar(name, "", 100 * indices[name]["total"]) for name in order[:_MOST_BARS]]
    note = _(
        "A Sobol index is the share of the variance that an input causes: alone, and in all, with its interactions. "
        "It holds for a model that is not linear too. The inputs are ranked by the index in all."
    )
    return Topic(
        "ranking",
        title,
        tables=[Table(headings, rows, names_are_symbols=True)],
        notes=[note],
        draw=partial(contributions.draw, bars, _("Sobol index: in all, %")),
    )
