"""The ways of applying that state U by a formula: one figure, a per cent, or a fit against the level (QUAM E.5)."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from budgets.engine.claim.profile import Anchor, Profile, Span, between, widest
from budgets.engine.document.range import Scope
from budgets.engine.errors import DocumentError, Problems
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.result_parts import Result
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.studies.level_fit import fit_level
from budgets.engine.warning_texts import ResultWarning


class Formula(Protocol):
    def at(self, x: float) -> Uncertainty: ...

    def figures(self) -> Result:
        """As the `scope` of a result has them."""


class Part(NamedTuple):
    span: Span
    formula: Formula


def _coverage_of(uncertainty: Uncertainty) -> Result:
    keys = ("k", "probability", "printed_probability")
    return {key: getattr(uncertainty, key) for key in keys}


def _sizes_of(uncertainty: Uncertainty, suffix: str = "") -> Result:
    keys = ("u", "expanded", "below", "above")
    return {**_coverage_of(uncertainty), **{key + suffix: getattr(uncertainty, key) for key in keys}}


class Constant:
    def __init__(self, anchors: Sequence[Anchor]) -> None:
        self._uncertainty = widest([anchor.uncertainty for anchor in anchors])

    def at(self, x: float) -> Uncertainty:
        return self._uncertainty

    def figures(self) -> Result:
        return {"apply": "constant", **_sizes_of(self._uncertainty)}


class Relative:
    def __init__(self, anchors: Sequence[Anchor]) -> None:
        if any(anchor.result["u_relative"] is None for anchor in anchors):
            raise DocumentError.of("invalid", _("A result of zero has no relative uncertainty."), "apply")
        self._of_one = widest([anchor.uncertainty.times(1 / anchor.result["value"]) for anchor in anchors])

    def at(self, x: float) -> Uncertainty:
        return self._of_one.times(x)

    def figures(self) -> Result:
        return {"apply": "relative", **_sizes_of(self._of_one, "_relative")}


class ByLevel:
    """u is fitted. k is the largest of the points'; a simulated interval keeps the shape of the points around it."""

    def __init__(self, profile: Profile, fitted: Result | None, warnings: list[ResultWarning]) -> None:
        self._profile, anchors = profile, profile.anchors
        if not profile.points or len({abs(anchor.level) for anchor in anchors}) < 2:
            raise DocumentError.of("invalid", _("To fit u against level, add points at two levels or more."), "apply")
        if fitted:
            self._s0, self._s1 = fitted["s0"], fitted["s1"]
        else:
            # Points that repeat a level each have their say.
            fitted_to = [*profile.points, *(anchor for anchor in anchors if anchor.result is profile.base.result)]
            levels, sizes = ([anchor.result[key] for anchor in fitted_to] for key in ("value", "u"))
            self._s0, self._s1, _form = fit_level(levels, sizes, "quadrature", warnings)
        self._widest = max((anchor.uncertainty for anchor in anchors), key=lambda each: (each.k, -each.dof))

    def at(self, x: float) -> Uncertainty:
        u = math.hypot(self._s0, self._s1 * x)
        if not self._widest.trials:
            return self._widest._replace(u=u, below=self._widest.k * u, above=self._widest.k * u)
        anchors = self._profile.around(x)
        found = [anchor.uncertainty for anchor in anchors]
        shape = self._profile.known_at(x) or (found[0] if len(found) == 1 else between(anchors, found, x))
        return shape.times(u / shape.u)._replace(warnings=()) if shape.u else shape

    def figures(self) -> Result:
        return {"apply": "level", **_coverage_of(self._widest), "s0": self._s0, "s1": self._s1}


def _by_one(way: str, anchors: Sequence[Anchor]) -> Formula:
    return Relative(anchors) if way == "relative" else Constant(anchors)


def parts_of(scope: Scope, profile: Profile, fitted: Result | None, warnings: list[ResultWarning]) -> list[Part]:
    """Empty where the budget is calculated again for each result. `fitted` has the terms of an earlier fit."""
    if scope.apply in ("model", "recalculate"):
        return []
    if scope.apply == "level":
        # A fit says nothing beyond its points.
        span = scope.range or [profile.anchors[0].level, profile.anchors[-1].level]
        return [Part(span, ByLevel(profile, fitted, warnings))]
    if scope.apply != "ranges":
        return [Part(profile.span, _by_one(scope.apply, profile.counted))]
    problems, parts = Problems(), []
    for index, subrange in enumerate(scope.ranges):
        with problems.at("ranges", index):
            if len(cited := [point for point in profile.points if point.result["label"] == subrange.point]) != 1:
                message = _("Exactly one point must have the label “{label}”.", label=excerpt(subrange.point))
                raise DocumentError.of("invalid", message, "point")
            span = [max(subrange.range[0], profile.span[0]), min(subrange.range[1], profile.span[1])]
            parts.append(Part(span, _by_one(subrange.apply, cited)))
    problems.raise_any()
    return parts
