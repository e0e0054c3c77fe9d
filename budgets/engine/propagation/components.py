"""The standard uncertainty of one component: type A or type B (RI 5.2 and appendix Г)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from budgets.engine.document.component import Component
from budgets.engine.document.evidence import Certificate
from budgets.engine.errors import DocumentError, too_large, within
from budgets.engine.messages import Message as _
from budgets.engine.propagation import shapes
from budgets.engine.propagation.evidence import certified, treated_study
from budgets.engine.propagation.shapes import SQRT2, SQRT3, SQRT6, Shape, two_sided_quantile
from budgets.engine.studies.result import ComponentFigures
from budgets.engine.studies.statistics import mean, standard_deviation
from budgets.engine.studies.study import Study

# Below this u/mean a skewed shape cannot be told from the normal in double precision.
_LEAST_SPREAD = 1e-7
_MOST_SPREAD = 1e6


@dataclass(frozen=True)
class Standard:
    """A component worked out: u = size/divisor. `figures` are the others that a report shows."""

    component: Component
    size: float
    divisor: float
    shape: Shape
    dof: float
    half_width: float | None = None
    figures: ComponentFigures = field(default_factory=ComponentFigures)

    @property
    def u(self) -> float:
        return self.size / self.divisor

    @property
    def load(self) -> float:
        return -self.u if self.component.negative else self.u

    @property
    def type(self) -> Literal["A", "B"]:
        return self.component.type or ("A" if self._is_statistical else "B")

    @property
    def _is_statistical(self) -> bool:
        """Whether u comes from the laboratory's own results (GUM 4.2), and not from stated figures."""
        if study := self.component.study:
            return study.is_type_a(self.figures["study"]["dof"])
        return self.component.kind == "observations"


def standardise(component: Component, estimate: float, unit: str, calculate: Callable[[str], float]) -> Standard:
    """`estimate` and `unit` are the input's; `calculate` gives the value of a size written as an expression."""

    def size(key: str) -> float:
        stated = getattr(component, key)
        with within(key):
            number = calculate(stated) if isinstance(stated, str) else stated
            if number < 0:
                raise DocumentError.of("invalid", _("An uncertainty cannot be negative."))
        return float(number * abs(estimate) if component.relative else number)

    dof = component.dof or math.inf
    match component.kind:
        case "observations":
            standard = _from_observations(component, estimate)
        case "study" if component.study:
            standard = _from_study(component, component.study, unit, estimate)
        case "certificate" if component.certificate:
            with within("certificate"):
                level = _certified_level(component.certificate, estimate, calculate)
                expanded, k = certified(component.certificate, unit, level)
            standard = Standard(component, expanded, k, bell(dof), dof, expanded)
        case "resolution":
            step = size("resolution")
            standard = Standard(component, step, math.sqrt(12), shapes.Rectangular(), dof, step / 2)
        case "normal" | "t" if component.expanded is None:
            standard = Standard(component, size("u"), 1, bell(dof), dof)
        case "normal":
            expanded = size("expanded")
            k = component.k or two_sided_quantile(component.probability or 0, dof)
            standard = Standard(component, expanded, k, bell(dof), dof, expanded)
        case "curvilinear":
            standard = _curvilinear(component, size("half_width"), size("limit_half_width"), dof)
        case "lognormal" | "gamma":
            standard = _skewed(component, size("u"), estimate, dof)
        case _:
            divisor, shape = _bounded(component)
            if component.half_width is None:
                standard = Standard(component, size("u"), 1, shape, dof, size("u") * divisor)
            else:
                standard = Standard(component, size("half_width"), divisor, shape, dof, size("half_width"))
    if not math.isfinite(standard.u):
        raise too_large()
    return standard


def bell(dof: float) -> Shape:
    return shapes.Normal() if math.isinf(dof) else shapes.Student(dof)


def _from_observations(component: Component, estimate: float) -> Standard:
    values = component.observations or []
    centre = mean(values)
    s = standard_deviation(values)
    mean_of = component.mean_of or len(values)
    dof = component.dof or len(values) - 1.0
    size = s
    if component.relative:
        if centre == 0:
            message = _("The mean of the observations is zero, so their scatter cannot be relative.")
            raise DocumentError.of("invalid", message, "relative")
        size = s * abs(estimate / centre)
    figures: ComponentFigures = {"n": len(values), "mean": centre, "s": s, "mean_of": mean_of}
    return Standard(component, size, math.sqrt(mean_of), bell(dof), dof, figures=figures)


def _from_study(component: Component, study: Study, unit: str, estimate: float) -> Standard:
    used = treated_study(component, study, unit, estimate)
    u = used.u * (abs(estimate) if used.is_relative else used.factor)
    dof = component.dof or used.dof
    figures: ComponentFigures = {
        "study": used.result,
        "study_u": used.u,
        "study_value": used.value,
        "is_relative": used.is_relative,
    }
    return Standard(component, u, 1, bell(dof), dof, figures=figures)


def _certified_level(certificate: Certificate, estimate: float, calculate: Callable[[str], float]) -> float:
    """The reading at which the certificate is used."""
    if isinstance(certificate.at, str):
        return calculate(certificate.at)
    if certificate.at is not None:
        return certificate.at
    if estimate == 0 and any(entry.relative or entry.low is not None for entry in certificate.entries):
        message = _("This quantity is 0, as a correction is. Give the reading itself.")
        raise DocumentError.of("invalid", message, "at")
    return estimate


def _bounded(component: Component) -> tuple[float, Shape]:
    if component.kind == "rectangular":
        return SQRT3, shapes.Rectangular()
    if component.kind == "arcsine":
        return SQRT2, shapes.Arcsine()
    if component.kind == "triangular":
        return SQRT6, shapes.Trapezoidal(0.0)
    trapezium = shapes.Trapezoidal(component.beta or 0.0)
    return trapezium.half_width, trapezium


def _curvilinear(component: Component, a: float, d: float, dof: float) -> Standard:
    if d > a:
        message = _("The inexactness of the limits cannot exceed the half-width.")
        raise DocumentError.of("invalid", message, "limit_half_width")
    figures: ComponentFigures = {"limit_half_width": d}
    if d <= a * _LEAST_SPREAD:
        return Standard(component, a, SQRT3, shapes.Rectangular(), dof, a, figures)
    shape = shapes.Curvilinear(_comparable(d / a))
    return Standard(component, a, shape.half_width, shape, dof, a, figures)


def _skewed(component: Component, u: float, estimate: float, dof: float) -> Standard:
    if estimate <= 0:
        message = _("This distribution needs an input whose value is above zero.")
        raise DocumentError.of("invalid", message, "distribution")
    spread = _comparable(u / estimate)
    if spread > _MOST_SPREAD:
        raise too_large()
    skewed = shapes.Lognormal if component.kind == "lognormal" else shapes.Gamma
    return Standard(component, u, 1, skewed(spread) if spread > _LEAST_SPREAD else shapes.Normal(), dof)


def _comparable(ratio: float) -> float:
    """Without binary noise, so that two components which share an `id` get equal shapes."""
    return float(f"{ratio:.13g}")
