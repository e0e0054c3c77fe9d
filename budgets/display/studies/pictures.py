"""What the pictures of studies share: their style, and the two pictures that several kinds draw."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from typing_extensions import TypedDict

from budgets.display import charts
from budgets.engine.studies.result import OutlierTest

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class DotStyle(TypedDict):
    """How matplotlib draws results."""

    color: str
    marker: str
    markersize: float
    linestyle: str


class RuleStyle(TypedDict):
    """How matplotlib draws a line that is calculated."""

    color: str
    linewidth: float


MARGINS = (1.0, 0.5, 0.25, 0.35)
RULE: RuleStyle = {"color": charts.INK, "linewidth": 1}
# More would make a page slow, and show nothing more.
MOST_POINTS = 2000


def dots(size: float = 4, are_joined: bool = False) -> DotStyle:
    return {"color": charts.FILL, "marker": "o", "markersize": size, "linestyle": "solid" if are_joined else "none"}


def can_draw(*series: Sequence[float]) -> bool:
    return all(0 < len(values) <= MOST_POINTS and charts.can_span(min(values), max(values)) for values in series)


def ring_outlier(axes: "Axes", test: OutlierTest | None, x: Sequence[float], y: Sequence[float]) -> None:
    if test and test["outlier"]:
        charts.ring(axes, [x[test["index"]]], [y[test["index"]]], _("Outlier"))


def series(
    values: Sequence[float] | None, mean: float, test: OutlierTest | None, heading: str, reference: float | None = None
) -> SafeString | None:
    """`reference` is where the results would lie with no bias."""
    if not values or not can_draw(values):
        return None
    places = range(1, len(values) + 1)
    with charts.chart(_("The results in their order"), 2.6, MARGINS) as chart:
        axes = chart.axes
        axes.plot(places, values, **dots())
        axes.axhline(mean, label=_("Mean"), **RULE)
        if reference is not None:
            axes.axhline(reference, linestyle="dashed", label=_("With no bias"), **RULE)
        ring_outlier(axes, test, places, values)
        charts.on_a_plane(axes, _("Number of the result"), heading, counts=True)
        charts.legend(axes)
    return chart.svg


def by_group(
    groups: Sequence[Sequence[float]], means: Sequence[float], test: OutlierTest | None, heading: str
) -> SafeString | None:
    places = [place for place, group in enumerate(groups, 1) for _value in group]
    values = [value for group in groups for value in group]
    if not can_draw(values):
        return None
    middles = np.arange(1, len(groups) + 1)
    with charts.chart(_("The results by group"), 2.6, MARGINS) as chart:
        axes = chart.axes
        axes.plot(places, values, **dots())
        axes.hlines(means, middles - 0.25, middles + 0.25, label=_("Mean of the group"), **RULE)
        ring_outlier(axes, test, places, values)
        charts.on_a_plane(axes, _("Group"), heading, counts=True)
        charts.legend(axes)
    return chart.svg
