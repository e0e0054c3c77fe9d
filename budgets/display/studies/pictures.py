"""The picture that suits each kind of study."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import charts, control_chart, numbers
from budgets.display.studies.shown import Shown
from budgets.engine.studies.level_fit import LevelFit

_MARGINS = (1.0, 0.5, 0.25, 0.35)
_DOTS: dict[str, Any] = {"color": charts.FILL, "marker": "o", "markersize": 4, "linestyle": "none"}
_RULE: dict[str, Any] = {"color": charts.INK, "linewidth": 1}
# More would make a page slow, and show nothing more.
_MOST_POINTS = 2000
_WIDE_RANGE = 100


def _fits(*series: Sequence[float]) -> bool:
    return all(0 < len(own) <= _MOST_POINTS and charts.can_span(min(own), max(own)) for own in series)


def _ring_outlier(axes: Any, of: Shown, x: Sequence[float], y: Sequence[float]) -> None:
    if (test := of.result.get("grubbs")) and test["outlier"]:
        charts.ring(axes, [x[test["index"]]], [y[test["index"]]], _("Outlier"))


def series(of: Shown, reference: float | None = None) -> SafeString | None:
    if not _fits(values := of.study.values or []):
        return None
    with charts.chart(_("The results in their order"), 2.6, _MARGINS) as made:
        axes, places = made.axes, range(1, len(values) + 1)
        axes.plot(places, values, **_DOTS)
        axes.axhline(of.result["mean"], label=_("Mean"), **_RULE)
        if reference is not None:
            axes.axhline(reference, linestyle="dashed", label=_("With no bias"), **_RULE)
        _ring_outlier(axes, of, places, values)
        charts.on_a_plane(axes, _("Number of the result"), of.heading(_("Result")), counts=True)
        charts.legend(axes)
    return made.svg


def duplicates(of: Shown) -> SafeString | None:
    scale = 100 if of.result["relative"] else 1
    means, differences = of.result["means"], [scale * own for own in of.result["differences"]]
    if not _fits(means, differences):
        return None
    with charts.chart(_("The difference of each pair against its mean"), 2.8, _MARGINS) as made:
        axes, reach = made.axes, 2 * scale * math.sqrt(2) * of.result["u"]
        axes.plot(means, differences, **_DOTS)
        axes.axhline(0, **_RULE)
        axes.axhline(reach, linestyle="dashed", label="±2s", **_RULE)
        axes.axhline(-reach, linestyle="dashed", **_RULE)
        _ring_outlier(axes, of, means, differences)
        label = f"{_('Difference')}, %" if scale > 1 else of.heading(_("Difference"))
        charts.on_a_plane(axes, of.heading(_("Mean of the pair")), label)
        charts.legend(axes)
    return made.svg


def groups(of: Shown) -> SafeString | None:
    if of.study.kind == "anova":
        own, means = of.study.groups, of.result["group_means"]
    else:
        own, means = [of.study.a.values or [], of.study.b.values or []], [of.result[key]["mean"] for key in "ab"]
    places, values = [place for place, group in enumerate(own, 1) for _x in group], [x for group in own for x in group]
    if not _fits(values):
        return None
    with charts.chart(_("The results by group"), 2.6, _MARGINS) as made:
        axes, middles = made.axes, np.arange(1, len(own) + 1)
        axes.plot(places, values, **_DOTS)
        axes.hlines(means, middles - 0.25, middles + 0.25, label=_("Mean of the group"), **_RULE)
        _ring_outlier(axes, of, places, values)
        charts.on_a_plane(axes, _("Group"), of.heading(_("Result")), counts=True)
        charts.legend(axes)
    return made.svg


def control(of: Shown) -> SafeString | None:
    lines = control_chart.lines_about(of.result["centre"], of.result["sigma"])
    fired = {place for places in of.result["signals"].values() for place in places}
    points = [
        control_chart.Point(str(place + 1), value, lines, place in fired) for place, value in enumerate(of.study.values)
    ]
    return control_chart.draw(points[-_MOST_POINTS:], of.heading(_("Result")))


def level(of: Shown) -> SafeString | None:
    x, u = zip(*of.study.points, strict=True)
    if not _fits(x, (0, *u)):
        return None
    with charts.chart(_("Uncertainty against level"), 2.8, _MARGINS) as made:
        axes = made.axes
        axes.plot(x, u, **_DOTS)
        # On even axes, the low end of a wide range is one dot in the corner.
        if min(*x, *u) > 0 and _WIDE_RANGE <= max(x) / min(x) < 1e12 and max(u) / min(u) < 1e12:
            fit, levels = LevelFit(of.result["s0"], of.result["s1"], of.study.form), np.geomspace(min(x), max(x))
            axes.loglog(levels, [fit.at(level) for level in levels], **_RULE)
            charts.on_a_plane(axes, of.heading(_("Level")), of.heading("u"))
            _tick_decades(axes.xaxis, x)
            axes.set_ylim(_tick_decades(axes.yaxis, u))
        else:
            axes.plot(*zip(*of.result["curve"], strict=True), **_RULE)
            axes.set_ylim(bottom=0)
            charts.on_a_plane(axes, of.heading(_("Level")), of.heading("u"))
    return made.svg


def _tick_decades(axis: Any, values: Sequence[float]) -> tuple[float, float]:
    """Gives the outer ticks, which enclose the values."""
    low, high = math.ceil(math.log10(min(values))) - 1, math.floor(math.log10(max(values))) + 1
    ticks = [10.0**power for power in range(low, high + 1)]
    axis.set_ticks(ticks, [numbers.significant(tick) for tick in ticks])
    axis.set_ticks([], minor=True)
    return ticks[0], ticks[-1]


def variogram(of: Shown) -> SafeString | None:
    levels, (intercept, slope) = of.result["variogram"][:200], of.result["line"]
    if not _fits([0, *levels]):
        return None
    with charts.chart(_("Variogram"), 2.8, _MARGINS) as made:
        axes = made.axes
        axes.plot(range(1, len(levels) + 1), levels, **{**_DOTS, "linestyle": "solid"})
        axes.plot(
            [0, 5], [intercept, intercept + 5 * slope], linestyle="dashed", label=_("The line that gives V(0)"), **_RULE
        )
        axes.set(xlim=(0, None), ylim=(0, None))
        charts.on_a_plane(axes, _("Lag"), "V", counts=True)
        charts.legend(axes)
    return made.svg


def _biases_of_rounds(of: Shown) -> SafeString | None:
    """For rounds that have no scores."""
    scale = 100 if of.result["relative"] else 1
    biases, rms = [scale * figures["bias"] for figures in of.result["rounds"][-100:]], scale * of.result["rms_bias"]
    if len(biases) < 2 or not rms or not _fits([*biases, rms, -rms]):
        return None
    with charts.chart(_("Biases over time"), 2.9, _MARGINS) as made:
        axes = made.axes
        axes.plot(biases, **{**_DOTS, "markersize": 6})
        axes.axhline(0, **_RULE)
        axes.axhline(rms, linestyle="dashed", label=_("Root mean square of the biases"), **_RULE)
        axes.axhline(-rms, linestyle="dashed", **_RULE)
        axes.set_xlim(-0.5, len(biases) - 0.5)
        charts.on_a_plane(axes, "", _("Bias, %") if scale > 1 else of.heading(_("Bias")))
        charts.named_ticks(axes, _names_of_rounds(of))
        charts.legend(axes)
    return made.svg


def _names_of_rounds(of: Shown) -> list[str]:
    return [entry.label[:10] or str(place) for place, entry in enumerate(of.study.rounds, 1)][-100:]


def rounds(of: Shown) -> SafeString | None:
    shown = of.result["rounds"][-100:]
    scores = {key: [np.nan if figures[key] is None else figures[key] for figures in shown] for key in ("z", "zeta")}
    if np.isnan(every := [*scores["z"], *scores["zeta"]]).all():
        return _biases_of_rounds(of)
    if (reach := 1.1 * max(3.2, np.nanmax(np.abs(every)))) > 1e6:
        return None
    with charts.chart(_("Scores over time"), 2.9, (0.7, 0.5, 0.7, 0.35)) as made:
        axes = made.axes
        axes.plot(scores["z"], label="z", **{**_DOTS, "markersize": 6})
        axes.plot(scores["zeta"], "s", fillstyle="none", color=charts.INK, label="ζ = 2·En")
        for limit, style in ((0, "solid"), (2, "dashed"), (-2, "dashed"), (3, "solid"), (-3, "solid")):
            axes.axhline(limit, linestyle=style, color=charts.INK, linewidth=0.7 if limit else 0.3)
        axes.set(xlim=(-0.5, len(shown) - 0.5), ylim=(-reach, reach))
        charts.on_a_plane(axes, "", "z, ζ")
        charts.named_ticks(axes, _names_of_rounds(of))
        axes.secondary_yaxis(
            "right", functions=(lambda z: np.divide(z, 2), lambda en: np.multiply(en, 2)), ylabel="En"
        ).set_ticks([-1, 0, 1])
        charts.legend(axes)
    return made.svg


def calibration(of: Shown) -> SafeString | None:
    result = of.result
    worst = next((place for place, own in enumerate(result["calibrations"] or ()) if own["is_worst"]), 0)
    x, y = zip(*(of.study.points or of.study.calibrations[worst]), strict=True)
    levels, fitted, reach = np.transpose(result["band"])
    if len(x) > _MOST_POINTS or not _fits(levels.tolist(), fitted.tolist()):
        return None
    with charts.chart(_("The calibration line and its deviations"), 4.2, (1.0, 1.85, 0.25, 0.35)) as made:
        axes = made.axes
        axes.fill_between(
            levels, fitted - reach, fitted + reach, color=charts.LIGHT_FILL, label=_("95 % band of the line")
        )
        axes.plot(levels, fitted, **_RULE)
        axes.plot(x, y, **_DOTS)
        charts.on_a_plane(axes, "", _("Signal"))
        axes.tick_params(labelbottom=False)
        charts.legend(axes)
        below = axes.inset_axes((0, -0.68, 1, 0.58), xlim=axes.get_xlim())
        below.plot(
            x,
            [
                np.nan if own is None or not level else 100 * own
                for level, own in zip(x, result["deviations"], strict=True)
            ],
            **_DOTS,
        )
        below.axhline(0, **_RULE)
        height = max(120 * result["largest_deviation"], 0.1)
        below.set_ylim(-height, height)
        charts.on_a_plane(below, of.heading("x"), _("Deviation, %"))
    return made.svg
