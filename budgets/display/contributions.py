"""The chart of contributions."""

from collections.abc import Sequence

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display.bars import Bar, draw
from budgets.display.rows import Row

_MOST_BARS = 12


def _bars(rows: Sequence[Row]) -> list[Bar]:
    """One for each component where they are few, and otherwise for each input."""
    by_component = sum(len(row.components) for row in rows) <= _MOST_BARS
    bars = []
    for row in rows:
        parts = row.sub_rows if by_component and row.sub_rows else [row]
        bars += [Bar(row.symbol, part.name, part.share) for part in parts if part.share]
    bars.sort(key=lambda bar: -bar.share)
    if len(bars) <= _MOST_BARS:
        return bars
    bars, rest = bars[: _MOST_BARS - 1], bars[_MOST_BARS - 1 :]
    return [*bars, Bar("", _("The other %(count)s") % {"count": len(rest)}, sum(bar.share for bar in rest))]


def of_budget(rows: Sequence[Row], correlation_percent: float | None) -> SafeString | None:
    bars = _bars(rows)
    if correlation_percent:
        bars.append(Bar("", _("Correlations"), correlation_percent))
    return draw(bars, _("Share of the variance, %"))
