"""Whether a budget uses its evidence soundly: its biases, and effects that are missed or counted twice."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from budgets.engine.document.budget import Budget, Input
from budgets.engine.document.component import Component
from budgets.engine.model.system import Model
from budgets.engine.propagation.components import Standard
from budgets.engine.propagation.evidence import neutral_value, uncorrected_value
from budgets.engine.results.biases import BiasResult, BiasTreatment
from budgets.engine.results.inputs import InputResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kinds.calibration import Calibration
from budgets.engine.studies.kinds.proficiency import Proficiency
from budgets.engine.studies.result import BiasStudyResult, finds_a_bias
from budgets.engine.studies.scales import is_a_factor
from budgets.engine.studies.study import Study
from budgets.engine.warning_texts import warning_of

# As a contribution under a third of the largest is minor (QUAM 7.2.2).
_NEGLIGIBLE_SHARE = 1 / 3
# An input's bias is the result's where the model passes it on unchanged, within this share.
_SAME_SIZE = 0.05


def doubt_evidence(
    budget: Budget, estimates: Mapping[str, float], standards: list[list[Standard]]
) -> list[ResultWarning]:
    placed = _with_inputs(budget, standards)
    warnings = [
        warning for item, standard in placed for warning in _of_component(item, estimates[item.symbol], standard)
    ]
    warnings += _of_repeated_use(placed)
    studies = [(item.symbol, standard.component.study) for item, standard in placed if standard.component.study]
    # Only a budget that rests on studies alone claims that they cover everything, and each thing once.
    if studies and len(studies) == len(placed):
        warnings += _of_top_down(studies)
    return warnings


def _with_inputs(budget: Budget, standards: list[list[Standard]]) -> list[tuple[Input, Standard]]:
    return [(item, standard) for item, row in zip(budget.inputs, standards, strict=True) for standard in row]


def _of_component(item: Input, estimate: float, standard: Standard) -> Iterator[ResultWarning]:
    component, figures = standard.component, standard.figures
    study = component.study
    source = study or component.certificate
    is_absolute = study and not figures["is_relative"] and not study.IS_FRACTION
    has_unit = source and source.unit.strip() not in ("", "1")
    if source and has_unit and not item.unit.strip() and (is_absolute or component.certificate):
        yield warning_of("evidence_unit", symbol=item.symbol, unit=source.unit)
    elif is_absolute and isinstance(study, Proficiency) and not study.scale and is_a_factor(item.unit, estimate):
        yield warning_of("absolute_on_a_factor", symbol=item.symbol)
    if component.evidence and component.evidence.has_expired:
        yield warning_of("certificate_expired", symbol=item.symbol)
    if not study:
        return
    for warning in figures["study"]["warnings"]:
        yield warning_of(warning["code"], **warning["params"], study=study.title or item.symbol)
    is_treated = component.bias and component.bias.treatment
    needed = figures["study_value"]
    if is_treated and needed is not None and not math.isclose(estimate, needed, abs_tol=1e-3 * standard.u):
        yield warning_of("bias_value_differs", symbol=item.symbol, value=estimate, needed=needed)


def _of_repeated_use(placed: list[tuple[Input, Standard]]) -> Iterator[ResultWarning]:
    """Two components may rest on one record if they have one id, and so share its error."""
    first_uses: dict[tuple[str | int | None, ...], tuple[str, str]] = {}
    for item, standard in placed:
        component = standard.component
        if link := component.evidence:
            record = (link.kind, link.id, *link.ids, str(link.set.get("part")))
            if isinstance(component.study, Calibration):
                # Inputs that are read from one line share it by themselves, as a sample and its blank do.
                record = (*record, item.symbol)
            if record not in first_uses:
                first_uses[record] = (item.symbol, component.id)
                continue
            first_symbol, first_id = first_uses[record]
            if not component.id or component.id != first_id:
                yield warning_of("evidence_used_twice", first=first_symbol, second=item.symbol)


def _of_top_down(studies: list[tuple[str, Study]]) -> Iterator[ResultWarning]:
    warned: set[str] = set()
    for (first, one), (second, other) in combinations(studies[:50], 2):
        if second not in warned and one.effects & other.effects:
            warned.add(second)
            yield warning_of("counted_twice", first=first, second=second)
    conditions = {study.about.conditions for _symbol, study in studies if study.IS_PRECISION}
    if conditions == {"repeatability"} and not any(study.IS_REPRODUCIBILITY for _symbol, study in studies):
        yield warning_of("repeatability_only")


def _treatment(component: Component, study: Study, estimate: float, test: BiasStudyResult) -> BiasTreatment:
    """As it is stated, or else as the budget's figures show it."""
    if component.bias and component.bias.treatment:
        return component.bias.treatment
    if study.includes_bias:
        return "include"
    return "neglect" if estimate == neutral_value(study) and test["bias"] else "correct"


def biases(
    budget: Budget,
    model: Model,
    standards: list[list[Standard]],
    inputs: dict[str, InputResult],
    value: float,
    u: float,
    warnings: list[ResultWarning],
) -> list[BiasResult]:
    """Each bias, tested, and with its effect on the result set against the combined u (QUAM 7.16)."""

    def shift_without(symbol: str, neutral: float | None) -> float:
        values = {name: np.float64(figures["value"]) for name, figures in inputs.items()}
        shift = 0.0 if neutral is None else abs(float(model.value(values | {symbol: np.float64(neutral)})) - value)
        return shift if math.isfinite(shift) else 0.0

    listed: list[BiasResult] = []
    for item, standard in _with_inputs(budget, standards):
        component, figures = standard.component, standard.figures
        study = component.study
        if not study or (study.MAY_BE_NO_BIAS and not component.bias):
            continue
        test = figures["study"]
        if not finds_a_bias(test):
            continue
        estimate = inputs[item.symbol]["value"]
        sensitivity = inputs[item.symbol]["sensitivity"] or 0
        scale = standard.u / figures["study_u"] if figures["study_u"] else 1.0
        effect = abs(sensitivity * test["bias"] * scale)
        treatment = _treatment(component, study, estimate, test)
        reason = component.bias.reason if component.bias else ""
        if treatment == "correct":
            # A large correction is far from linear.
            effect = shift_without(item.symbol, uncorrected_value(component, study, item.unit)) or effect
        is_small = effect <= _NEGLIGIBLE_SHARE * u
        if treatment == "neglect" and test["significant"] and not is_small:
            warnings.append(warning_of("bias_neglected", symbol=item.symbol))
        if component.evidence and study.IS_BIAS and not reason.strip():
            warnings.append(warning_of("bias_unexplained", symbol=item.symbol))

        is_relative = test["relative"] or study.IS_FRACTION
        unit = study.unit or item.unit
        if is_relative:
            passed_on = abs(sensitivity * estimate / value) if value else 0.0
        elif unit.strip() in ("", budget.measurand.unit.strip()):
            passed_on = abs(sensitivity * scale)
        else:
            passed_on = 0.0
        listed.append(
            {
                "symbol": item.symbol,
                "bias": test["bias"],
                "u_bias": test["u_bias"],
                "t": test["t"],
                "t_critical": test["t_critical"],
                "significant": test["significant"],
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
    return listed
