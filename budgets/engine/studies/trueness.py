"""What studies of bias share."""

import math

from budgets.engine.propagation.shapes import two_sided_quantile
from budgets.engine.studies.result import BiasTest
from budgets.engine.studies.statistics import SIGNIFICANCE, bias_test, in_quadrature

_FEW_DOF = 3


def with_bias(bias: float, u: float, dof: float) -> tuple[float, float]:
    """u and its degrees of freedom, where the bias is left uncorrected and joins the uncertainty."""
    return in_quadrature((u, dof), (abs(bias), math.inf))


def bias_against_reference(bias: float, scatter: float, dof: int, u_reference: float) -> BiasTest:
    """The test of a bias whose u is the results' own, with `dof`, and that of a reference value."""
    u, effective_dof = in_quadrature((scatter, dof), (u_reference, math.inf))
    test = bias_test(bias, u, effective_dof if u_reference else dof)
    if u_reference and dof <= _FEW_DOF:
        # From so few results, the effective degrees of freedom would find a bias in up to 13 % of sound cases.
        # Cochran and Cox's mean of the two critical values keeps that near 5 %.
        t_results = two_sided_quantile(1 - SIGNIFICANCE, dof)
        t_reference = two_sided_quantile(1 - SIGNIFICANCE, math.inf)
        critical = (scatter / u) ** 2 * t_results + (u_reference / u) ** 2 * t_reference
        test |= {"t_critical": critical, "significant": abs(bias) > critical * u}
    return test
