"""A budget's units, applied to its equations."""

from collections.abc import Mapping

from budgets.engine.document.budget import Budget
from budgets.engine.errors import Problems, within
from budgets.engine.model.expression import Expression
from budgets.engine.model.parser import CONSTANTS, parse_expression
from budgets.engine.units.conversion import Converter, Term, term_of
from budgets.engine.units.labels import Label, check_labels, label_of
from budgets.engine.units.spelling import parse_unit
from budgets.engine.units.unit import ONE
from budgets.engine.warning_texts import Caution


def convert_equations(
    budget: Budget,
    equations: Mapping[str, Expression],
    places: Mapping[str, int],
    estimates: Mapping[str, float],
    warnings: list[Caution],
) -> tuple[dict[str, Expression], dict[str, str]]:
    """The equations, which come in the order of calculation, converted; and the unit of each one's result."""
    problems, target = Problems(), ONE
    known = {name: Term(ONE, float(value), is_constant=True) for name, value in CONSTANTS.items()}
    for index, item in enumerate(budget.inputs):
        with problems.at("inputs", index, "unit"):
            known[item.symbol] = term_of(parse_unit(item.unit), estimates[item.symbol])
    with problems.at("measurand", "unit"):
        target = parse_unit(budget.measurand.unit)
    problems.raise_any()
    converted = {}
    for symbol, expression in equations.items():
        with within("model", places[symbol]):
            wanted = target if symbol == budget.measurand.symbol else None
            converted[symbol], known[symbol] = Converter(expression, known, warnings).convert(wanted)
    units = {symbol: str(known[symbol].unit) if known[symbol].unit.names else "" for symbol in equations}
    return converted, {**units, budget.measurand.symbol: budget.measurand.unit}


def doubt_labels(budget: Budget, equations: Mapping[str, Expression], warnings: list[Caution]) -> None:
    """Checks what is taken as typed: the equations unless they are converted, and always the sizes of components."""
    known: dict[str, Label | None] = {item.symbol: label_of(item.unit) for item in budget.inputs}
    if not any(known.values()):
        return
    for symbol, expression in equations.items() if budget.units == "labels" else ():
        wanted = label_of(budget.measurand.unit) if symbol == budget.measurand.symbol else None
        known[symbol] = check_labels(expression, known, wanted, warnings)
    for item in budget.inputs:
        for component in item.components:
            for formula in component.formulas:
                check_labels(
                    parse_expression(formula), known, None if component.relative else known[item.symbol], warnings
                )
