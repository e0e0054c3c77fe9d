"""What the working of studies of bias shares."""

from collections.abc import Callable

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.studies.working import CalculatedStudy, Facts, Working, figure
from budgets.engine.studies.result import BiasStudyResult, TTest
from budgets.engine.studies.study import Study


def t_test(test: TTest) -> str:
    t = "∞" if test["t"] is None and test["significant"] else numbers.places(test["t"], 2)
    return f"t = {t} {'>' if test['significant'] else '≤'} {numbers.places(test['t_critical'], 2)}"


def bias_facts(calculated: CalculatedStudy[Study, BiasStudyResult]) -> Facts:
    result = calculated.result
    bias = f"{calculated.like_u(result['bias'])}; u = {calculated.like_u(result['u_bias'])}"
    return [(_("Bias"), bias), (_("Test of the bias, at 95 %"), t_test(result))]


def with_any_bias(calculated: CalculatedStudy[Study, BiasStudyResult], arithmetic: str) -> str:
    """The arithmetic of u, with the bias added in quadrature where the study includes it."""
    if calculated.study.includes_bias:
        return f"√(({arithmetic})² + {figure(abs(calculated.result['bias']))}²)"
    return arithmetic


def bias_working(
    calculated: CalculatedStudy[Study, BiasStudyResult],
    facts: Facts,
    arithmetic: str,
    draw: Callable[[], SafeString | None],
) -> Working:
    """Its verdict and its last facts are the test of the bias."""
    is_significant = calculated.result["significant"]
    if is_significant:
        verdict = _("The bias of %(bias)s is significant.")
    else:
        verdict = _("The bias of %(bias)s is not significant. Its uncertainty still belongs in a budget.")
    verdict %= {"bias": calculated.like_u(calculated.result["bias"])}
    return Working(verdict, facts + bias_facts(calculated), arithmetic, not is_significant, draw=draw)
