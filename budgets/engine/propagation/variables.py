"""The random variables behind the inputs, and how they are tied together (RI 5.3).

An input is its value plus each of its variables times a load, which is that component's u, or its negative.
A source that several inputs share is simply one variable with several loads. A reading from a calibration line
that others share is several variables (shared_lines.py).
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from budgets.engine.document.budget import Budget, Correlation
from budgets.engine.errors import DocumentError, Problems
from budgets.engine.messages import Message as _
from budgets.engine.model.parser import unknown_symbol
from budgets.engine.propagation.components import Standard, bell
from budgets.engine.propagation.shapes import Array, Shape
from budgets.engine.propagation.shared_lines import Part, Reading, line_named_in, split_readings
from budgets.engine.results.inputs import CorrelationCause
from budgets.engine.studies.kinds.calibration import Calibration
from budgets.engine.studies.statistics import deviations

Pair = tuple[int, int]
_EIGENVALUE_NOISE = 1e-9


@dataclass
class Variable:
    shape: Shape
    dof: float
    # By the index of the input.
    loads: dict[int, float] = field(default_factory=dict)
    # The calibration line that it belongs to. Those of one line that have degrees of freedom rest on one s.
    line: str = ""


@dataclass(frozen=True)
class Dependence:
    variables: list[Variable]
    # For each input, the index of each component's variable. For a reading from a shared line, that of its own scatter.
    owners: list[list[int]]
    # For each input, the indices of all its variables.
    members: list[list[int]]
    # For each variable, the first of its components that has a size.
    standards: list[Standard]
    # r between two variables whose observations were made in pairs.
    paired: dict[Pair, float]
    # r between two whole inputs, as the document states it, less what a shared line already gives them.
    stated: dict[Pair, float]
    # The inputs' standard uncertainties, and their correlation matrix from all causes.
    u: Array
    r: Array
    # For each tied pair of inputs.
    causes: dict[Pair, CorrelationCause]
    # Where a stated r replaces the one that a shared line gives: the latter.
    replaced: dict[Pair, float]


def connected(links: Iterable[Pair]) -> list[list[int]]:
    """The groups that these links join, each in order."""
    group_of: dict[int, set[int]] = {}
    for a, b in links:
        first, second = group_of.setdefault(a, {a}), group_of.setdefault(b, {b})
        if first is not second:
            if len(first) < len(second):
                first, second = second, first
            first |= second
            group_of.update(dict.fromkeys(second, first))
    return sorted(sorted(group) for group in {id(group): group for group in group_of.values()}.values())


def on_one_line(variables: Mapping[int, Variable]) -> list[list[int]]:
    """The groups of these whose sizes all rest on one line's s."""
    lines = defaultdict(list)
    for index, variable in variables.items():
        if variable.line and math.isfinite(variable.dof):
            lines[variable.line].append(index)
    return list(lines.values())


def matrix_of(members: Sequence[int], coefficients: dict[Pair, float]) -> Array:
    matrix = np.eye(len(members))
    for (i, a), (j, b) in combinations(enumerate(members), 2):
        matrix[i, j] = matrix[j, i] = coefficients.get((a, b), 0.0)
    return matrix


def build_dependence(budget: Budget, standards: list[list[Standard]], split_every_line: bool = False) -> Dependence:
    variables, owners, origins = _variables(standards, _split_readings(standards, split_every_line))
    members: list[list[int]] = [[] for _row in standards]
    for index, variable in enumerate(variables):
        for i in variable.loads:
            members[i].append(index)
    u = np.array([np.hypot.reduce([0.0, *(variables[v].loads[i] for v in row)]) for i, row in enumerate(members)])
    causes: dict[Pair, CorrelationCause] = {
        pair: "shared" for variable in variables if not variable.line for pair in combinations(variable.loads, 2)
    }
    stated, paired = _declared(budget, standards, owners, causes)
    by_line = {pair for variable in variables if variable.line for pair in combinations(variable.loads, 2)}
    shared_by_line: dict[Pair, CorrelationCause] = dict.fromkeys(by_line, "shared")
    causes = shared_by_line | causes

    def shares(variable: int) -> tuple[list[int], Array]:
        loads = variables[variable].loads
        return list(loads), np.array([load / u[i] if load else 0.0 for i, load in loads.items()])

    r = np.zeros((len(u), len(u)))
    for index in (index for index, variable in enumerate(variables) if len(variable.loads) > 1):
        inputs, share = shares(index)
        r[np.ix_(inputs, inputs)] += np.outer(share, share)
    for group in connected(paired):
        matrix = matrix_of(group, paired)
        loading = np.zeros((len(u), len(group)))
        for column, member in enumerate(group):
            inputs, share = shares(member)
            loading[inputs, column] = share
        _check_possible(matrix, budget, np.flatnonzero(loading.any(axis=1)).tolist())
        r += loading @ (matrix - np.eye(len(group))) @ loading.T
    replaced = {pair: float(r[pair]) for pair in stated if pair in by_line}
    for (a, b), coefficient in stated.items():
        r[a, b] = r[b, a] = coefficient
    np.fill_diagonal(r, 1.0)
    beyond_line = {pair: whole - replaced.get(pair, 0.0) for pair, whole in stated.items()}
    stated = {pair: rest for pair, rest in beyond_line.items() if rest}
    for group in connected(causes) if stated else ():
        _check_possible(r[np.ix_(group, group)], budget, group)
    return Dependence(variables, owners, members, origins, paired, stated, u, np.clip(r, -1, 1), causes, replaced)


