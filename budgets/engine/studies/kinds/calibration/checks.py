"""Whether a calibration's points bear out its line, its weights, and the limits that are stated for them."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.shapes import Array, two_sided_quantile
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kinds.calibration.keys import Calibration, SlopingLimit
from budgets.engine.studies.line import WEIGHT_POWERS, Line
from budgets.engine.studies.line_significance import p_of_other_scatter, p_of_term
from budgets.engine.studies.statistics import SIGNIFICANCE
from budgets.engine.warning_texts import warning_of

_FEWEST_STANDARDS = 5
_STRONGEST_POWER = max(WEIGHT_POWERS.values())
_NOISE = 1e-12


def known_scatter(study: Calibration, line: Line) -> Array:
    """The standard deviation of each signal, as the document states it."""
    return np.full(len(line.x), study.u_y) if study.u_y is not None else (study.u_y_relative or 0) * np.abs(line.fitted)


def permitted_deviations(study: Calibration, x: Array) -> Array:
    """λ at each x: one number, g + d·x, or interpolated between those of the points."""
    stated = study.max_deviation
    if isinstance(stated, SlopingLimit):
        limits = stated.g + stated.d * x
        if (limits <= 0).any():
            raise DocumentError.of(
                "invalid", _("The permitted deviation must be above zero at every level."), "max_deviation"
            )
        return limits
    if isinstance(stated, list):
        by_level = dict(sorted(zip((point[0] for point in study.points or ()), stated, strict=True)))
        return np.interp(x, list(by_level), list(by_level.values()))
    return np.full(len(x), stated)


def relative_deviations(line: Line) -> Array:
    """(y − ŷ)/ŷ; NaN where ŷ is 0."""
    return line.residuals / np.where(line.fitted == 0, np.nan, line.fitted)


def _deviations_of_standards(line: Line) -> Array:
    """The sizes of the deviations, with none for a blank, where ŷ is near zero by design."""
    return np.nan_to_num(np.where(line.x == 0, 0.0, np.abs(relative_deviations(line))))


def largest_deviation(line: Line) -> float:
    return float(_deviations_of_standards(line).max())


def count_beyond_permitted(study: Calibration, line: Line) -> int:
    if not study.has("max_deviation"):
        return 0
    return int((_deviations_of_standards(line) > permitted_deviations(study, line.x) * (1 + _NOISE) + _NOISE).sum())


def doubts(study: Calibration, line: Line) -> list[ResultWarning]:
    warnings = []
    levels = len(np.unique(line.x))
    if levels < _FEWEST_STANDARDS and study.fits_its_scatter:
        warnings.append(warning_of("few_standards", count=levels, needed=_FEWEST_STANDARDS))
    if count := count_beyond_permitted(study, line):
        warnings.append(warning_of("deviation_exceeds", count=count))
    if np.abs(line.residuals).max() <= _NOISE * np.abs(line.y).max():
        return warnings
    if study.approach == "calculated":
        return [*warnings, *_against_known_scatter(study, line)]
    return [*warnings, *map(warning_of, _against_weights(line))]


def _against_known_scatter(study: Calibration, line: Line) -> Iterator[ResultWarning]:
    """Weights are not judged: this approach takes each signal's scatter as stated, whatever they are."""
    u_x = (study.u_x_relative or 0) * line.x if study.u_x is None else study.u_x
    scatter = np.hypot(known_scatter(study, line), line.slope * u_x)
    # A relative uncertainty says nothing of a blank.
    judged = (line.x != 0) | (study.u_y is not None)
    # The line's own error is in each deviation too. At the low end of an unweighted line it can be the greater part.
    expected = np.maximum(scatter, line.spread_of_residuals(scatter))
    # Of several calibrations this is the worst, so all their points had the chance to exceed the limit.
    chances = max(int(judged.sum()), 1) * len(study.calibrations or [line])
    limits = two_sided_quantile(1 - SIGNIFICANCE / chances) * expected + _NOISE * np.abs(line.y).max()
    if count := int((judged & (np.abs(line.residuals) > limits)).sum()):
        yield warning_of("model_not_negligible", count=count)
    judged &= scatter > 0
    yield from map(
        warning_of, _missing_terms(line.x[judged], line.residuals[judged], scatter[judged], line.has_intercept)
    )


@lru_cache(maxsize=32)
def _against_weights(line: Line) -> tuple[str, ...]:
    scatter = 1 / np.sqrt(line.weights)
    # A blank scatters too, so with one the levels are counted from a step below it.
    above_lowest = line.x - line.x.min()
    levels = line.x if line.x.min() > 0 else above_lowest + np.min(above_lowest[above_lowest > 0], initial=np.inf)
    others = {}
    if line.power < _STRONGEST_POWER and above_lowest.any():
        others["weights_needed"] = levels
    if line.power:
        others["weights_too_strong"] = np.ones_like(levels)
    changes = [
        code
        for code, other in others.items()
        if p_of_other_scatter(line.x, line.residuals, scatter, other, line.has_intercept) < SIGNIFICANCE / len(others)
    ]
    return (*_missing_terms(line.x, line.residuals, scatter, line.has_intercept), *changes)


def _missing_terms(x: Array, residuals: Array, scatter: Array, has_intercept: bool) -> list[str]:
    powers = {"curvature": 2} if has_intercept else {"curvature": 2, "intercept_needed": 0}
    return [
        code for code, power in powers.items() if p_of_term(x, residuals, scatter, has_intercept, power) < SIGNIFICANCE
    ]
