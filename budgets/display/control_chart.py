"""A Shewhart chart or a range chart, on which each point has its own limits."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import charts
from budgets.engine.studies.control_charts import MEAN_RANGE, RANGE_ACTION, RANGE_WARNING

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Lines(NamedTuple):
    """NaN where there is none."""

    centre: float = np.nan
    lower_warning: float = np.nan
    upper_warning: float = np.nan
    lower_action: float = np.nan
    upper_action: float = np.nan


class Point(NamedTuple):
    name: str
    value: float
    lines: Lines
    has_signal: bool


def lines_about(centre: float, sigma: float) -> Lines:
    return Lines(*(centre + times * sigma for times in (0, -2, 2, -3, 3)))


def lines_of_ranges(sigma: float) -> Lines:
    return Lines(MEAN_RANGE * sigma, upper_warning=RANGE_WARNING * sigma, upper_action=RANGE_ACTION * sigma)


def draw(points: Sequence[Point], label: str, width: float = charts.WIDTH) -> SafeString | None:
    heights = [height for point in points for height in (point.value, *point.lines) if np.isfinite(height)]
    if not heights or not charts.can_span(min(heights), max(heights)):
        return None
    margins = (1.0, 0.35, 0.4, 0.55 if width == charts.WIDTH else 0.35)
    with charts.chart(_("Control chart"), 3.1, margins, width) as chart:
        axes = chart.axes
        _draw_limits(axes, points)
        axes.plot([point.value for point in points], "o-", color=charts.FILL, markersize=3, linewidth=0.6)
        if fired := [place for place, point in enumerate(points) if point.has_signal]:
            charts.ring(axes, fired, [points[place].value for place in fired], _("Signal of the chart"))
        charts.on_a_plane(axes, "", label)
        charts.named_ticks(axes, [point.name for point in points])
        if axes.get_legend_handles_labels()[0]:
            charts.legend(axes, 3 if width == charts.WIDTH else 4)
    return chart.svg


def _draw_limits(axes: "Axes", points: Sequence[Point]) -> None:
    # In the order of `Lines`. The upper limits carry the names, since a chart of ranges has no others.
    styles: list[tuple[str, Literal["solid", "dashed"], float]] = [
        (_("Centre line"), "solid", 0.6),
        ("", "dashed", 1),
        (_("Warning limit"), "dashed", 1),
        ("", "solid", 1.6),
        (_("Action limit"), "solid", 1.6),
    ]
    edges = np.arange(len(points) + 1) - 0.5
    for line, (name, style, thickness) in zip(np.transpose([point.lines for point in points]), styles, strict=True):
        if np.isfinite(line).any():
            # A step is drawn once for each change of the limits, not for each point.
            starts = np.flatnonzero(np.r_[True, line[1:] != line[:-1]])
            ends = np.r_[starts[1:], len(line)]
            axes.hlines(
                line[starts],
                edges[starts],
                edges[ends],
                colors=charts.INK,
                linestyles=style,
                linewidths=thickness,
                label=name,
            )