def _split_readings(standards: list[list[Standard]], every_line: bool) -> dict[Pair, tuple[str, list[Part]]]:
    """By the index of the input, and the component's place there."""
    placed = {(i, j): standard for i, row in enumerate(standards) for j, standard in enumerate(row)}
    readings = {}
    for place, standard in placed.items():
        component = standard.component
        if isinstance(component.study, Calibration):
            value = standard.figures["study"]["value"]
            if value is not None:
                readings[place] = Reading(component.study, value, component.dof)
    split = split_readings(readings, {place: standard.component.id for place, standard in placed.items()}, every_line)
    uses = Counter(reading.line_name for reading in readings.values())
    for (i, j), reading in readings.items():
        if uses[reading.line_name] > 1 and (i, j) not in split:
            message = _(
                "Readings from one calibration line are tied by it. They cannot share a name with anything else."
            )
            raise DocumentError.of("invalid", message, f"inputs.{i}.components.{j}.id")
    return split


def _variables(
    standards: list[list[Standard]], split: dict[Pair, tuple[str, list[Part]]]
) -> tuple[list[Variable], list[list[int]], list[Standard]]:
    problems = Problems()
    variables: list[Variable] = []
    origins: list[Standard] = []
    named: dict[str, int] = {}
    owners: list[list[int]] = [[] for _row in standards]
    for i, row in enumerate(standards):
        for j, standard in enumerate(row):
            whole = Part("", standard.component.id, 1, standard.dof)
            line, parts = split.get((i, j)) or (line_named_in(whole.name), [whole])
            for part in parts:
                shape = standard.shape if part is whole else bell(part.dof)
                load = standard.load * part.fraction
                index = named.setdefault(part.name, len(variables)) if part.name else len(variables)
                if index == len(variables):
                    variables.append(Variable(shape, part.dof, line=line))
                    origins.append(standard)
                variable = variables[index]
                if load and not any(variable.loads.values()):
                    variable.shape, origins[index] = shape, standard
                if line:
                    variable.dof = min(variable.dof, part.dof)
                    variable.shape = bell(variable.dof)
                elif load and (variable.shape, variable.dof) != (shape, part.dof):
                    message = _("Components with one id must have the same distribution and degrees of freedom.")
                    problems.add("invalid", message, "inputs", i, "components", j, "id")
                variable.loads[i] = variable.loads.get(i, 0.0) + load
            owners[i].append(index)
    problems.raise_any()
    return variables, owners, origins


def _declared(
    budget: Budget, standards: list[list[Standard]], owners: list[list[int]], causes: dict[Pair, CorrelationCause]
) -> tuple[dict[Pair, float], dict[Pair, float]]:
    """The stated and the paired coefficients. Each pair is entered in `causes`."""
    problems = Problems()
    index_of = {item.symbol: index for index, item in enumerate(budget.inputs)}
    stated: dict[Pair, float] = {}
    paired: dict[Pair, float] = {}
    for place, correlation in enumerate(budget.correlations):
        with problems.at("correlations", place, "between"):
            members = sorted(_input_index(symbol, index_of) for symbol in correlation.between)
            for a, b in combinations(members, 2):
                # A shared source and paired observations tie different components, so they add up.
                if (a, b) in causes and (causes[a, b], correlation.r) != ("shared", None):
                    message = _(
                        "{first} and {second} are already tied, by another correlation or by a shared component.",
                        first=budget.inputs[a].symbol,
                        second=budget.inputs[b].symbol,
                    )
                    raise DocumentError.of("invalid", message)
                causes[a, b] = correlation.origin or "stated"
            if correlation.r is None:
                paired |= _from_observations(correlation, [(standards[i], owners[i]) for i in members])
            else:
                stated[members[0], members[1]] = correlation.r
    problems.raise_any()
    return stated, paired


def _input_index(symbol: str, index_of: dict[str, int]) -> int:
    if symbol not in index_of:
        raise unknown_symbol(symbol, index_of, _("{symbol} is not an input of this budget.", symbol=symbol))
    return index_of[symbol]


def _from_observations(correlation: Correlation, inputs: list[tuple[list[Standard], list[int]]]) -> dict[Pair, float]:
    """r = Σ(p − p̄)(q − q̄) / √(Σ(p − p̄)²·Σ(q − q̄)²), for each two series."""
    series = [_series_in(standards, owners) for standards, owners in inputs]
    if any(len(of_input) != 1 for of_input in series) or len({len(of_input[0][1]) for of_input in series}) > 1:
        message = _(
            "Each of {symbols} needs one series of observations, and the series must be of equal length.",
            symbols=", ".join(correlation.between),
        )
        raise DocumentError.of("invalid", message)
    by_variable = dict(sorted(of_input[0] for of_input in series))
    scatter = np.array([deviations(values) for values in by_variable.values()])
    lengths = np.hypot.reduce(scatter, axis=1, keepdims=True)
    directions = scatter / np.where(lengths > 0, lengths, 1)
    r = np.clip(directions @ directions.T, -1, 1)
    return {(a, b): float(r[i, j]) for (i, a), (j, b) in combinations(enumerate(by_variable), 2)}


def _series_in(standards: list[Standard], owners: list[int]) -> list[tuple[int, list[float]]]:
    """An input's series of observations, each with the index of its variable."""
    return [
        (owner, standard.component.observations)
        for standard, owner in zip(standards, owners, strict=True)
        if standard.component.observations
    ]


def _check_possible(matrix: Array, budget: Budget, inputs: list[int]) -> None:
    if np.linalg.eigvalsh(matrix)[0] < -_EIGENVALUE_NOISE:
        message = _(
            "The correlations between {symbols} contradict each other: no quantities can have them all at once.",
            symbols=", ".join(budget.inputs[index].symbol for index in inputs[:12]),
        )
        raise DocumentError.of("impossible_correlations", message, "correlations")
