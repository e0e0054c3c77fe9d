"""The chart of contributions. It is a table, so that its names wrap and keep their indices."""

from collections.abc import Sequence
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.rows import Row

_MOST_BARS = 12


class Bar(NamedTuple):
    symbol: str
    name: str
    share: float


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


def draw(bars: Sequence[Bar], label: str) -> SafeString | None:
    if not any(bar.share for bar in bars):
        return None
    low, high = min(0, *(bar.share for bar in bars)), max(0, *(bar.share for bar in bars))

    def scaled(length: float) -> str:
        return f"{99.7 * length / (high - low):.2f}"

    placed = [
        {
            **bar._asdict(),
            "start": scaled(min(bar.share, 0) - low),
            "length": scaled(abs(bar.share)),
            "percent": numbers.places(bar.share, 1),
        }
        for bar in bars
    ]
    return render_to_string("display/bars.html", {"bars": placed, "label": label, "zero": scaled(-low)})
