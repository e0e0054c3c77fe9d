"""The Monte Carlo part of a result, ready to be shown."""

from functools import cached_property
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import charts, numbers, stating


class SimulationDisplay:
    def __init__(self, result: dict[str, Any], symbol: str, unit: str) -> None:
        self.result, self.figures = result, result["monte_carlo"]
        self.symbol, self.unit = symbol, unit
        self.confirms: bool = self.figures["confirms_gum"]

    @property
    def verdict(self) -> str:
        if self.confirms:
            return _("Monte Carlo confirms the GUM interval.")
        return _("Monte Carlo does not confirm the GUM interval.")

    @property
    def facts(self) -> list[tuple[str, str]]:
        figures, unit = self.figures, self.unit
        scale = figures["u"] or (figures["interval"][1] - figures["interval"][0]) / 4

        def interval(key: str) -> str:
            return stating.interval([numbers.estimate(end, scale) for end in figures[key]], unit)

        def quantity(text: str) -> str:
            return text if text == numbers.NOTHING else numbers.with_unit(text, unit)

        return [
            (_("Trials"), numbers.count(figures["trials"])),
            (_("Trials outside the model's domain"), numbers.count(figures["outside_domain"])),
            (_("Seed"), str(figures["seed"])),
            (_("Mean"), quantity(numbers.estimate(figures["mean"], scale))),
            (_("Standard uncertainty"), quantity(numbers.significant(figures["u"], 3))),
            (_("Coverage factor"), numbers.places(figures["k"], 2)),
            (_("Monte Carlo interval, P = %(P)s") % {"P": stating.probability(figures)}, interval("interval")),
            (_("Shortest interval"), interval("shortest")),
            (_("GUM interval, k = %(k)s") % {"k": numbers.exact(figures["gum_k"])}, interval("gum_interval")),
            (
                _("Distances between their ends"),
                quantity("; ".join(numbers.significant(d, 2) for d in figures["distances"])),
            ),
            (_("Distance allowed (JCGM 101, 8)"), quantity(numbers.exact(figures["tolerance"]))),
        ]

    @cached_property
    def chart(self) -> SafeString | None:
        low, high = self.figures["histogram"]["range"]
        if high - low <= 1e-13 * abs(high):
            return None
        return charts.histogram(self.figures, ", ".join(filter(None, (self.symbol, self.unit))))
