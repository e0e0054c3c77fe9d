"""The law of propagation of uncertainty (GUM 5; RI 5.6)."""

import math
from dataclasses import dataclass

import numpy as np

from budgets.engine.errors import DocumentError, too_large
from budgets.engine.messages import Message as _
from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.shapes import Array, Shape
from budgets.engine.propagation.shares import part_of_u
from budgets.engine.propagation.variables import Dependence, connected

# What is left of terms that cancel, as a share of them, when it is only rounding.
_CANCELLED = 1e-15


@dataclass(frozen=True)
class Term:
    """An independent part of u: one variable, with its shape, or a correlated group, with none."""

    u: float
    # For a group, the least of its variables that contribute.
    dof: float
    shape: Shape | None = None
    # The indices of its variables.
    members: tuple[int, ...] = ()


@dataclass(frozen=True)
class FirstOrder:
    # cᵢ·uᵢ for each input, signed.
    contributions: Array
    # The same for each variable, over all the inputs that share it.
    effects: list[float]
    terms: list[Term]
    u: float
    dof: float


def combine(contributions: Array, r: Array) -> float:
    """√(Σᵢ Σⱼ zᵢ zⱼ rᵢⱼ), scaled so that the squares neither overflow nor vanish."""
    scale = float(np.abs(contributions).max(initial=0))
    if scale == 0:
        return 0.0
    z = contributions / scale
    variance = float(z @ r @ z)
    return 0.0 if variance <= _CANCELLED * float(z @ z) else scale * math.sqrt(variance)


def contributions_to(symbol: str, measurement: Measurement) -> Array:
    """cᵢ·uᵢ of each input to the quantity that an equation defines."""
    gradient, u = measurement.gradients[symbol], measurement.dependence.u
    sensitivities = np.array([gradient.get(name, 0.0) for name in measurement.estimates])
    contributions = np.where(u > 0, sensitivities * u, 0.0)
    if not np.isfinite(contributions).all():
        index = int(np.argmin(np.isfinite(contributions)))
        if math.isfinite(sensitivities[index]):
            raise too_large()
        message = _(
            "{quantity} has no finite derivative by {symbol} at these values.",
            quantity=symbol,
            symbol=list(measurement.estimates)[index],
        )
        raise DocumentError.of("not_finite", message, f"model.{measurement.model.places[symbol]}")
    return contributions


def propagate(measurement: Measurement) -> FirstOrder:
    return from_contributions(measurement.dependence, contributions_to(measurement.model.measurand, measurement))


def from_contributions(dependence: Dependence, contributions: Array) -> FirstOrder:
    effects = _effects(dependence, contributions.tolist())
    terms = _independent_terms(dependence, contributions.tolist(), effects)
    u = math.hypot(*(term.u for term in terms))
    if not math.isfinite(u):
        raise too_large()
    members = {member for term in terms for member in term.members}
    return FirstOrder(contributions, effects, terms, u, part_of_u(dependence, contributions, effects, members)[1])


def _effects(dependence: Dependence, contributions: list[float]) -> list[float]:
    u = dependence.u.tolist()
    effects = []
    for variable in dependence.variables:
        parts = [contributions[i] * (load / u[i]) for i, load in variable.loads.items() if load]
        effect = sum(parts)
        effects.append(effect if abs(effect) > _CANCELLED * sum(map(abs, parts)) else 0.0)
    return effects


def _independent_terms(dependence: Dependence, contributions: list[float], effects: list[float]) -> list[Term]:
    variables = dependence.variables
    stated = {(a, b): r for (a, b), r in dependence.stated.items() if contributions[a] and contributions[b]}
    paired = {(a, b): r for (a, b), r in dependence.paired.items() if effects[a] and effects[b]}
    # A stated r ties whole inputs, so all of their variables; paired observations tie their own alone.
    members = dependence.members
    links = [(members[a][0], v) for a, b in stated for v in (*members[a], *members[b])]
    groups = connected([*links, *paired])

    scale = max(map(abs, contributions)) or 1.0
    group_of = {member: index for index, group in enumerate(groups) for member in group}
    squares = [[(effects[member] / scale) ** 2 for member in group] for group in groups]
    products: list[list[float]] = [[] for _group in groups]
    for (a, b), r in paired.items():
        products[group_of[a]].append(2 * r * (effects[a] / scale) * (effects[b] / scale))
    for (a, b), r in stated.items():
        products[group_of[members[a][0]]].append(2 * r * (contributions[a] / scale) * (contributions[b] / scale))

    terms = [
        Term(abs(effect), variable.dof, variable.shape, (index,))
        for index, (variable, effect) in enumerate(zip(variables, effects, strict=True))
        if effect and index not in group_of
    ]
    for group, group_squares, group_products in zip(groups, squares, products, strict=True):
        variance = math.fsum(group_squares + group_products)
        if variance > _CANCELLED * sum(group_squares):
            dof = min((variables[member].dof for member in group if effects[member]), default=math.inf)
            terms.append(Term(scale * math.sqrt(variance), dof, members=tuple(group)))
    return terms
