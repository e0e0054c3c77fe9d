"""A budget's result as an input of another: its value, and one component for each of its independent sources.

Each component has an `id` that names its source across budgets, so two inputs that share a source are correlated
with no special case. A source keeps a simple shape. Where a budget has given up first order for Monte Carlo,
what that adds to u goes on as one more.
"""

import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from budgets.engine.document.budget import Budget
from budgets.engine.document.calibration import Calibration
from budgets.engine.document.component import BIAS_KINDS, Component
from budgets.engine.propagation.shared_lines import Part, Reading, line_named_in, split_readings
from budgets.engine.result_parts import finite
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.inputs import ComponentResult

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


def shared_id(component: Component) -> str:
    """The error of a certificate, or of a bias, is the same wherever it is used. Scatter is new each time."""
    link = component.evidence
    if link and (link.kind == "certificate" or (component.study and component.study.kind in BIAS_KINDS)):
        return f"{SHARED}{link.kind}-{link.id}"
    return ""


def shared_ids(components: Sequence[Component]) -> list[str]:
    """For each, its record's id, where the record is one random variable here and nothing else is that variable."""
    records = [shared_id(component) for component in components]
    variables = [component.id or place for place, component in enumerate(components)]
    pairs = set(zip(records, variables, strict=True))
    of_record, of_variable = Counter(own for own, _variable in pairs), Counter(own for _record, own in pairs)
    return [
        record if of_record[record] == of_variable[variable] == 1 else ""
        for record, variable in zip(records, variables, strict=True)
    ]


def inherited(
    budget: Budget, result: BudgetResult, number: str, factor: float
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """The components, and the keys of the link that say what they cannot.

    `number` is the revision's, as 0007-2; `factor` converts its unit.
    """
    own_prefix = f"{SHARED}{number.partition('-')[0]}/"
    stated = {symbol for own in budget.correlations if own.r for symbol in own.between}
    paired = {symbol for own in budget.correlations if own.r is None for symbol in own.between}
    placed = [
        (item.symbol, place, component, figures)
        for item in budget.inputs
        for place, (component, figures) in enumerate(
            zip(item.components, result["inputs"][item.symbol]["components"], strict=True), 1
        )
    ]
    sources: dict[str, dict[str, Any]] = {}
    tied: dict[str, str] = {}
    records = shared_ids([component for _symbol, _place, component, _figures in placed])
    parts = _parts_of_readings([(component, figures) for _symbol, _place, component, figures in placed])
    for (symbol, place, component, figures), record, split in zip(placed, records, parts, strict=True):
        shape = {"distribution": _KEPT_SHAPES.get(figures["kind"], "normal"), "dof": figures["dof"]}
        # A source keeps its id from revision to revision, while it keeps its place, name and shape.
        mark = zlib.crc32(repr([*shape.values(), component.id or component.name]).encode())
        key = record or (
            component.id
            if component.id.startswith((SHARED, "Ar("))
            else f"{own_prefix}{component.id or f'{symbol}.{place}'}/{mark:08x}"
        )
        label = ": ".join(filter(None, (f"{symbol} ({number})", component.name)))
        name = component.name if component.inherited else label
        about = {"name": name, "type": figures["type"], **shape, "category": component.category, "u": 0.0}
        pieces = [(key, about, 1.0)]
        if split:
            line, line_parts = split
            pieces = [
                (
                    part.name or f"{line}/{own_prefix}{symbol}.{place}",
                    {**about, "name": f"{name}, {_PART_SYMBOLS[part.role]}", "dof": finite(part.dof)},
                    part.fraction,
                )
                for part in line_parts
            ]
        for key, about, fraction in pieces:
            sources.setdefault(key, about)["u"] += (figures["contribution"] or 0.0) * fraction
            if symbol in stated or (symbol in paired and component.observations):
                tied[key] = symbol
    links = [item.from_budget for item in budget.inputs if item.from_budget]
    merged = {key: hidden for link in links for key, hidden in link.merged.items()}
    if tied:
        # Sources with a stated or observed correlation go on as one: what the others leave of u.
        dofs = [sources.pop(key)["dof"] or math.inf for key in tied]
        rest = math.sqrt(max(result["u"] ** 2 - math.fsum(own["u"] ** 2 for own in sources.values()), 0))
        dof = min(dofs) if len(set(dofs)) == 1 and not stated else max(_dof_of_rest(result, sources, rest), min(dofs))
        label = f"{', '.join(sorted(set(tied.values())))} ({number})"
        sources[key := f"{SHARED}{number}/r"] = {"name": label, "distribution": "normal", "u": rest, "dof": dof}
        merged[key] = [*tied, *(own for inner in tied for own in merged.get(inner, ()))]
    is_curved = any(warning["code"] == "nonlinear" for warning in result["warnings"])
    whole = (result.get("monte_carlo") or {}).get("u") or (result["second_order"] or {}).get("u") or 0
    if is_curved and result["coverage_rule"] == "monte_carlo" and whole > result["u"]:
        added = {
            "name": f"{budget.measurand.symbol} ({number}): √(u²(MC) − u²)",
            "distribution": "normal",
            "u": math.sqrt(whole**2 - result["u"] ** 2),
        }
        sources[f"{SHARED}{number}/nonlinear"] = added
    notes = {
        "rests_on": sorted({number, *(own for link in links for own in link.rests_on)}),
        "merged": merged,
        "is_nonlinear": is_curved or result["coverage_rule"] == "monte_carlo" or any(own.is_nonlinear for own in links),
    }
    return list(_components(sources, result["u"], factor)), {key: own for key, own in notes.items() if own}


def _parts_of_readings(components: list[tuple[Component, ComponentResult]]) -> list[tuple[str, list[Part]] | None]:
    """A reading goes on as its line's variables and its own scatter, since another budget may read the same line."""
    readings = {
        place: Reading(component.study, figures["study"]["value"], component.dof)
        for place, (component, figures) in enumerate(components)
        if isinstance(component.study, Calibration)
    }
    split = split_readings(
        readings, {place: component.id for place, (component, _figures) in enumerate(components)}, True
    )
    return [split.get(place) for place in range(len(components))]


def _dof_of_rest(result: BudgetResult, others: dict[str, dict[str, Any]], rest: float) -> float:
    """The degrees of freedom with which `rest`, beside the other sources, gives the result's own."""
    if not rest or not result["dof"]:
        return math.inf
    shares: dict[tuple[str, float], float] = defaultdict(float)
    for key, source in others.items():
        shares[line_named_in(key) or key, source["dof"] or math.inf] += (source["u"] / result["u"]) ** 2
    left = 1 / result["dof"] - math.fsum(share**2 / dof for (_estimate, dof), share in shares.items())
    return float(f"{(rest / result['u']) ** 4 / left:.12g}") if left * result["dof"] > _NOISE else math.inf


def _components(sources: dict[str, dict[str, Any]], u: float, factor: float) -> Iterator[dict[str, Any]]:
    for key, own in sources.items():
        if abs(own["u"]) > 1e-12 * u:
            keys = {
                **own,
                "id": key,
                "u": float(f"{abs(own['u']) * factor:.14g}"),
                "negative": own["u"] < 0,
                "inherited": True,
            }
            yield {name: value for name, value in keys.items() if value and value != math.inf}
