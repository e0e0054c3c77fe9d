"""A budget's result as an input of another: its value, and one component for each of its independent sources.

Each component has an `id` that names its source across budgets, so two inputs that share a source are correlated
with no special case. This is first order: a source keeps a simple shape, but the model's curvature is not passed on.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from budgets.engine.document.budget import Budget
from budgets.engine.document.component import BIAS_KINDS, Component
from budgets.engine.results import Result

# Marks an id that means one thing in every budget. So does that of an atomic weight.
SHARED = "§"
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


def inherited(budget: Budget, result: Result, name: str, factor: float) -> list[dict[str, Any]]:
    """`name` tells this budget's own sources from those of all others; `factor` converts its unit."""
    tied = {symbol for own in budget.correlations if own.r != 0 for symbol in own.between}
    placed = [
        (item.symbol, place, component, figures)
        for item in budget.inputs
        for place, (component, figures) in enumerate(
            zip(item.components, result["inputs"][item.symbol]["components"], strict=True), 1
        )
    ]
    tied_ids = {component.id for symbol, _place, component, _figures in placed if symbol in tied} - {""}
    uses = Counter(shared_id(component) for _symbol, _place, component, _figures in placed)
    sources: dict[str, dict[str, Any]] = {}
    dofs = []
    for symbol, place, component, figures in placed:
        if symbol in tied or component.id in tied_ids:
            dofs.append(figures["dof"] or math.inf)
            continue
        if component.id.startswith((SHARED, "Ar(")):
            key = component.id
        elif not component.id and (record := shared_id(component)) and uses[record] == 1:
            key = record
        else:
            key = f"{SHARED}{name}/{component.id or f'{symbol}.{place}'}"
        label = (
            component.name if component.inherited else ": ".join(filter(None, (f"{symbol} ({name})", component.name)))
        )
        keys = {"name": label, "distribution": _KEPT_SHAPES.get(figures["kind"], "normal"), "dof": figures["dof"]}
        source = sources.setdefault(key, {**keys, "type": figures["type"], "category": component.category, "u": 0.0})
        source["u"] += figures["contribution"] or 0.0
    if dofs:
        # Inputs with a stated or observed correlation go on as one source: what the others leave of u.
        rest = math.sqrt(max(result["u"] ** 2 - math.fsum(own["u"] ** 2 for own in sources.values()), 0))
        label = f"{', '.join(sorted(tied))} ({name})"
        sources[f"{SHARED}{name}/r"] = {"name": label, "distribution": "normal", "u": rest, "dof": min(dofs)}
    return list(_components(sources, result["u"], factor))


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
