"""A chart of shares as bars. It is a table, so that its names wrap and keep their indices."""

from collections.abc import Sequence
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from budgets.display import numbers


class Bar(NamedTuple):
    symbol: str
    name: str
    share: float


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
