"""A budget along its range, fast enough for ten thousand results.

The range is cut into cells at the powers of two. The budget is calculated at five levels of a cell, once a result
falls in it. u² and u⁴/ν are mostly polynomials in the level, and are interpolated as such. A cell in which they are
not smooth is halved, and in the last halves each result is calculated by itself. So the figures at a level depend on
that level alone, and not on what else was asked.
"""

import math
from collections.abc import Callable, Sequence

from budgets.engine.claim.figures import Figures
from budgets.engine.errors import DocumentError
from budgets.engine.propagation.coverage import whole_dof
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.warning_texts import figure_of, warning_of

_MOST_HALVINGS = 7
# A parabola through three of the five levels must meet the other two this closely. The five then do far better.
_U_TOLERANCE, _DOF_TOLERANCE, _SIMULATED_TOLERANCE = 1e-3, 5e-3, 2e-2
# k jumps at a whole ν, so a result this near to one is calculated by itself.
_NEAR_WHOLE = 3e-4
# The cell next to 0 is this share of the range.
_SMALLEST_CELL = 2.0**-10
_MOST_OCTAVES = 2.0**-40
_MOST_KEPT = 5000


class Curve:
    def __init__(self, calculate: Callable[[float], Figures], low: float, high: float, scale: float) -> None:
        """`scale` is the size of a usual level, for a range with no ends."""
        self._calculate, self._low, self._high = calculate, low, high
        nearest, furthest = sorted((abs(low), abs(high)))
        furthest = (scale if math.isinf(furthest) else furthest) or 1.0
        least = furthest * _SMALLEST_CELL if low <= 0 <= high else max(nearest, furthest * _MOST_OCTAVES)
        self._least = _power_below(least)
        self._levels: dict[float, Figures | DocumentError] = {}
        self._cells: dict[tuple[float, float], _Cell | None] = {}

    def at(self, level: float) -> Figures:
        low, high = self._octave_of(level)
        if not (low <= level <= high and low < high < math.inf):
            return self.exactly(level)
        for _halving in range(_MOST_HALVINGS):
            if (low, high) not in self._cells:
                self._cells[low, high] = self._cell(low, high)
            if cell := self._cells[low, high]:
                return cell.at(level) or self.exactly(level)
            middle = (low + high) / 2
            low, high = (low, middle) if level < middle else (middle, high)
        return self.exactly(level)

    def exactly(self, level: float) -> Figures:
        outcome = self._tried(level)
        if isinstance(outcome, DocumentError):
            raise DocumentError(outcome.problems)
        return outcome

    def _tried(self, level: float) -> Figures | DocumentError:
        outcome = self._levels.get(level)
        if outcome is None:
            try:
                outcome = self._calculate(level)
            except DocumentError as error:
                outcome = error
            if len(self._levels) < _MOST_KEPT:
                self._levels[level] = outcome
        return outcome

    def _octave_of(self, level: float) -> tuple[float, float]:
        size = abs(level)
        near = _power_below(size) if size >= self._least else 0.0
        far = 2 * near or self._least
        low, high = (near, far) if level >= 0 else (-far, -near)
        return max(low, self._low), min(high, self._high)

    def _cell(self, low: float, high: float) -> "_Cell | None":
        middle = (low + high) / 2
        nodes: list[Figures] = []
        # The ends first: most cells that fail do so there.
        for level in (low, high, middle, (low + middle) / 2, (middle + high) / 2):
            node = self._tried(level)
            if isinstance(node, DocumentError) or (nodes and not _is_same_regime(node, nodes[0])):
                return None
            nodes.append(node)
        cell = _Cell(low, high, [nodes[place] for place in (0, 3, 2, 4, 1)])
        return cell if cell.is_smooth else None


def _power_below(size: float) -> float:
    return math.ldexp(0.5, math.frexp(size)[1])


