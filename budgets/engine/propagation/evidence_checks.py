"""Whether a budget uses its evidence soundly: its biases, and effects that are missed or counted twice."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from budgets.engine.document.budget import Budget, Input
from budgets.engine.document.calibration import Calibration
from budgets.engine.document.component import BIAS_KINDS, Component
from budgets.engine.document.study import Proficiency
from budgets.engine.document.study_base import Study
from budgets.engine.model.system import Model
from budgets.engine.propagation.components import Standard
from budgets.engine.propagation.evidence import is_a_factor, neutral_value, uncorrected_value
from budgets.engine.warning_texts import ResultWarning, warning_of

# As a contribution under a third of the largest is minor (QUAM 7.2.2).
_NEGLIGIBLE_SHARE = 1 / 3
# An input's bias is the result's where the model passes it on unchanged, within this share.
_SAME_SIZE = 0.05
_PRECISION_KINDS = ("replicates", "duplicates", "anova", "control", "level")


def doubt_evidence(
    budget: Budget, estimates: Mapping[str, float], standards: list[list[Standard]]
) -> list[ResultWarning]:
    placed = [(item, own) for item, row in zip(budget.inputs, standards, strict=True) for own in row]
    warnings = [found for item, own in placed for found in _of_component(item, estimates[item.symbol], own)]
    first_use: dict[tuple[Any, ...], tuple[str, str]] = {}
    for item, own in placed:
        if link := own.component.evidence:
            key, use = (link.kind, link.id, *link.ids, str(link.set.get("part"))), (item.symbol, own.component.id)
            if isinstance(own.component.study, Calibration):
                # Inputs that are read from one line share it by themselves, as a sample and its blank do.
                key += (item.symbol,)
            if key in first_use and not (use[1] and use[1] == first_use[key][1]):
                warnings.append(warning_of("evidence_used_twice", first=first_use[key][0], second=item.symbol))
            first_use.setdefault(key, use)
    studies = [(item.symbol, own.component.study) for item, own in placed if own.component.study]
    # Only a budget that rests on studies alone claims that they cover everything, and each thing once.
    if studies and len(studies) == len(placed):
        warnings += _of_top_down(studies)
    return warnings


def _of_component(item: Input, estimate: float, standard: Standard) -> Iterator[ResultWarning]:
    component, figures = standard.component, standard.figures
    source = component.study or component.certificate
    is_absolute = component.study and not figures["is_relative"] and component.study.kind != "recovery"
    if (
        source
        and source.unit.strip() not in ("", "1")
        and not item.unit.strip()
        and (is_absolute or component.certificate)
    ):
        yield warning_of("evidence_unit", symbol=item.symbol, unit=source.unit)
    elif is_absolute and isinstance(source, Proficiency) and not source.scale and is_a_factor(item.unit, estimate):
        yield warning_of("absolute_on_a_factor", symbol=item.symbol)
    if component.evidence and component.evidence.has_expired:
        yield warning_of("certificate_expired", symbol=item.symbol)
    if not component.study:
        return
    for warning in figures["study"]["warnings"]:
        yield warning_of(warning["code"], **warning["params"], study=component.study.title or item.symbol)
    treatment = component.bias.treatment if component.bias else None
    if treatment and not math.isclose(estimate, figures["study_value"], abs_tol=1e-3 * standard.u):
        yield warning_of("bias_value_differs", symbol=item.symbol, value=estimate, needed=figures["study_value"])


def _effects_in(study: Study) -> set[str]:
    """The effects that a study's u holds, of those that two studies can share."""
    part = getattr(study, "part", "")
    if study.kind == "anova" and part == "between":
        return set()
    if study.kind in _PRECISION_KINDS:
        return {"repeatability"}
    return {
        "collaborative": {"repeatability", "laboratory's bias"},
        "proficiency": {"laboratory's bias", "method's bias"},
        "recovery": {"method's bias"},
        "reference_material": {"method's bias"},
        "sampling": {"sampling", "repeatability"} if part == "measurement" else {"sampling"},
        "variogram": {"sampling", "repeatability"},
        "gy": {"sampling"},
    }.get(study.kind, set())


