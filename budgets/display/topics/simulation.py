"""The Monte Carlo check."""

from functools import partial

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import charts, numbers, stating
from budgets.display.topics.conformity import chance
from budgets.display.topics.topic import Calculated, Topic
from budgets.engine.results.budget import BudgetResult


def simulation(calculated: Calculated) -> Topic | None:
    if "monte_carlo" not in calculated.result:
        return None
    facts = _simulated(calculated) + _covered(calculated)
    return Topic(
        "monte-carlo",
        _("Monte Carlo check"),
        facts=facts,
        notes=_notes(calculated.result),
        draw=partial(_histogram, calculated),
    )


def _simulated(calculated: Calculated) -> list[tuple[str, str]]:
    figures = calculated.result["monte_carlo"]
    scale = figures["u"] or (figures["interval"][1] - figures["interval"][0]) / 4
    trials = [numbers.count(figures["trials"])]
    if figures["adaptive"]:
        trials.append(_("until the figures settled"))
    if figures["sampling"] == "sobol":
        trials.append(_("at Sobol points"))
    facts = [
        (_("Trials"), ", ".join(trials)),
        (_("Trials outside the model's domain"), numbers.count(figures["outside_domain"])),
        (_("Seed"), str(figures["seed"])),
        (_("Mean"), calculated.amount(numbers.estimate(figures["mean"], scale))),
        (_("Standard uncertainty"), calculated.amount(numbers.significant(figures["u"], 3))),
    ]
    if not stating.is_lopsided(calculated.result):
        facts.append((_("Half of its interval over its u"), numbers.places(figures["k"], 2)))
    label = _("Monte Carlo interval, P = %(P)s") % {"P": stating.probability_text(figures["probability"])}
    facts.append((label, calculated.interval(figures["interval"], scale)))
    if errors := figures["interval_errors"]:
        both = "; ".join(numbers.significant(error, 2) for error in errors)
        facts.append((_("Standard errors of its ends"), calculated.amount(both)))
    facts.append((_("Shortest interval"), calculated.interval(figures["shortest"], scale)))
    return facts


def _notes(result: BudgetResult) -> list[str]:
    low, high = result["monte_carlo"]["interval"]
    is_wider = result["dof"] and high - low > 2.02 * result["expanded"] and result["coverage_rule"] != "monte_carlo"
    holds = "coverage_check" in result and result["coverage_check"]["verdict"] == "holds"
    note = _(
        "The simulated interval is wider, since it draws each component with few degrees of freedom as a t by itself. "
        "The share of cases is found with the effective degrees of freedom of the whole budget, as k is."
    )
    return [note] if is_wider and holds else []


def _stated_ends(calculated: Calculated) -> list[float]:
    return [calculated.result["value"] + side * calculated.result["expanded"] for side in (-1, 1)]


def _covered(calculated: Calculated) -> list[tuple[str, str]]:
    if calculated.result["coverage_rule"] == "monte_carlo":
        return []
    label = _("GUM interval, k = %(k)s") % {"k": stating.k(calculated.result)}
    facts = [(label, calculated.interval(_stated_ends(calculated), calculated.result["u"]))]
    if "coverage_check" in calculated.result:
        check = calculated.result["coverage_check"]
        below, above = numbers.places(100 * check["below"], 1), numbers.places(100 * check["above"], 1)
        facts += [
            (_("Share of cases that it covers"), chance(check["probability"])),
            (_("Cases below it; above it"), f"{below} %; {above} %"),
        ]
    return facts


def _histogram(calculated: Calculated) -> SafeString | None:
    figures = calculated.result["monte_carlo"]
    counts = figures["histogram"]["counts"]
    low, high = figures["histogram"]["range"]
    if not charts.can_span(low, high):
        return None
    with charts.chart(_("Histogram of the Monte Carlo trials"), 2.9, (0.45, 0.5, 0.45, 0.35)) as drawing:
        axes = drawing.axes
        top = 1.08 * max(*counts, 1)
        axes.stairs(counts, np.linspace(low, high, len(counts) + 1), fill=True, color=charts.LIGHT_FILL)
        axes.vlines(figures["interval"], 0, top, colors=charts.FILL, linewidth=1.6, label=_("Monte Carlo interval"))
        if calculated.result["coverage_rule"] != "monte_carlo":
            axes.vlines(
                _stated_ends(calculated), 0, top, colors=charts.INK, linestyles="dashed", label=_("GUM interval")
            )
        charts.along_a_line(axes, top, calculated.axis)
        charts.legend(axes)
    return drawing.svg
