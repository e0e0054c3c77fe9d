"""A budget's units, applied to its equations."""

from collections.abc import Mapping

from budgets.engine.document.budget import Budget
from budgets.engine.errors import Problems, within
from budgets.engine.model.expression import Expression
from budgets.engine.model.parser import CONSTANTS, parse_expression
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.units.conversion import Converter, Term, term_of
from budgets.engine.units.double_conversion import DoubleConversions, Products, bare, measured_in
from budgets.engine.units.labels import Label, check_labels, label_of
from budgets.engine.units.qualified_terms import QualifiedTerms, qualifiers_of
from budgets.engine.units.spelling import parse_unit
from budgets.engine.units.unit import ONE, Unit


def convert_equations(
    budget: Budget,
    equations: Mapping[str, Expression],
    places: Mapping[str, int],
    estimates: Mapping[str, float],
    warnings: list[ResultWarning],
) -> tuple[dict[str, Expression], dict[str, str]]:
    """The equations, which come in the order of calculation, converted; and the unit of each one's result."""
    input_units, target = _read_units(budget)
    known = {name: Term(ONE, float(value), is_constant=True) for name, value in CONSTANTS.items()}
    known |= {symbol: term_of(unit, estimates[symbol]) for symbol, unit in input_units.items()}
    constants = _constant_inputs(budget, input_units)
    products: dict[str, Products] = {name: (bare(name, float(value)),) for name, value in CONSTANTS.items()}
    products |= {symbol: (measured_in(unit),) for symbol, unit in input_units.items()}
    products |= {symbol: (bare(symbol, estimates[symbol], is_literal=False),) for symbol in constants}
    qualifiers = {item.symbol: qualifiers_of(input_units[item.symbol], item.unit) for item in budget.inputs}
    converted = {}
    for symbol, expression in equations.items():
        wanted = target if symbol == budget.measurand.symbol else None
        with within("model", places[symbol]):
            converter = Converter(expression, known, warnings)
            converted[symbol], known[symbol] = converter.convert(wanted)
            qualified = QualifiedTerms(expression, converter.terms, qualifiers, constants, warnings)
            qualifiers[symbol] = qualified.check(qualifiers_of(wanted, budget.measurand.unit) if wanted else None)
        values = [term.value for term in converter.terms]
        products[symbol] = DoubleConversions(expression, values, products, warnings).check(wanted)
    units = {symbol: str(known[symbol].unit) if known[symbol].unit.names else "" for symbol in equations}
    return converted, {**units, budget.measurand.symbol: budget.measurand.unit}


def _read_units(budget: Budget) -> tuple[dict[str, Unit], Unit]:
    """Those of the inputs, and the measurand's."""
    problems = Problems()
    input_units = {}
    target = ONE
    for index, item in enumerate(budget.inputs):
        with problems.at("inputs", index, "unit"):
            input_units[item.symbol] = parse_unit(item.unit)
    with problems.at("measurand", "unit"):
        target = parse_unit(budget.measurand.unit)
    problems.raise_any()
    return input_units, target


def _constant_inputs(budget: Budget, input_units: Mapping[str, Unit]) -> set[str]:
    """Those that only give a name to a bare number: they have no unit and no uncertainty, and never vary."""
    varying = (budget.scope.reading, budget.scope.varies) if budget.scope else ()
    return {
        item.symbol
        for item in budget.inputs
        if not item.components and not input_units[item.symbol].names and item.symbol not in varying
    }


def doubt_labels(budget: Budget, equations: Mapping[str, Expression], warnings: list[ResultWarning]) -> None:
    """Checks what is taken as typed: the equations unless they are converted, and always the sizes of components."""
    known: dict[str, Label | None] = {item.symbol: label_of(item.unit) for item in budget.inputs}
    if not any(known.values()):
        return
    if budget.units == "labels":
        for symbol, expression in equations.items():
            wanted = label_of(budget.measurand.unit) if symbol == budget.measurand.symbol else None
            known[symbol] = check_labels(expression, known, wanted, warnings)
    for item in budget.inputs:
        for component in item.components:
            for formula in component.formulas:
                wanted = None if component.relative else known[item.symbol]
                check_labels(parse_expression(formula), known, wanted, warnings)
