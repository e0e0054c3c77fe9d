"""Each variable's share of u², and the effective degrees of freedom that the shares give (GUM G.4; RI appendix В)."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise

from budgets.engine.propagation.shapes import Array
from budgets.engine.propagation.variables import Dependence, Pair, connected, on_one_line

# From this |r| on, components with equal degrees of freedom are taken to come from the same set of results.
ONE_ESTIMATE_R = 0.3


def welch_satterthwaite(shares: Iterable[tuple[float, float]]) -> float:
    """ν = u⁴/Σ(w²/ν), from each independent estimate's share w of u², and its ν. A share may be negative."""
    shares = [(share, dof) for share, dof in shares if share]
    if (variance := math.fsum(share for share, _dof in shares)) <= 0:
        return math.inf
    inverse = math.fsum((share / variance) ** 2 / dof for share, dof in shares)
    # Shares that cancel would take ν towards 0, though u is known no worse than its worst known part.
    return max(1 / inverse, min(dof for _share, dof in shares)) if inverse > 1e-300 else math.inf


def part_of_u(
    dependence: Dependence, contributions: Array, effects: Sequence[float], members: Collection[int]
) -> tuple[float, float]:
    """The u that these variables cause, with the correlations among them, and its degrees of freedom."""
    scale = max((abs(effects[member]) for member in members), default=0) or 1.0
    scaled = {member: effects[member] / scale for member in members}
    shares = {member: effect * effect for member, effect in scaled.items()}
    links = []
    for (a, b), r in dependence.paired.items():
        if scaled.get(a) and scaled.get(b):
            shares[a] += r * scaled[a] * scaled[b]
            shares[b] += r * scaled[a] * scaled[b]
            links.append((a, b))

    def parts(i: int) -> dict[int, float]:
        """A stated r ties whole inputs, so each variable takes (uᵢₘ/uᵢ)² of the contribution cᵢuᵢ."""
        loads = {m: dependence.variables[m].loads[i] for m in dependence.members[i] if m in shares and contributions[i]}
        return {m: float((load / dependence.u[i]) ** 2 * contributions[i] / scale) for m, load in loads.items() if load}

    parts_by_input = {i: parts(i) for i in {i for pair in dependence.stated for i in pair}}
    for (a, b), r in dependence.stated.items():
        first, second = parts_by_input[a], parts_by_input[b]
        for these, others in ((first, second), (second, first)):
            other = math.fsum(others.values())
            for member, part in these.items():
                shares[member] += r * part * other
        if abs(dependence.r[a, b]) >= ONE_ESTIMATE_R:
            variables = dependence.variables
            links += [(m, n) for m in first for n in second if variables[m].dof == variables[n].dof]
    variance = math.fsum(shares.values())
    return scale * math.sqrt(max(variance, 0)), _effective_dof(dependence, shares, links)


def dof_of_sum(dependence: Dependence, sizes: Mapping[int, float]) -> float:
    """For variables that add in quadrature at these sizes, as those of one input do."""
    scale = max(map(abs, sizes.values()), default=0) or 1.0
    return _effective_dof(dependence, {member: (size / scale) ** 2 for member, size in sizes.items()}, [])


def _effective_dof(dependence: Dependence, shares: dict[int, float], links: list[Pair]) -> float:
    """Shares that come from one estimate are added before they are squared. `links` join those, but for lines."""
    shares = {member: share for member, share in shares.items() if share}
    alone = ((member, member) for member in shares)
    lines = on_one_line({member: dependence.variables[member] for member in shares})
    estimates = connected([*alone, *links, *(pair for line in lines for pair in pairwise(line))])
    return welch_satterthwaite(
        (math.fsum(shares.get(m, 0.0) for m in group), min(dependence.variables[m].dof for m in group))
        for group in estimates
    )
