"""`units: labels`: nothing is converted, but a formula whose units clearly disagree gets a warning.

A quantity with no unit, a unit of the laboratory's own, and a number such as 2.1e-4 may stand for anything,
so nothing that depends on one of them is judged. A method that reports in мг O₂/дм³ or °Ж often has a molar mass or
a charge as a bare number, so such units are judged only for their size, where the dimensions agree.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from budgets.engine.errors import DocumentError
from budgets.engine.model.expression import Expression, Step
from budgets.engine.model.wording import term_text
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.units.qualifiers import is_annotated
from budgets.engine.units.spelling import parse_unit
from budgets.engine.units.unit import ONE, Unit, ratio
from budgets.engine.warning_texts import warning_of

_LARGEST_COUNT = 12


class Label(NamedTuple):
    unit: Unit
    # False once a number, which may be a factor of conversion, has entered.
    is_exact: bool = True
    is_number: bool = False


def label_of(text: str) -> Label | None:
    try:
        unit = parse_unit(text) if text.strip() else None
    except DocumentError:
        return None
    if unit is None or unit.unknown_names:
        return None
    return Label(replace(unit, is_loose=True) if is_annotated(unit) else unit)


def check_labels(
    expression: Expression, known: Mapping[str, Label | None], wanted: Label | None, warnings: list[ResultWarning]
) -> Label | None:
    """The label of the expression's result, which should be `wanted`."""
    labels: list[Label | None] = []

    def compare(index: int, other: Label | None) -> bool:
        label = labels[index]
        if not label or not other or label.is_number or other.is_number or _may_agree(label, other):
            return True
        warnings.append(
            warning_of("dimension", term=term_text(expression, index), unit=str(label.unit), other=str(other.unit))
        )
        return False

    for step in expression.steps:
        arguments = [labels[index] for index in step.arguments]
        if step.operation and step.operation.name in ("+", "-", "min", "max"):
            agree = compare(step.arguments[1], arguments[0])
            labels.append(_sum(*arguments) if agree else None)
        elif step.operation and step.operation.name in ("sin", "cos", "tan", "cot"):
            compare(step.arguments[0], Label(Unit(names={"rad": 1})))
            labels.append(None)
        else:
            labels.append(known.get(step.text) if step.is_symbol else _label(expression, step, arguments))
    compare(len(labels) - 1, wanted)
    return wanted or labels[-1]


def _may_agree(first: Label, second: Label) -> bool:
    if first.unit.dimensions != second.unit.dimensions:
        return first.unit.is_loose or second.unit.is_loose
    return not (first.is_exact and second.is_exact) or ratio(first.unit, second.unit) == 1


def _sum(left: Label | None, right: Label | None) -> Label | None:
    if left and right and left.is_number == right.is_number:
        return left._replace(is_exact=left.is_exact and right.is_exact)
    return next((label for label in (left, right) if label and not label.is_number), None)


def _label(expression: Expression, step: Step, arguments: list[Label | None]) -> Label | None:
    if step.number is not None:
        number = float(step.number)
        is_count = number.is_integer() and number <= _LARGEST_COUNT
        return Label(ONE, is_exact=False, is_number=True) if is_count or math.log10(number or 1).is_integer() else None
    first, last = arguments[0], arguments[-1]
    if not (first and last and step.operation):
        return None
    match step.operation.name:
        case "neg" | "abs":
            return first
        case "*" | "/" as sign:
            unit = first.unit.times(last.unit, 1 if sign == "*" else -1)
            return Label(unit, first.is_exact and last.is_exact, first.is_number and last.is_number)
        case "sqrt":
            return first._replace(unit=first.unit.to_power(0.5))
        case "^" if (power := expression.steps[step.arguments[1]].number) is not None:
            return first._replace(unit=first.unit.to_power(float(power)))
    return None
