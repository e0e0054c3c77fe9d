"""The statistics that studies share."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from scipy import special

from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.propagation.shapes import two_sided_quantile
from budgets.engine.studies.lists import Sample
from budgets.engine.studies.result import BiasTest, TTest

SIGNIFICANCE = 0.05
# With less spread than this share of their size, the binary rounding of values begins to show in their scatter.
_NARROW = 1e-3


def offsets(values: Sequence[float], origin: float) -> list[float]:
    """Each value less the origin. Beside a large offset, that is done on the decimal digits that were typed."""
    plain = [value - origin for value in values]
    if max(map(abs, plain)) > _NARROW * abs(origin):
        return plain
    start = Decimal(repr(origin))
    return [float(Decimal(repr(value)) - start) for value in values]


def difference(first: float, second: float) -> float:
    return offsets([first], second)[0]


def mean(values: Sequence[float]) -> float:
    # Taken about the first value: identical readings then have exactly that mean, and no scatter.
    return values[0] + math.fsum(offset / len(values) for offset in offsets(values, values[0]))


def deviations(values: Sequence[float]) -> list[float]:
    """From their mean."""
    shifted = offsets(values, values[0])
    centre = math.fsum(offset / len(values) for offset in shifted)
    return [offset - centre for offset in shifted]


def standard_deviation(values: Sequence[float]) -> float:
    return math.hypot(*deviations(values)) / math.sqrt(len(values) - 1)


def root_mean_square(values: Sequence[float]) -> float:
    return math.hypot(*values) / math.sqrt(len(values))


class Summary(NamedTuple):
    mean: float
    s: float
    n: int

    @classmethod
    def of(cls, sample: Sample) -> "Summary":
        if sample.values:
            return cls(mean(sample.values), standard_deviation(sample.values), len(sample.values))
        return cls(sample.mean or 0.0, sample.s or 0.0, sample.n or 0)


def satterthwaite(terms: Iterable[tuple[float, float]]) -> float:
    """The degrees of freedom of a sum of variances, each with its own. A variance may enter with a minus."""
    terms = list(terms)
    total = math.fsum(variance for variance, _dof in terms)
    if not total:
        return min(dof for _variance, dof in terms)
    inverse = math.fsum((variance / total) ** 2 / dof for variance, dof in terms if variance)
    return 1 / inverse if inverse else math.inf


def in_quadrature(*terms: tuple[float, float]) -> tuple[float, float]:
    """u and its degrees of freedom, from standard uncertainties with theirs."""
    u = math.hypot(*(term for term, _dof in terms))
    return u, satterthwaite(((term / u) ** 2 if u else 0.0, dof) for term, dof in terms)


def t_test(bias: float, u: float, dof: float) -> TTest:
    critical = two_sided_quantile(1 - SIGNIFICANCE, dof)
    return {"t": abs(bias) / u if u else None, "t_critical": critical, "significant": abs(bias) > critical * u}


def bias_test(bias: float, u: float, dof: float) -> BiasTest:
    return {"bias": bias, "u_bias": u, **t_test(bias, u, dof)}


def chi_squared_limit(dof: float, significance: float = SIGNIFICANCE) -> float:
    """The ratio of variances that chance exceeds this seldom."""
    return float(special.chdtri(dof, significance)) / dof


def f_limit(dof: float, other_dof: float, significance: float = SIGNIFICANCE) -> float:
    """The same, where the other variance is itself an estimate."""
    if other_dof > 1e7:
        return chi_squared_limit(dof, significance)
    return float(special.fdtri(dof, other_dof, 1 - significance))


def scale_of(centre: float, is_relative: bool, path: str = "relative") -> float:
    """What u is divided by."""
    if is_relative and centre == 0:
        raise DocumentError.of("invalid", _("The mean is zero, so the scatter cannot be relative to it."), path)
    return abs(centre) if is_relative else 1.0
