"""Readings from one calibration line share its errors, and each keeps its own scatter (QUAM E.4).

Such a component is several random variables: the line's coefficients, the standards' term and the sample's readings.
The line's variables are named after its points, so that they mean the same in every budget.
"""

import hashlib
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from budgets.engine.propagation.shapes import Array
from budgets.engine.studies.kinds.calibration import Calibration
from budgets.engine.studies.kinds.calibration.calculation import line_terms, lines_of, sample_term, scatter_pattern
from budgets.engine.studies.line import Line

Place = TypeVar("Place")
_LINE_NAME = re.compile("§line-[0-9a-f]{16}")
_NOISE = 1e-9


@dataclass(frozen=True)
class Part:
    """One random variable of a reading."""

    # `height`, `slope`, `standards` or `sample`
    role: str
    # Its id. The sample's scatter has none.
    name: str
    # Its signed load, as a fraction of the reading's u.
    fraction: float
    dof: float


@dataclass(frozen=True)
class Reading:
    """A value x that is read from a calibration."""

    study: Calibration
    x: float
    # The component's own degrees of freedom, which replace the study's.
    dof: float | None = None

    @cached_property
    def line(self) -> Line:
        return lines_of(self.study, [])[0]

    @cached_property
    def _order(self) -> list[int]:
        return list(map(int, np.lexsort((self.line.y, self.line.x))))

    @cached_property
    def line_name(self) -> str:
        points = np.array([self.line.x[self._order], self.line.y[self._order]]) + 0.0
        return f"§line-{hashlib.sha256(points.astype('<f8').tobytes()).hexdigest()[:16]}"

    @property
    def fit(self) -> str:
        """Tells apart the ways of drawing a line through the same points."""
        known = ""
        if self.study.approach == "calculated":
            known = "r" if self.study.u_y is None else "a"
        return f"{self.study.line[0]}{self.line.power:g}{known}"

    def by_signals(self, shares: Array) -> Array:
        """How Σ shareᵢ·yᵢ moves with each standard's signal, the points being in a fixed order."""
        return np.asarray((shares * scatter_pattern(self.study, self.line))[self._order])


def line_named_in(name: str) -> str:
    """The line that an inherited component's id belongs to, if any."""
    match = _LINE_NAME.search(name)
    return name[: match.end()] if match else ""


def split_readings(
    readings: Mapping[Place, Reading], ids: Mapping[Place, str], every_line: bool
) -> dict[Place, tuple[str, list[Part]]]:
    """The line and the parts of each reading whose line is shared. `ids` has those of all the budget's components.

    A reading whose id ties it to something that is not on its line stays whole.
    """
    lines: dict[str, dict[Place, Reading]] = defaultdict(dict)
    for place, reading in readings.items():
        lines[reading.line_name][place] = reading
    inherited = set(map(line_named_in, ids.values())) if lines else set()
    split: dict[Place, tuple[str, list[Part]]] = {}
    for line, on_line in lines.items():
        other_ids = {name for place, name in ids.items() if name and place not in on_line}
        if every_line or len(on_line) > 1 or line in inherited:
            axes = _axes(on_line.values())
            split |= {
                place: (line, _parts(reading, axes))
                for place, reading in on_line.items()
                if ids[place] not in other_ids
            }
    return split


def _axes(readings: Iterable[Reading]) -> dict[str, Array]:
    """Independent errors of the coefficients: the line's height and its tilt, and what other fits add to those."""
    axes: dict[str, Array] = {}
    fits = ""
    for fit, reading in sorted({reading.fit: reading for reading in readings}.items()):
        line = reading.line
        fits += fit
        for name, shares in (("height", line.shares(line.x_centre)), ("slope", line.slope_shares)):
            whole = _direction(reading.by_signals(shares))
            rest = whole - sum(axis * (axis @ whole) for axis in axes.values())
            if np.linalg.norm(rest) > _NOISE:
                axes[f"{reading.line_name}/{fits}/{name}"] = _direction(rest)
    return axes


def _direction(vector: Array) -> Array:
    return vector / (np.hypot.reduce(np.abs(vector)) or 1)


def _parts(reading: Reading, axes: dict[str, Array]) -> list[Part]:
    study, line, x = reading.study, reading.line, reading.x
    (u_line, line_dof), *of_standards = line_terms(study, line, x)
    u_sample, sample_dof = sample_term(study, line, x)
    # Standard additions read the line at −x, so whatever raises an ordinary reading lowers theirs.
    sign = -1 if study.standard_additions else 1
    # The normative approach has its own size, but two levels are tied as least squares ties them.
    direction = _direction(reading.by_signals(line.shares(sign * x))) * -sign * np.sign(line.slope)
    loads = [(name.rpartition("/")[2], name, u_line * float(axis @ direction), line_dof) for name, axis in axes.items()]
    for u_standards, dof in of_standards:
        is_offset = study.u_x is not None and line.has_intercept
        load = math.copysign(u_standards, sign if is_offset else x)
        loads.append(("standards", f"{reading.line_name}/standards", load, dof))
    loads.append(("sample", "", u_sample, sample_dof))
    u = math.hypot(*(load for _role, _name, load, _dof in loads)) or 1
    return [Part(role, name, load / u, reading.dof or dof) for role, name, load, dof in loads]
