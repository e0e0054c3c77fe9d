"""The figures of an answer: those of a value with its U, or those of a bound."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from typing_extensions import TypedDict

from budgets.engine.claim.profile import tidy
from budgets.engine.results.stating import ConformityDecision, RoundedStatement, RoutineResult
from budgets.engine.statements.censored import Bound, decision_beyond
from budgets.engine.warning_texts import warning_of
from budgets.statements.answers import AnswerFigures
from budgets.statements.covering_budget import Fit
from budgets.statements.routine_result import Asked

_FEWEST_DIGITS = 3


class _ReportingLimit(TypedDict, total=False):
    """The key that only a result under the reporting limit has."""

    reporting_limit: float


def figures_for_value(result: RoutineResult, statement: RoundedStatement) -> AnswerFigures:
    return {
        "value": result["value"],
        "u": result["u"],
        "dof": result["dof"],
        "expanded": result["expanded"],
        "probability": result["probability"],
        "printed_probability": result["printed_probability"],
        "k": result["k"],
        "statement": {**statement},
        "reported": result["reported"],
        "interval": result["interval"],
        "bounded_statement": result["bounded_statement"],
        "decision": result["decision"],
        "conformance_probability": result["conformance_probability"],
        "guard_band": result["guard_band"],
        "cmc": result["cmc"],
        "warnings": result["warnings"],
    }


def figures_for_bound(fit: Fit, unit: str, result: Asked) -> AnswerFigures:
    """The bound that was sent, or the reporting limit that the result lies under."""
    conversion = fit.applied.conversion(unit)
    value = tidy(conversion.back(fit.routine.placed.x))
    reporting_limit: _ReportingLimit = {}
    if fit.sign and not fit.is_below_limit:
        bound = Bound(fit.sign, value)
        if isinstance(result.value, Bound) and value != result.value.number:
            bound = _rounded_outwards(bound, result.value.number)
    else:
        bound = Bound("<", tidy(conversion.back(fit.applied.scope.reporting_limit or 0.0)))
        reporting_limit["reporting_limit"] = bound.number

    text = f"{bound.sign} {Decimal(repr(bound.number)).normalize():f}"
    decision = _decision(fit, bound, unit, result)
    warnings = list(fit.routine.warnings)
    if result.limits and not decision:
        warnings.append(warning_of("no_decision"))
    return {
        "u": None,
        "dof": None,
        "expanded": None,
        "probability": None,
        "k": None,
        "cmc": None,
        "reported": None,
        "interval": None,
        "bounded_statement": None,
        "conformance_probability": None,
        "guard_band": None,
        "printed_probability": None,
        **reporting_limit,
        "value": value,
        "statement": {"value": text, "expanded": None, "concise": None},
        "decision": decision,
        "warnings": warnings,
    }


def _rounded_outwards(bound: Bound, number_sent: float) -> Bound:
    """A calculated bound has more digits than were sent. Rounded outwards, what it says stays true."""
    outwards = ROUND_CEILING if bound.direction < 0 else ROUND_FLOOR
    digits_sent = len(Decimal(repr(number_sent)).normalize().as_tuple().digits)
    context = Context(max(digits_sent, _FEWEST_DIGITS), outwards)
    return bound._replace(number=float(context.create_decimal(repr(bound.number))))


def _decision(fit: Fit, bound: Bound, unit: str, result: Asked) -> ConformityDecision | None:
    budget_unit = fit.applied.claim.unit
    comparable = [applied for applied in fit.beside if budget_unit or not applied.claim.unit]
    # With no unit, each budget would read the bound in its own.
    if not unit and len(comparable) > 1:
        unit = budget_unit
    return decision_beyond(comparable, bound, unit, result)
