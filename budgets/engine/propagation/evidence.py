"""What a study or a certificate gives a component, in the unit of its input."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from budgets.engine.document.calibration import Calibration
from budgets.engine.document.component import BIAS_KINDS, Component
from budgets.engine.document.evidence import Bias, Certificate, CertifiedUncertainty
from budgets.engine.document.study import NO_RELATIVE_BIAS, Level, Proficiency, Recovery
from budgets.engine.document.study_base import Study
from budgets.engine.errors import DocumentError, within
from budgets.engine.messages import Message as _
from budgets.engine.studies.evaluation import evaluate_study
from budgets.engine.studies.proficiency import can_be_relative
from budgets.engine.studies.scales import is_interval_scale
from budgets.engine.studies.trueness import with_bias
from budgets.engine.units.between import Conversion

_NOISE = 1e-12
_ALWAYS_RELATIVE = ("inhomogeneity", "gy", "variogram")


@dataclass(frozen=True)
class Studied:
    """A component's study, calculated, with its bias treated."""

    result: dict[str, Any]
    value: float | None
    u: float
    dof: float
    is_relative: bool
    # Converts the study's absolute figures.
    factor: float


def follows_value(study: Study) -> bool:
    return isinstance(study, Level) or (isinstance(study, Calibration) and study.at_value)


def gives_a_difference(study: Study) -> bool:
    return study.kind == "comparison" or (study.kind == "reference_material" and not getattr(study, "relative", False))


def neutral_value(study: Study) -> float:
    """The value of a bias study's input where nothing is corrected."""
    return 0.0 if gives_a_difference(study) else 1.0


def is_a_factor(unit: str, estimate: float | None) -> bool:
    return estimate == 1 and unit.strip() in ("", "1")


def _scale_of_rounds(study: Proficiency, component: Component, unit: str, estimate: float | None) -> str:
    """Rounds that do not state their scale take the one that their input calls for."""
    assigned = [entry.assigned for entry in study.rounds]
    if component.relative and study.scale == "absolute":
        raise DocumentError.of("invalid", _("These rounds are absolute, so their component is too."), "relative")
    if component.relative and min(assigned) <= 0 <= max(assigned):
        raise DocumentError.of("invalid", NO_RELATIVE_BIAS, "relative")
    if study.scale:
        return study.scale
    if component.relative or (is_a_factor(unit, estimate) and min(assigned) > 0):
        return "relative"
    return "relative" if can_be_relative(study) and not is_interval_scale(unit) else "absolute"


class _SameStudy:
    """A study as a key, by its identity: to compare its data would cost as much as to calculate it."""

    def __init__(self, study: Study) -> None:
        self.study = study

    def __hash__(self) -> int:
        return id(self.study)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _SameStudy) and other.study is self.study


@lru_cache(maxsize=32)
def _calculated(key: _SameStudy, **changes: Any) -> dict[str, Any]:
    """A budget is calculated at dozens of levels of its range, and most of its studies are the same at each."""
    return evaluate_study(key.study.model_copy(update=changes))


def studied(component: Component, study: Study, unit: str, estimate: float | None) -> Studied:
    """`estimate` is None while the input's value is still to be taken from the study."""
    changes: dict[str, Any] = {}
    if isinstance(study, Proficiency):
        changes["scale"] = _scale_of_rounds(study, component, unit, estimate)
        is_relative = changes["scale"] == "relative"
    else:
        is_relative = component.relative or getattr(study, "relative", study.kind in _ALWAYS_RELATIVE)
    is_ratio = study.kind in BIAS_KINDS and not gives_a_difference(study)
    with within("study", "unit"):
        own_unit = "1" if is_ratio and study.unit else study.unit
        conversion = Conversion() if is_relative and estimate is not None else Conversion.between(own_unit, unit)
    treatment = component.bias.treatment if component.bias else None
    # The root mean square of recoveries is no sum of their mean bias and its u, so that study includes the bias itself.
    includes_itself = treatment == "include" and isinstance(study, Recovery) and study.estimate == "rms"
    if treatment and study.kind != "comparison":
        changes["include_bias"] = includes_itself
    with within("study"):
        if follows_value(study) and estimate is not None:
            result = evaluate_study(study.model_copy(update={"at": conversion.back(estimate)}))
        else:
            result = _calculated(_SameStudy(study), **changes)
        if result["u"] is None:
            message = _("Give the signals of the sample, or the level at which the line is used.")
            raise DocumentError.of("invalid", message, "at")
    value, u, dof = result["value"], result["u"], result["dof"] or math.inf
    if treatment and treatment != "correct":
        value = neutral_value(study)
    if treatment == "include" and not includes_itself:
        u, dof = with_bias(result["bias"], u, dof)
    if value is not None:
        value = value * conversion.factor + conversion.shift * (study.kind not in BIAS_KINDS)
    return Studied(result, value, u, max(dof, 1), is_relative, conversion.factor)


def uncorrected_value(component: Component, study: Study, unit: str) -> float | None:
    """Of the input of a bias study, in its unit: the value at which it would correct nothing."""
    return studied(component.model_copy(update={"bias": Bias(treatment="neglect")}), study, unit, None).value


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
    below, above = [own for own in points if ends(own)[1] < x], [own for own in points if ends(own)[0] > x]
    found = [entry for entry in entries if ends(entry)[0] <= x <= ends(entry)[1]]
    if not (found := found or ([below[-1], above[0]] if below and above else [])):
        message = _("The certificate does not cover {x}. For a correction, give the reading that it applies to.", x=x)
        raise DocumentError.of("invalid", message, "at")
    sizes = [(entry.expanded * (abs(x) if entry.relative else 1) * conversion.factor, entry.k) for entry in found]
    return max(sizes, key=lambda size: size[0] / size[1])
