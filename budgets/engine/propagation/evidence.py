"""What a study or a certificate gives a component, in the unit of its input."""

import math
from dataclasses import dataclass
from functools import lru_cache

from budgets.engine.document.component import Component
from budgets.engine.document.evidence import Bias, Certificate, CertifiedUncertainty
from budgets.engine.errors import DocumentError, within
from budgets.engine.messages import Message as _
from budgets.engine.studies.evaluation import evaluate_study
from budgets.engine.studies.kinds.proficiency import Proficiency
from budgets.engine.studies.result import StudyResult, finds_a_bias
from budgets.engine.studies.study import Study
from budgets.engine.studies.trueness import with_bias
from budgets.engine.units.between import Conversion

_NOISE = 1e-12


@dataclass(frozen=True)
class TreatedStudy:
    """A component's study, calculated, with its bias treated."""

    result: StudyResult
    value: float | None
    u: float
    dof: float
    is_relative: bool
    # Converts the study's absolute figures.
    factor: float


def neutral_value(study: Study) -> float:
    """The value of a bias study's input where nothing is corrected."""
    return 0.0 if study.gives_a_difference else 1.0


class _SameStudy:
    """A study as a key, by its identity: to compare its data would cost as much as to calculate it."""

    def __init__(self, study: Study) -> None:
        self.study = study

    def __hash__(self) -> int:
        return id(self.study)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _SameStudy) and other.study is self.study


@lru_cache(maxsize=32)
def _calculated(key: _SameStudy, **changes: str | bool) -> StudyResult:
    """A budget is calculated at dozens of levels of its range, and most of its studies are the same at each."""
    return evaluate_study(key.study.model_copy(update=changes))


def treated_study(component: Component, study: Study, unit: str, estimate: float | None) -> TreatedStudy:
    """`estimate` is None while the input's value is still to be taken from the study."""
    changes: dict[str, str | bool] = {}
    if isinstance(study, Proficiency):
        changes["scale"] = study.scale_for(unit, estimate, component.relative)
        is_relative = changes["scale"] == "relative"
    else:
        is_relative = component.relative or study.is_relative
    is_ratio = study.IS_BIAS and not study.gives_a_difference
    with within("study", "unit"):
        study_unit = "1" if is_ratio and study.unit else study.unit
        conversion = Conversion() if is_relative and estimate is not None else Conversion.between(study_unit, unit)
    treatment = component.bias.treatment if component.bias else None
    includes_itself = treatment == "include" and study.must_include_bias_itself
    if treatment and study.includes_bias != includes_itself:
        changes["include_bias"] = includes_itself
    with within("study"):
        if study.follows_value and estimate is not None:
            result = evaluate_study(study.model_copy(update={"at": conversion.back(estimate)}))
        else:
            result = _calculated(_SameStudy(study), **changes)
        u = result["u"]
        if u is None:
            message = _("Give the signals of the sample, or the level at which the line is used.")
            raise DocumentError.of("invalid", message, "at")
    value = result["value"]
    dof = result["dof"] or math.inf
    if treatment and treatment != "correct":
        value = neutral_value(study)
    if treatment == "include" and not includes_itself and finds_a_bias(result):
        u, dof = with_bias(result["bias"], u, dof)
    if value is not None:
        # A bias is a difference, so the zero of its scale does not move it.
        value = value * conversion.factor + (0.0 if study.IS_BIAS else conversion.shift)
    return TreatedStudy(result, value, u, max(dof, 1), is_relative, conversion.factor)


def uncorrected_value(component: Component, study: Study, unit: str) -> float | None:
    """Of the input of a bias study, in its unit: the value at which it would correct nothing."""
    return treated_study(component.model_copy(update={"bias": Bias(treatment="neglect")}), study, unit, None).value


def certified(certificate: Certificate, unit: str, level: float) -> tuple[float, float]:
    """U and k at this level. Between two certified points the larger u holds; nothing is extrapolated."""
    entries = certificate.entries
    is_a_fraction = len(entries) == 1 and entries[0].relative and entries[0].low is None
    conversion = Conversion() if is_a_fraction else Conversion.between(certificate.unit, unit)
    x = conversion.back(level)
    leeway = _NOISE * (abs(x) + abs(conversion.shift))

    def ends(entry: CertifiedUncertainty) -> tuple[float, float]:
        if entry.low is None:
            return -math.inf, math.inf
        return entry.low - leeway, (entry.low if entry.high is None else entry.high) + leeway

    points = sorted((entry for entry in entries if entry.high is None), key=ends)
    below = [point for point in points if ends(point)[1] < x]
    above = [point for point in points if ends(point)[0] > x]
    covering = [entry for entry in entries if ends(entry)[0] <= x <= ends(entry)[1]]
    if not covering and below and above:
        covering = [below[-1], above[0]]
    if not covering:
        message = _("The certificate does not cover {x}. For a correction, give the reading that it applies to.", x=x)
        raise DocumentError.of("invalid", message, "at")
    sizes = [(entry.expanded * (abs(x) if entry.relative else 1) * conversion.factor, entry.k) for entry in covering]
    return max(sizes, key=lambda size: size[0] / size[1])