def _is_same_regime(one: Figures, other: Figures) -> bool:
    """Whether two levels differ only in figures that can be interpolated."""
    return (
        one.automatic_rule == other.automatic_rule
        and one.entries == other.entries
        and bool(one.u) == bool(other.u)
        and (one.lost is None) == (other.lost is None)
        and list(map(_without_figures, one.warnings)) == list(map(_without_figures, other.warnings))
    )


def _without_figures(warning: ResultWarning) -> tuple[str, dict[str, str | float | None]]:
    return warning["code"], {key: None if type(value) is float else value for key, value in warning["params"].items()}


class _Cell:
    def __init__(self, low: float, high: float, nodes: list[Figures]) -> None:
        self._low, self._nodes = low, nodes
        self._step = (high - low) / 4
        self._unit = max(node.u for node in nodes) or 1.0
        self._variances = [(node.u / self._unit) ** 2 for node in nodes]
        self._scatters = [variance**2 / node.dof for variance, node in zip(self._variances, nodes, strict=True)]
        self._ends = list(zip(*(node.ends for node in nodes), strict=True))
        self._has_one_k = len({whole_dof(node.dof) for node in nodes}) == 1

    @property
    def is_smooth(self) -> bool:
        widths = [node.ends[1] - node.ends[0] for node in self._nodes if node.ends]
        return (
            _is_parabola(self._variances, _U_TOLERANCE)
            and _is_parabola([math.sqrt(scatter) for scatter in self._scatters], _DOF_TOLERANCE)
            and all(_is_parabola(end, _SIMULATED_TOLERANCE, min(widths) / 2) for end in self._ends)
        )

    def at(self, level: float) -> Figures | None:
        """None where interpolation cannot say which k holds."""
        place = (level - self._low) / self._step
        nearest = self._nodes[round(place)]
        if place == round(place):
            return nearest
        a, b, c, d, e = place, place - 1, place - 2, place - 3, place - 4
        weights = b * c * d * e / 24, -a * c * d * e / 6, a * b * d * e / 4, -a * b * c * e / 6, a * b * c * d / 24
        variance, scatter = _sum(weights, self._variances), _sum(weights, self._scatters)
        dof = variance * variance / scatter if scatter > 0 else math.inf
        if variance < 0 or (not self._has_one_k and dof < 100 and abs(dof - round(dof)) < _NEAR_WHOLE * dof):
            return None
        ends = tuple(_sum(weights, end) for end in self._ends)
        warnings = tuple(self._warning(index, weights) for index in range(len(nearest.warnings)))
        u = self._unit * math.sqrt(variance)
        lost = None if nearest.lost is None else _sum(weights, [node.lost or 0.0 for node in self._nodes])
        return nearest._replace(value=level, u=u, dof=dof, warnings=warnings, ends=ends, lost=lost)

    def _warning(self, index: int, weights: Sequence[float]) -> ResultWarning:
        """With the figures that it names taken to this level too."""
        warnings = [node.warnings[index] for node in self._nodes]
        first, *others = warnings
        if all(other == first for other in others):
            return first
        params = {
            key: float(f"{_sum(weights, [figure_of(warning, key) for warning in warnings]):.6g}")
            for key, value in first["params"].items()
            if type(value) is float
        }
        return warning_of(first["code"], **first["params"] | params)


def _sum(weights: Sequence[float], values: Sequence[float]) -> float:
    return (
        weights[0] * values[0]
        + weights[1] * values[1]
        + weights[2] * values[2]
        + weights[3] * values[3]
        + weights[4] * values[4]
    )


def _is_parabola(values: Sequence[float], tolerance: float, scale: float = 0.0) -> bool:
    first, second, middle, fourth, last = values
    predicted = (3 * first + 6 * middle - last) / 8, (3 * last + 6 * middle - first) / 8
    pairs = zip(predicted, (second, fourth), strict=True)
    return all(abs(guess - value) <= tolerance * (scale or abs(value)) for guess, value in pairs)
