"""A budget's result as an input of another: its value, and one component for each of its independent sources.

Each component has an `id` that names its source across budgets, so two inputs that share a source are correlated
with no special case. A source keeps a simple shape. Where a budget has given up first order for Monte Carlo,
what that adds to u goes on as one more.
"""

import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from budgets.engine.breakdown import finite
from budgets.engine.document.budget import Budget
from budgets.engine.document.component import Component
from budgets.engine.json_data import JsonDict
from budgets.engine.propagation.shared_lines import Part, Reading, line_named_in, split_readings
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.inputs import ComponentResult
from budgets.engine.studies.kinds.calibration import Calibration

# Marks an id that means one thing in every budget. So does that of an atomic weight.
SHARED = "§"
_NOISE = 1e-12
# Names are stored in the document, so these are in no language.
_PART_SYMBOLS = {"height": "ȳ", "slope": "b", "standards": "u(x)", "sample": "s/√p"}
_KEPT_SHAPES = {
    "rectangular": "rectangular",
    "resolution": "rectangular",
    "triangular": "triangular",
    "arcsine": "arcsine",
}


@dataclass
class _Source:
    """An independent source of a budget's uncertainty. `u` is its contribution, with its sign."""

    name: str
    distribution: str = "normal"
    u: float = 0.0
    dof: float | None = None
    # A source that stands for no single component has neither of these.
    type: str | None = None
    category: str | None = None

    def as_component(self, source_id: str, factor: float) -> JsonDict:
        u = float(f"{abs(self.u) * factor:.14g}")
        keys: JsonDict
        if self.type is None:
            keys = {"distribution": self.distribution, "u": u, "dof": self.dof}
        else:
            keys = {
                "type": self.type,
                "distribution": self.distribution,
                "dof": self.dof,
                "category": self.category,
                "u": u,
            }
        keys = {"name": self.name, **keys, "id": source_id, "negative": self.u < 0, "inherited": True}
        return {key: value for key, value in keys.items() if value and value != math.inf}


class _Placed(NamedTuple):
    """A component with its input's symbol, its place in that input (from 1), and its part of the result."""

    symbol: str
    place: int
    component: Component
    figures: ComponentResult


def shared_id(component: Component) -> str:
    """The error of a certificate, or of a bias, is the same wherever it is used. Scatter is new each time."""
    link = component.evidence
    if link and (link.kind == "certificate" or (component.study and component.study.IS_BIAS)):
        return f"{SHARED}{link.kind}-{link.id}"
    return ""


def shared_ids(components: Sequence[Component]) -> list[str]:
    """Each component's `shared_id`, if its record is one random variable here and nothing else is that variable."""
    records = [shared_id(component) for component in components]
    variables = [component.id or place for place, component in enumerate(components)]
    pairs = set(zip(records, variables, strict=True))
    variables_of = Counter(record for record, _variable in pairs)
    records_of = Counter(variable for _record, variable in pairs)
    return [
        record if variables_of[record] == records_of[variable] == 1 else ""
        for record, variable in zip(records, variables, strict=True)
    ]


def inherited(budget: Budget, result: BudgetResult, number: str, factor: float) -> tuple[list[JsonDict], JsonDict]:
    """The components, and the keys of the link that say what they cannot.

    `number` is the revision's, as 0007-2; `factor` converts its unit.
    """
    sources, tied = _sources(budget, result, number)
    links = [item.from_budget for item in budget.inputs if item.from_budget]
    merged = {source_id: members for link in links for source_id, members in link.merged.items()}
    if tied:
        # Sources with a stated or observed correlation go on as one: what the others leave of u.
        dofs = [sources.pop(source_id).dof or math.inf for source_id in tied]
        rest = math.sqrt(max(result["u"] ** 2 - math.fsum(source.u**2 for source in sources.values()), 0))
        if len(set(dofs)) == 1 and not any(correlation.r for correlation in budget.correlations):
            dof = min(dofs)
        else:
            dof = max(_dof_of_rest(result, sources, rest), min(dofs))
        merged_id = f"{SHARED}{number}/r"
        sources[merged_id] = _Source(f"{', '.join(sorted(set(tied.values())))} ({number})", u=rest, dof=dof)
        merged[merged_id] = [*tied, *(member for source_id in tied for member in merged.get(source_id, ()))]

    is_curved = any(warning["code"] == "nonlinear" for warning in result["warnings"])
    is_simulated = result["coverage_rule"] == "monte_carlo"
    whole_u = _u_beyond_first_order(result)
    if is_curved and is_simulated and whole_u > result["u"]:
        name = f"{budget.measurand.symbol} ({number}): √(u²(MC) − u²)"
        sources[f"{SHARED}{number}/nonlinear"] = _Source(name, u=math.sqrt(whole_u**2 - result["u"] ** 2))

    components = [
        source.as_component(source_id, factor)
        for source_id, source in sources.items()
        if abs(source.u) > _NOISE * result["u"]
    ]
    link_keys: JsonDict = {"rests_on": sorted({number, *(earlier for link in links for earlier in link.rests_on)})}
    if merged:
        link_keys["merged"] = merged
    if is_curved or is_simulated or any(link.is_nonlinear for link in links):
        link_keys["is_nonlinear"] = True
    return components, link_keys


