"""The Monte Carlo check."""

from functools import partial

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import charts, numbers, stating
from budgets.display.topics.conformity import chance
from budgets.display.topics.topic import Calculated, Topic


def simulation(of: Calculated) -> Topic | None:
    if not (figures := of.result.get("monte_carlo")):
        return None
    scale = figures["u"] or (figures["interval"][1] - figures["interval"][0]) / 4

    def pair(key: str) -> str:
        return of.amount("; ".join(numbers.significant(number, 2) for number in figures[key]))

    manner = [_("until the figures settled")] * figures["adaptive"] + [_("at Sobol points")] * (
        figures["sampling"] == "sobol"
    )
    facts = [
        (_("Trials"), ", ".join([numbers.count(figures["trials"]), *manner])),
        (_("Trials outside the model's domain"), numbers.count(figures["outside_domain"])),
        (_("Seed"), str(figures["seed"])),
        (_("Mean"), of.amount(numbers.estimate(figures["mean"], scale))),
        (_("Standard uncertainty"), of.amount(numbers.significant(figures["u"], 3))),
        *[(_("Half of its interval over its u"), numbers.places(figures["k"], 2))]
        * (not stating.is_lopsided(of.result)),
        (
            _("Monte Carlo interval, P = %(P)s") % {"P": stating.probability(figures)},
            of.interval(figures["interval"], scale),
        ),
        *([(_("Standard errors of its ends"), pair("interval_errors"))] if figures["interval_errors"] else []),
        (_("Shortest interval"), of.interval(figures["shortest"], scale)),
        *_covered(of),
    ]
    low, high = figures["interval"]
    is_wider = (
        of.result["dof"] and high - low > 2.02 * of.result["expanded"] and of.result["coverage_rule"] != "monte_carlo"
    )
    note = _(
        "The simulated interval is wider, since it draws each component with few degrees of freedom as a t by itself. "
        "The share of cases is found with the effective degrees of freedom of the whole budget, as k is."
    )
    notes = [note] * bool(is_wider and of.result.get("coverage_check", {}).get("verdict") == "holds")
    return Topic("monte-carlo", _("Monte Carlo check"), facts=facts, notes=notes, draw=partial(_histogram, of))


def _stated_ends(of: Calculated) -> list[float]:
    return [of.result["value"] + side * of.result["expanded"] for side in (-1, 1)]


def _covered(of: Calculated) -> list[tuple[str, str]]:
    if of.result["coverage_rule"] == "monte_carlo":
        return []
    label = _("GUM interval, k = %(k)s") % {"k": stating.k(of.result)}
    facts = [(label, of.interval(_stated_ends(of), of.result["u"]))]
    if check := of.result.get("coverage_check"):
        below, above = (numbers.places(100 * check[side], 1) for side in ("below", "above"))
        facts += [
            (_("Share of cases that it covers"), chance(check["probability"])),
            (_("Cases below it; above it"), f"{below} %; {above} %"),
        ]
    return facts


def _histogram(of: Calculated) -> SafeString | None:
    figures = of.result["monte_carlo"]
    counts, (low, high) = figures["histogram"]["counts"], figures["histogram"]["range"]
    if not charts.can_span(low, high):
        return None
    with charts.chart(_("Histogram of the Monte Carlo trials"), 2.9, (0.45, 0.5, 0.45, 0.35)) as made:
        axes, top = made.axes, 1.08 * max(*counts, 1)
        axes.stairs(counts, np.linspace(low, high, len(counts) + 1), fill=True, color=charts.LIGHT_FILL)
        axes.vlines(figures["interval"], 0, top, colors=charts.FILL, linewidth=1.6, label=_("Monte Carlo interval"))
        if of.result["coverage_rule"] != "monte_carlo":
            axes.vlines(_stated_ends(of), 0, top, colors=charts.INK, linestyles="dashed", label=_("GUM interval"))
        charts.along_a_line(axes, top, of.axis)
        charts.legend(axes)
    return made.svg
