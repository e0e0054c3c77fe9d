"""The ways of applying that state U by a formula: one figure, a per cent, or a fit against the level (QUAM E.5)."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from budgets.engine.claim.profile import Anchor, Profile, Span, between, widest
from budgets.engine.document.range import Scope
from budgets.engine.errors import DocumentError, Problems
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.results.scope import FormulaFigures, WayOfApplying
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.studies.level_fit import fit_level


class Formula(Protocol):
    def at(self, x: float) -> Uncertainty: ...

    def figures(self) -> FormulaFigures:
        """As the `scope` of a result has them."""


class Part(NamedTuple):
    span: Span
    formula: Formula


def _covering(way: WayOfApplying, uncertainty: Uncertainty) -> FormulaFigures:
    return {
        "apply": way,
        "k": uncertainty.k,
        "probability": uncertainty.probability,
        "printed_probability": uncertainty.printed_probability,
    }


class Constant:
    def __init__(self, anchors: Sequence[Anchor]) -> None:
        self._uncertainty = widest([anchor.uncertainty for anchor in anchors])

    def at(self, x: float) -> Uncertainty:
        return self._uncertainty

    def figures(self) -> FormulaFigures:
        return {
            **_covering("constant", self._uncertainty),
            "u": self._uncertainty.u,
            "expanded": self._uncertainty.expanded,
            "below": self._uncertainty.below,
            "above": self._uncertainty.above,
        }


class Relative:
    def __init__(self, anchors: Sequence[Anchor]) -> None:
        if any(anchor.result["u_relative"] is None for anchor in anchors):
            raise DocumentError.of("invalid", _("A result of zero has no relative uncertainty."), "apply")
        self._of_one = widest([anchor.uncertainty.times(1 / anchor.result["value"]) for anchor in anchors])

    def at(self, x: float) -> Uncertainty:
        return self._of_one.times(x)

    def figures(self) -> FormulaFigures:
        return {
            **_covering("relative", self._of_one),
            "u_relative": self._of_one.u,
            "expanded_relative": self._of_one.expanded,
            "below_relative": self._of_one.below,
            "above_relative": self._of_one.above,
        }


class ByLevel:
    """u is fitted. k is the largest of the points'; a simulated interval keeps the shape of the points around it."""

    def __init__(self, profile: Profile, warnings: list[ResultWarning]) -> None:
        self._profile = profile
        anchors = profile.anchors
        if not profile.points or len({abs(anchor.level) for anchor in anchors}) < 2:
            raise DocumentError.of("invalid", _("To fit u against level, add points at two levels or more."), "apply")
        if "scope" in profile.base.result:
            # The result has the terms of an earlier fit.
            fitted = profile.base.result["scope"]
            self._s0, self._s1 = fitted["s0"], fitted["s1"]
        else:
            # Points that repeat a level each have their say.
            fitted_to = [*profile.points, *(anchor for anchor in anchors if anchor.result is profile.base.result)]
            levels = [anchor.result["value"] for anchor in fitted_to]
            sizes = [anchor.result["u"] for anchor in fitted_to]
            self._s0, self._s1, _form = fit_level(levels, sizes, "quadrature", warnings)
        uncertainties = [anchor.uncertainty for anchor in anchors]
        self._widest = max(uncertainties, key=lambda uncertainty: (uncertainty.k, -uncertainty.dof))

    def at(self, x: float) -> Uncertainty:
        u = math.hypot(self._s0, self._s1 * x)
        if not self._widest.trials:
            return self._widest._replace(u=u, below=self._widest.k * u, above=self._widest.k * u)
        anchors = self._profile.around(x)
        beside = [anchor.uncertainty for anchor in anchors]
        shape = self._profile.known_at(x) or (beside[0] if len(beside) == 1 else between(anchors, beside, x))
        return shape.times(u / shape.u)._replace(warnings=()) if shape.u else shape

    def figures(self) -> FormulaFigures:
        return {**_covering("level", self._widest), "s0": self._s0, "s1": self._s1}


def _by_one(way: str, anchors: Sequence[Anchor]) -> Formula:
    return Relative(anchors) if way == "relative" else Constant(anchors)


def parts_of(scope: Scope, profile: Profile, warnings: list[ResultWarning]) -> list[Part]:
    """Empty where the budget is calculated again for each result."""
    if scope.apply in ("model", "recalculate"):
        return []
    if scope.apply == "level":
        # A fit says nothing beyond its points.
        span = scope.range or [profile.anchors[0].level, profile.anchors[-1].level]
        return [Part(span, ByLevel(profile, warnings))]
    if scope.apply != "ranges":
        return [Part(profile.span, _by_one(scope.apply, profile.counted))]
    problems = Problems()
    parts = []
    for index, subrange in enumerate(scope.ranges):
        with problems.at("ranges", index):
            cited = [point for point in profile.points if point.label == subrange.point]
            if len(cited) != 1:
                message = _("Exactly one point must have the label “{label}”.", label=excerpt(subrange.point))
                raise DocumentError.of("invalid", message, "point")
            span = [max(subrange.range[0], profile.span[0]), min(subrange.range[1], profile.span[1])]
            parts.append(Part(span, _by_one(subrange.apply, cited)))
    problems.raise_any()
    return parts