def _sources(budget: Budget, result: BudgetResult, number: str) -> tuple[dict[str, _Source], dict[str, str]]:
    """The sources by id; and for each one that a correlation ties to others, its input's symbol."""
    prefix = f"{SHARED}{number.partition('-')[0]}/"
    stated = {symbol for correlation in budget.correlations if correlation.r for symbol in correlation.between}
    paired = {symbol for correlation in budget.correlations if correlation.r is None for symbol in correlation.between}
    placed = [
        _Placed(item.symbol, place, component, figures)
        for item in budget.inputs
        for place, (component, figures) in enumerate(
            zip(item.components, result["inputs"][item.symbol]["components"], strict=True), 1
        )
    ]
    records = shared_ids([entry.component for entry in placed])
    sources: dict[str, _Source] = {}
    tied: dict[str, str] = {}
    for entry, record, split in zip(placed, records, _parts_of_readings(placed), strict=True):
        symbol, place, component, figures = entry
        whole = _source_of(entry, number)
        if split:
            line, parts = split
            pieces = [
                (
                    part.name or f"{line}/{prefix}{symbol}.{place}",
                    replace(whole, name=f"{whole.name}, {_PART_SYMBOLS[part.role]}", dof=finite(part.dof)),
                    part.fraction,
                )
                for part in parts
            ]
        else:
            pieces = [(record or _source_id(entry, whole, prefix), whole, 1.0)]
        for source_id, source, fraction in pieces:
            sources.setdefault(source_id, source).u += (figures["contribution"] or 0.0) * fraction
            if symbol in stated or (symbol in paired and component.observations):
                tied[source_id] = symbol
    return sources, tied


def _source_of(entry: _Placed, number: str) -> _Source:
    """A component's name and shape, with no contribution yet."""
    symbol, _place, component, figures = entry
    label = ": ".join(filter(None, (f"{symbol} ({number})", component.name)))
    return _Source(
        name=component.name if component.inherited else label,
        distribution=_KEPT_SHAPES.get(figures["kind"], "normal"),
        dof=figures["dof"],
        type=figures["type"],
        category=component.category,
    )


def _source_id(entry: _Placed, source: _Source, prefix: str) -> str:
    """A source keeps its id from revision to revision, while it keeps its place, name and shape."""
    component = entry.component
    if component.id.startswith((SHARED, "Ar(")):
        return component.id
    name = component.id or f"{entry.symbol}.{entry.place}"
    mark = zlib.crc32(repr([source.distribution, source.dof, component.id or component.name]).encode())
    return f"{prefix}{name}/{mark:08x}"


def _parts_of_readings(placed: list[_Placed]) -> list[tuple[str, list[Part]] | None]:
    """A reading goes on as its line's variables and its own scatter, since another budget may read the same line."""
    readings = {}
    for index, (_symbol, _place, component, figures) in enumerate(placed):
        if not isinstance(component.study, Calibration):
            continue
        value = figures["study"]["value"]
        if value is not None:
            readings[index] = Reading(component.study, value, component.dof)
    ids = {index: entry.component.id for index, entry in enumerate(placed)}
    split = split_readings(readings, ids, True)
    return [split.get(index) for index in range(len(placed))]


def _u_beyond_first_order(result: BudgetResult) -> float:
    """By Monte Carlo, or else by the second order. It is 0 where neither gives one."""
    if "monte_carlo" in result and result["monte_carlo"]["u"]:
        return result["monte_carlo"]["u"]
    if result["second_order"] and result["second_order"]["u"]:
        return result["second_order"]["u"]
    return 0.0


def _dof_of_rest(result: BudgetResult, others: dict[str, _Source], rest: float) -> float:
    """The degrees of freedom with which `rest`, beside the other sources, gives the result's own."""
    if not rest or not result["dof"]:
        return math.inf
    shares: dict[tuple[str, float], float] = defaultdict(float)
    for source_id, source in others.items():
        shares[line_named_in(source_id) or source_id, source.dof or math.inf] += (source.u / result["u"]) ** 2
    left = 1 / result["dof"] - math.fsum(share**2 / dof for (_estimate, dof), share in shares.items())
    return float(f"{(rest / result['u']) ** 4 / left:.12g}") if left * result["dof"] > _NOISE else math.inf