def _of_top_down(studies: list[tuple[str, Study]]) -> Iterator[ResultWarning]:
    warned: set[str] = set()
    for (first, one), (second, other) in combinations(studies[:50], 2):
        if second not in warned and _effects_in(one) & _effects_in(other):
            warned.add(second)
            yield warning_of("counted_twice", first=first, second=second)
    conditions = {study.about.conditions for _symbol, study in studies if study.kind in _PRECISION_KINDS}
    if conditions == {"repeatability"} and not any(study.kind == "collaborative" for _symbol, study in studies):
        yield warning_of("repeatability_only")


def _treatment(component: Component, study: Study, estimate: float, figures: dict[str, Any]) -> str:
    """As it is stated, or else as the budget's figures show it."""
    if component.bias and component.bias.treatment:
        return component.bias.treatment
    if study.kind == "proficiency" or getattr(study, "include_bias", False):
        return "include"
    return "neglect" if estimate == neutral_value(study) and figures["study"]["bias"] else "correct"


def biases(
    budget: Budget,
    model: Model,
    standards: list[list[Standard]],
    inputs: dict[str, Any],
    value: float,
    u: float,
    warnings: list[ResultWarning],
) -> list[dict[str, Any]]:
    """Each bias, tested, and with its effect on the result set against the combined u (QUAM 7.16)."""

    def shift_without(symbol: str, neutral: float | None) -> float:
        values = {name: np.float64(figures["value"]) for name, figures in inputs.items()}
        shift = 0.0 if neutral is None else abs(float(model.value(values | {symbol: np.float64(neutral)})) - value)
        return shift if math.isfinite(shift) else 0.0

    found = []
    for item, row in zip(budget.inputs, standards, strict=True):
        for standard in row:
            component, figures = standard.component, standard.figures
            study = component.study
            if (
                not study
                or study.kind not in (*BIAS_KINDS, "proficiency")
                or (study.kind == "comparison" and not component.bias)
            ):
                continue
            own, test = inputs[item.symbol], figures["study"]
            scale = standard.u / figures["study_u"] if figures["study_u"] else 1.0
            effect = abs((own["sensitivity"] or 0) * test["bias"] * scale)
            treatment, reason = (
                _treatment(component, study, own["value"], figures),
                component.bias.reason if component.bias else "",
            )
            if treatment == "correct":
                # A large correction is far from linear.
                effect = shift_without(item.symbol, uncorrected_value(component, study, item.unit)) or effect
            is_small = effect <= _NEGLIGIBLE_SHARE * u
            if treatment == "neglect" and test["significant"] and not is_small:
                warnings.append(warning_of("bias_neglected", symbol=item.symbol))
            if component.evidence and study.kind != "proficiency" and not reason.strip():
                warnings.append(warning_of("bias_unexplained", symbol=item.symbol))
            is_relative, unit = test["relative"] or study.kind == "recovery", study.unit or item.unit
            if is_relative:
                passed_on = abs((own["sensitivity"] or 0) * own["value"] / value) if value else 0.0
            else:
                is_in_its_unit = unit.strip() in ("", budget.measurand.unit.strip())
                passed_on = abs((own["sensitivity"] or 0) * scale) * is_in_its_unit
            found.append(
                {
                    "symbol": item.symbol,
                    **{key: test[key] for key in ("bias", "u_bias", "t", "t_critical", "significant")},
                    "relative": is_relative,
                    "unit": unit,
                    "is_of_result": abs(passed_on - 1) <= _SAME_SIZE,
                    "effect": effect,
                    "at": value,
                    "result_unit": budget.measurand.unit,
                    "over_u": effect / u if u else None,
                    "is_small": is_small,
                    "treatment": treatment,
                    "reason": reason,
                }
            )
    return found
