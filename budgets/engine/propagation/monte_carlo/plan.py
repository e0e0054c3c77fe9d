"""What has to be drawn for one trial, sorted into independent groups."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from budgets.engine.propagation.measurement import Measurement
from budgets.engine.propagation.monte_carlo.copula import fit_copula, square_root
from budgets.engine.propagation.monte_carlo.quantiles import SCORES, Curve, table_of_sum
from budgets.engine.propagation.monte_carlo.sources import Copula, Group, JointStudent, Single, Source
from budgets.engine.propagation.shapes import Normal, Shape, Student
from budgets.engine.propagation.variables import Dependence, Variable, connected, matrix_of, on_one_line
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.warning_texts import warning_of

_R_TOLERANCE = 0.002


@dataclass(frozen=True)
class Plan:
    # Independent of each other. Every uncertain input that the measurand needs is in exactly one.
    sources: list[Source]
    # The least degrees of freedom of any t that is drawn.
    heaviest_tail: float
    warnings: list[ResultWarning]

    @property
    def has_variance(self) -> bool:
        return self.heaviest_tail > 2


def plan_draws(measurement: Measurement) -> Plan:
    dependence = measurement.dependence
    symbols = list(measurement.estimates)
    live = {i for i, symbol in enumerate(symbols) if symbol in measurement.model.needed and dependence.u[i]}
    variables = {}
    for index, variable in enumerate(dependence.variables):
        if loads := {i: load for i, load in variable.loads.items() if load and i in live}:
            variables[index] = replace(variable, loads=loads)
    tails = [(_tail(variable.shape), min(variable.loads)) for variable in variables.values()]
    heaviest_tail, culprit = min(tails, default=(math.inf, 0))
    warnings = [warning_of("no_variance", symbol=symbols[culprit])] if heaviest_tail <= 2 else []

    copulas = []
    stated = {a for a, b in dependence.stated if a in live and b in live}
    tied = np.argwhere(np.triu(dependence.r, 1)).tolist() if stated else []
    for inputs in connected((a, b) for a, b in tied if a in live and b in live):
        if stated.intersection(inputs):
            copulas.append(_copula(measurement, inputs, warnings))
            variables = {index: v for index, v in variables.items() if v.loads.keys().isdisjoint(inputs)}

    groups: list[Group] = []
    for members in connected((a, b) for a, b in dependence.paired if a in variables and b in variables):
        together = [variables.pop(member) for member in members]
        root = square_root(matrix_of(members, dependence.paired))
        groups.append(JointStudent([v.loads for v in together], root, min(v.dof for v in together)))
    for members in on_one_line(variables):
        together = [variables.pop(member) for member in members]
        groups.append(JointStudent([v.loads for v in together], np.eye(len(members)), min(v.dof for v in together)))
    groups += [Single([variable.loads], variable.shape) for variable in _merge_normals(list(variables.values()))]
    return Plan(_sources([*groups, *copulas], list(measurement.estimates.values())), heaviest_tail, warnings)


def _sources(groups: list[Group], estimates: list[float]) -> list[Source]:
    reached = [[index for loads in group.loads for index in loads] for group in groups]
    tied = connected((inputs[0], index) for inputs in reached for index in inputs)
    sources = [Source({index: estimates[index] for index in inputs}, []) for inputs in tied]
    source_of = {index: source for source in sources for index in source.estimates}
    for group, inputs in zip(groups, reached, strict=True):
        source_of[inputs[0]].groups.append(group)
    return sources


def _tail(shape: Shape) -> float:
    return shape.dof if isinstance(shape, Student) else math.inf


def _merge_normals(variables: list[Variable]) -> list[Variable]:
    """The normal components of one input add up to one normal, which takes one draw."""
    merged: dict[int, float] = {}
    others = []
    for variable in variables:
        if isinstance(variable.shape, Normal) and len(variable.loads) == 1:
            [(index, load)] = variable.loads.items()
            merged[index] = math.hypot(merged.get(index, 0.0), load)
        else:
            others.append(variable)
    return others + [Variable(Normal(), math.inf, {index: load}) for index, load in merged.items()]


def _independent_parts(dependence: Dependence, i: int) -> list[Variable]:
    """Those of one input. What rests on one line's s adds up to a single t."""
    variables = {index: dependence.variables[index] for index in dependence.members[i]}
    parts = {index: replace(v, loads={i: v.loads[i]}) for index, v in variables.items() if v.loads[i]}
    for first, *others in on_one_line(parts):
        parts[first].loads[i] = math.hypot(parts[first].loads[i], *(parts.pop(other).loads[i] for other in others))
    return _merge_normals(list(parts.values()))


def _copula(measurement: Measurement, inputs: list[int], warnings: list[ResultWarning]) -> Copula:
    dependence = measurement.dependence
    symbols = list(measurement.estimates)
    tables, fitted = [], []
    for i in inputs:
        parts = _independent_parts(dependence, i)
        tables.append(table_of_sum((part.shape, abs(part.loads[i])) for part in parts))
        # Without a variance there is no r to reach, so the scores take it as it is stated.
        fitted.append(tables[-1] if min(_tail(part.shape) for part in parts) > 2 else SCORES)
    target = dependence.r[np.ix_(inputs, inputs)]
    root, reached = fit_copula(fitted, target)
    warnings.extend(
        warning_of(
            "correlation_not_reached",
            first=symbols[inputs[a]],
            second=symbols[inputs[b]],
            stated=float(target[a, b]),
            reached=round(float(reached[a, b]), 3),
        )
        for a, b in combinations(range(len(inputs)), 2)
        if abs(reached[a, b] - target[a, b]) > _R_TOLERANCE
    )
    uncertainties = dependence.u[inputs].tolist()
    loads = [{index: u} for index, u in zip(inputs, uncertainties, strict=True)]
    return Copula(loads, root, [Curve(table / u) for table, u in zip(tables, uncertainties, strict=True)])
