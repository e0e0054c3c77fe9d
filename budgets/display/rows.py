"""The rows of a budget table (RI table Б.4), with every figure as text."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.utils.translation import gettext as _
from typing_extensions import TypedDict

from budgets.display import numbers, terms
from budgets.display.formulas import as_typed
from budgets.display.studies.registry import DISPLAYS
from budgets.engine.document.budget import Input
from budgets.engine.document.component import Component
from budgets.engine.document.evidence import BudgetLink, Certificate, Link
from budgets.engine.results.inputs import ComponentResult, InputResult
from budgets.engine.studies.study import Study

_ROOTS = {"rectangular": "√3", "triangular": "√6", "arcsine": "√2", "resolution": "√12"}


@dataclass
class Row:
    """An input, or one component of it."""

    name: str
    source: str
    type: str
    distribution: str
    half_width: str
    u: str
    dof: str
    contribution: str
    percent: str
    share: float

    symbol: str = ""
    unit: str = ""
    value: str = ""
    sensitivity: str = ""
    is_minor: bool = False
    # False where two of its components are one random variable.
    adds_in_quadrature: bool = True
    components: list["Row"] = field(default_factory=list)

    is_named: bool = False
    # The record that it rests on.
    evidence: Link | None = None
    from_budget: BudgetLink | None = None
    # Its study or certificate, and in a report, the number of the annex that shows it.
    basis: Study | Certificate | None = None
    annex: int | None = None
    category: str = ""
    arithmetic: str = ""
    observations: list[str] = field(default_factory=list)
    mean: str = ""
    s: str = ""

    @property
    def evidence_name(self) -> str:
        return f"{terms.EVIDENCE[self.evidence.kind]}: {self.evidence.label}" if self.evidence else ""

    @property
    def sub_rows(self) -> list["Row"]:
        return self.components if len(self.components) > 1 else []

    @property
    def intervals(self) -> str:
        """The limits of each component that has any."""
        bounded = [part for part in self.components if part.half_width != numbers.NOTHING]
        if self.sub_rows and bounded:
            return "; ".join(f"{numbers.with_unit(part.half_width, self.unit)} ({part.name})" for part in bounded)
        return numbers.with_unit(f"({self.value} ± {self.half_width[1:]})", self.unit) if bounded else numbers.NOTHING


class _SharedCells(TypedDict):
    """The fields of a row that an input and a component fill alike."""

    u: str
    dof: str
    contribution: str
    percent: str
    share: float


def _shared_cells(figures: InputResult | ComponentResult) -> _SharedCells:
    return {
        "u": numbers.uncertainty(figures["u"]),
        "dof": numbers.dof(figures["dof"]),
        "contribution": numbers.uncertainty(figures["contribution"]),
        "percent": numbers.places(figures["percent"], 1),
        "share": figures["percent"] or 0.0,
    }


def _listed(texts: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(texts)) or numbers.NOTHING


def input_row(item: Input, figures: InputResult) -> Row:
    components = [
        _component_row(component, part, place, figures["value"])
        for place, (component, part) in enumerate(zip(item.components, figures["components"], strict=True), 1)
    ]
    if item.value is None or item.from_budget:
        value = numbers.estimate(figures["value"], figures["u"])
    else:
        value = numbers.exact(item.value)
    return Row(
        name=item.name,
        source=item.source,
        type=_listed(sorted(row.type for row in components)),
        distribution=_listed(row.distribution for row in components) if components else _("constant"),
        half_width=components[0].half_width if len(components) == 1 else numbers.NOTHING,
        symbol=item.symbol,
        from_budget=item.from_budget,
        unit=item.unit,
        value=value,
        sensitivity=numbers.significant(figures["sensitivity"]),
        is_minor=figures["minor"] and figures["u"] > 0,
        adds_in_quadrature=math.isclose(math.hypot(*(part["u"] for part in figures["components"])), figures["u"]),
        components=components,
        **_shared_cells(figures),
    )


def _component_name(component: Component, place: int) -> str:
    if component.name:
        return component.name
    if component.study:
        return component.study.title or str(DISPLAYS[component.study.kind].name)
    return _("Component %(number)s") % {"number": place}


def _component_row(component: Component, figures: ComponentResult, place: int, value: float) -> Row:
    half_width = figures["half_width"]
    return Row(
        evidence=component.evidence,
        basis=component.study or component.certificate,
        name=_component_name(component, place),
        source=component.source,
        type=str(terms.TYPES[figures["type"]]),
        distribution=str(terms.DISTRIBUTIONS[figures["kind"]]),
        half_width=numbers.NOTHING if half_width is None else f"±{numbers.significant(half_width)}",
        is_named=bool(component.name or component.study),
        category=str(terms.CATEGORIES[component.category]) if component.category else "",
        arithmetic=_arithmetic(component, figures, value),
        observations=[numbers.exact(reading) for reading in component.observations or ()],
        mean=numbers.estimate(figures["mean"], figures["u"]) if "mean" in figures else numbers.NOTHING,
        s=numbers.significant(figures["s"], 3) if "s" in figures else numbers.NOTHING,
        **_shared_cells(figures),
    )


def _arithmetic(component: Component, figures: ComponentResult, value: float) -> str:
    """How u comes from what was stated, as `0,15/√3 = 0,087`."""
    size, u = numbers.significant(figures["size"]), numbers.uncertainty(figures["u"])
    if component.study:
        if not figures["is_relative"] or abs(value) == 1:
            return f"u = {u}"
        return f"u = {numbers.significant(figures['study_u'], 3)}·{numbers.significant(abs(value))} = {u}"
    if component.certificate:
        return f"u = {size}/{numbers.significant(figures['divisor'])} = {u}"
    if component.observations:
        s = numbers.significant(figures["s"], 3)
        scale = f"·{numbers.significant(abs(value / figures['mean']))}" if component.relative else ""
        return f"u = s/√{figures['mean_of']}{scale} = {s}/√{figures['mean_of']}{scale} = {u}"
    sizes = {"u": component.u, "U": component.expanded, "a": component.half_width, "d": component.resolution}
    letter, stated = next((letter, stated) for letter, stated in sizes.items() if stated is not None)
    if component.inherited:
        return f"u = {u}"
    origin = as_typed(stated) if isinstance(stated, str) else numbers.exact(stated)
    if component.relative:
        factor = f"({origin})" if isinstance(stated, str) else origin
        origin = f"{factor}·{numbers.significant(abs(value), 8)}"
    is_calculated = isinstance(stated, str) or component.relative
    if letter == "u":
        return f"u = {origin} = {u}" if is_calculated else f"u = {origin}"
    if is_calculated:
        return f"{letter} = {origin} = {size}; u = {_division(component, figures, size)} = {u}"
    return f"u = {_division(component, figures, origin)} = {u}"


def _division(component: Component, figures: ComponentResult, size: str) -> str:
    if component.kind == "trapezoidal":
        return f"{size}·√((1 + {numbers.significant(component.beta)}²)/6)"
    if component.kind == "curvilinear":
        return f"√(({size})²/3 + ({numbers.significant(figures['limit_half_width'])})²/9)"
    return f"{size}/{_ROOTS.get(component.kind) or numbers.significant(figures['divisor'])}"
