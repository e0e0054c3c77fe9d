"""Tests for one outlier. They flag, and remove nothing (QUAM 2.4.13)."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

from budgets.engine.propagation.shapes import quantile
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.result import OutlierTest
from budgets.engine.studies.statistics import SIGNIFICANCE, deviations
from budgets.engine.warning_texts import warning_of

# In steps of the readings: the standard deviation of their rounding.
_HIDDEN_SCATTER = 1 / math.sqrt(12)


def reading_step(readings: Iterable[float]) -> float:
    """The step in which they are written: 0.1 for 6.1 and 6.4, and 0.5 for 6.5 and 8."""
    written = [Decimal(f"{reading:.14e}").normalize() for reading in set(readings) if reading]
    place = min((int(number.as_tuple().exponent) for number in written), default=0)
    common = math.gcd(*(int(number.scaleb(-place)) for number in written))
    # Instruments step by 1, 2 or 5 in their last digit. Whole numbers that end in 0 or 5 are not taken as rounded.
    return min(float(Decimal(math.gcd(common, 10)).scaleb(place)), 1.0)


def grubbs(
    values: Sequence[float] | None,
    warnings: list[ResultWarning],
    step: float | None = None,
    significance: float = SIGNIFICANCE,
) -> OutlierTest | None:
    """Two-sided. `step` is that of the readings, where the values are worked out from others."""
    if not values or len(values) < 3:
        return None
    step = reading_step(values) if step is None else step
    return _furthest(deviations(values), len(values) - 1, step, significance, warnings)


def cochran(differences: Sequence[float], warnings: list[ResultWarning], step: float) -> OutlierTest | None:
    """The same for differences taken about zero, whose signs do not matter. G² is n times Cochran's C."""
    return _furthest(differences, len(differences), step, SIGNIFICANCE, warnings) if len(differences) > 2 else None


def _furthest(
    residuals: Sequence[float], dof: int, step: float, significance: float, warnings: list[ResultWarning]
) -> OutlierTest:
    n = len(residuals)
    index = max(range(n), key=lambda place: abs(residuals[place]))
    distance = abs(residuals[index])
    s = math.hypot(*residuals) / math.sqrt(dof)
    t = abs(quantile(significance / (2 * n), dof - 1))
    g = distance / s if s else 0.0
    critical = dof / math.sqrt(n) * t / math.sqrt(dof - 1 + t * t)
    # Among coarse readings the others often agree exactly, and then one step away would look infinitely far. So the
    # suspect must also stand out from the scatter that rounding can hide.
    is_outlier = g > critical and distance * math.sqrt(n / dof) > t * step * _HIDDEN_SCATTER
    if is_outlier:
        warnings.append(warning_of("outlier", number=index + 1))
    return {"g": g, "critical": critical, "outlier": is_outlier, "index": index}
