"""A budget made ready to calculate: its model, estimates and random variables."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from budgets.engine.document.budget import Budget, Input
from budgets.engine.document.component import Component
from budgets.engine.errors import DocumentError, Problems, within
from budgets.engine.messages import Message as _
from budgets.engine.model.parser import check_symbols, parse_expression
from budgets.engine.model.system import Model, build_model, finite_trace
from budgets.engine.propagation.chain_checks import doubt_chains
from budgets.engine.propagation.components import Standard, standardise
from budgets.engine.propagation.evidence import treated_study
from budgets.engine.propagation.evidence_checks import doubt_evidence
from budgets.engine.propagation.variables import Dependence, build_dependence
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kinds.calibration import Calibration
from budgets.engine.studies.statistics import mean
from budgets.engine.units.model import doubt_labels
from budgets.engine.warning_texts import warning_of


@dataclass(frozen=True)
class Measurement:
    budget: Budget
    model: Model
    # The inputs' values, in the document's order.
    estimates: dict[str, float]
    # For each equation: its value, and its derivatives by the inputs.
    values: dict[str, float]
    gradients: dict[str, dict[str, float]]
    standards: list[list[Standard]]
    dependence: Dependence
    warnings: list[ResultWarning]

    @property
    def value(self) -> float:
        return self.values[self.model.measurand]


def prepare(budget: Budget) -> Measurement:
    problems = Problems()
    estimates = {}
    for i, item in enumerate(budget.inputs):
        with problems.at("inputs", i):
            estimates[item.symbol] = _estimate(item)
    problems.raise_any()
    model = build_model(budget, estimates)
    values, gradients = model.linearise(estimates)
    declared = {*estimates, *model.equations}
    in_sizes: set[str] = set()

    def calculate(text: str) -> float:
        expression = parse_expression(text)
        check_symbols(expression, declared)
        in_sizes.update(expression.symbols)
        return float(finite_trace(expression, values)[-1])

    standards: list[list[Standard]] = [[] for _item in budget.inputs]
    for i, item in enumerate(budget.inputs):
        for j, component in enumerate(item.components):
            with problems.at("inputs", i, "components", j):
                standards[i].append(standardise(component, estimates[item.symbol], item.unit, calculate))
    problems.raise_any()

    warnings = list(model.warnings)
    doubt_labels(budget, model.typed, warnings)
    for item, row in zip(budget.inputs, standards, strict=True):
        if item.symbol not in model.needed and (item.components or item.symbol not in in_sizes):
            warnings.append(warning_of("unused_input", symbol=item.symbol))
        warnings.extend(_doubts(item, estimates[item.symbol], row))
    if exact := [item.symbol for item, row in zip(budget.inputs, standards, strict=True) if any(map(_lacks_dof, row))]:
        warnings.append(warning_of("type_a_without_dof", symbols=", ".join(exact)))
    warnings += doubt_evidence(budget, estimates, standards)
    warnings += doubt_chains(budget)
    if marked := [item.symbol for item in budget.inputs if _is_example(item)]:
        warnings.append(warning_of("example_figures", symbols=", ".join(marked)))
    dependence = build_dependence(budget, standards)
    for (a, b), r in dependence.replaced.items():
        first, second = budget.inputs[a].symbol, budget.inputs[b].symbol
        warnings.append(warning_of("line_correlation_replaced", first=first, second=second, r=round(r, 2) + 0.0))
    distinct = list({warning["message"]: warning for warning in warnings}.values())
    quantities = {symbol: float(values[symbol]) for symbol in model.equations}
    return Measurement(budget, model, estimates, quantities, gradients, standards, dependence, distinct)


def _estimate(item: Input) -> float:
    if item.value is not None:
        return item.value
    values = [mean(component.observations) for component in item.components if component.observations]
    for j, component in enumerate(item.components):
        if component.study and not component.study.follows_value:
            with within("components", j):
                value = treated_study(component, component.study, item.unit, None).value
            if value is not None:
                values.append(value)
    if len(values) == 1:
        return values[0]
    if values:
        raise DocumentError.of("invalid", _("Several components have a value, so give the one to use."), "value")
    raise DocumentError.of(
        "invalid", _("This study gives no value, so give one: 1 for a factor, 0 for a term."), "value"
    )


def _doubts(item: Input, estimate: float, standards: list[Standard]) -> Iterator[ResultWarning]:
    if estimate == 0 and any(map(_is_relative, standards)):
        yield warning_of("relative_of_zero", symbol=item.symbol)
    series = [standard for standard in standards if standard.component.observations]
    if any(standard.size == 0 for standard in series) and not any(
        component.resolution for component in item.components
    ):
        yield warning_of("identical_observations", symbol=item.symbol)
    if not series and any(map(_lacks_sample_reading, item.components)):
        yield warning_of("sample_reading_left_out", symbol=item.symbol)
    # With `mean_of` or `relative`, or on a correction of 0, the series only lends its scatter to another value.
    if len(series) == 1 and item.value and not (series[0].component.mean_of or series[0].component.relative):
        centre = series[0].figures["mean"]
        if not math.isclose(item.value, centre, abs_tol=series[0].u):
            yield warning_of("value_is_not_mean", symbol=item.symbol, value=item.value, mean=centre)


def _is_example(item: Input) -> bool:
    return item.example or any(component.example for component in item.components)


def _is_relative(standard: Standard) -> bool:
    return standard.component.relative or ("is_relative" in standard.figures and standard.figures["is_relative"])


def _lacks_dof(standard: Standard) -> bool:
    """An inherited component is noted in its own budget, where it can be mended."""
    component = standard.component
    return component.type == "A" and math.isinf(standard.dof) and standard.u > 0 and not component.inherited


def _lacks_sample_reading(component: Component) -> bool:
    study = component.study
    return isinstance(study, Calibration) and study.sample_readings is None and not study.standard_additions
