"""Answering a batch of routine results. Nothing is stored."""

import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.engine.claim.profile import tidy
from budgets.engine.document.fields import RefusedError
from budgets.engine.document.stating import Limits
from budgets.engine.document.validation import validate, validate_sized
from budgets.engine.errors import ProblemData, join_path
from budgets.engine.json_data import Json
from budgets.engine.messages import Wording
from budgets.engine.statements.routine import Applied, converted
from budgets.engine.warning_texts import reword
from budgets.statements.answers import Answer, NotStated, Stated
from budgets.statements.covering_budget import Fit, NotCoveredError, choose
from budgets.statements.figures import figures_for_bound, figures_for_value
from budgets.statements.in_force import InForce, ProcedureDay, in_force_for
from budgets.statements.routine_result import Asked, returnable
from budgets.statements.wording import Lines


def state_all(results: Sequence[Json], units_of_limits: Mapping[int, dict[str, str]] | None = None) -> list[Answer]:
    """An answer for each result, in the same order.

    `units_of_limits` is by a result's place, for the limits that were given apart from it. There "" is no known unit.
    """
    today = timezone.localdate()
    wording = current_wording()
    lines = Lines()
    units_of_limits = units_of_limits or {}
    validated = [_validated(result) for result in results]
    in_force = in_force_for({_procedure_day(result, today) for result in validated if isinstance(result, Asked)})
    answers: list[Answer] = []
    with np.errstate(all="ignore"):
        for place, result in enumerate(validated):
            try:
                if isinstance(result, DocumentError):
                    raise result
                fit = _fit(result, in_force.get(_procedure_day(result, today)), today)
                answers.append(_stated(result, fit, units_of_limits.get(place, {}), wording, lines))
            except DocumentError as error:
                answers.append(_not_stated(results[place], place, error.as_data(wording)))
            except NotCoveredError as error:
                answers.append(_not_stated(results[place], place, [error.as_data()]))
    return answers


def _validated(data: Json) -> Asked | DocumentError:
    try:
        return validate_sized(Asked, data)
    except DocumentError as error:
        return error


def _procedure_day(result: Asked, today: datetime.date) -> ProcedureDay:
    return result.procedure.strip(), result.date or today


def _id_of(data: Json) -> Json:
    with suppress(RefusedError):
        return returnable(data.get("id")) if isinstance(data, dict) else None
    return None


def _not_stated(data: Json, place: int, problems: Sequence[ProblemData]) -> NotStated:
    errors: list[ProblemData] = [
        {"code": problem["code"], "path": join_path("results", place, problem["path"]), "message": problem["message"]}
        for problem in problems
    ]
    return {"id": _id_of(data), "errors": errors}


def _fit(result: Asked, in_force: list[InForce] | None, today: datetime.date) -> Fit:
    if in_force is None:
        raise NotCoveredError("unknown_procedure", "procedure", _("No procedure has this code."))
    # It may be tomorrow already where the caller is.
    if result.date and (result.date - today).days > 1:
        raise NotCoveredError("invalid", "date", _("Nobody knows yet what will be in force on that date."))
    return choose(in_force, result)


def _answer_unit(result: Asked, applied: Applied, units_of_limits: dict[str, str]) -> str:
    """Empty for the budget's unit."""
    unit = result.unit.strip()
    if result.limits and not result.bounds:
        ends = result.limits.model_fields_set - {"strict"}
        # Limits that bring their own unit are not in that of a reading.
        if all(units_of_limits.get(end) for end in ends):
            return applied.answer_unit(unit)
    return applied.answer_unit(unit, result)


def _with_limits_in(unit: str, result: Asked, applied: Applied, units_of_limits: dict[str, str]) -> Asked:
    limits = result.limits.model_dump() if result.limits else {}
    target = applied.conversion(unit)
    for end, limit_unit in units_of_limits.items():
        if (source := applied.conversion(limit_unit)) != target:
            if not limit_unit:
                raise NotCoveredError("dimension", "limits", _("Say in the form which unit its limits are in."))
            limits[end] = tidy(target.back(converted(limits[end], source)))
    return result.model_copy(update={"limits": validate(Limits, limits)})


def _stated(result: Asked, fit: Fit, units_of_limits: dict[str, str], wording: Wording, lines: Lines) -> Stated:
    applied = fit.applied
    unit = _answer_unit(result, applied, units_of_limits)
    if units_of_limits:
        result = _with_limits_in(unit, result, applied, units_of_limits)
    printed_unit = unit or applied.claim.unit
    is_below_limit = fit.is_below_limit

    if fit.sign or is_below_limit:
        figures = figures_for_bound(fit, unit, result)
        biases = applied.claim.biases_at(fit.routine.placed)
        line = lines.for_bound(figures, printed_unit)
    else:
        measured = applied.state(fit.routine, unit, result)
        if not (statement := measured["statement"]):
            raise NotCoveredError("zero_uncertainty", "value", _("The budget gives no uncertainty at this value."))
        figures = figures_for_value(measured, statement)
        biases = applied.claim.biases_at(fit.routine.placed)
        line = lines.for_value(measured, statement, printed_unit, biases)
    figures["warnings"] = [reword(warning, wording) for warning in figures["warnings"] + fit.in_force.warnings]

    return {
        "id": result.id,
        "procedure": result.procedure,
        "matrix": applied.scope.matrix,
        "unit": printed_unit,
        "below_reporting_limit": is_below_limit,
        "bound": fit.sign,
        "biases": biases,
        **figures,
        **fit.in_force.source,
        "line": line,
    }
