"""Answering a batch of routine results. Nothing is stored."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.engine.claim.profile import tidy
from budgets.engine.document.fields import RefusedError
from budgets.engine.document.stating import Limits
from budgets.engine.document.validation import validate, validate_sized
from budgets.engine.errors import join_path
from budgets.engine.statements.censored import Bound, decision_beyond
from budgets.engine.statements.routine import Applied, converted
from budgets.engine.warning_texts import reword, warning_of
from budgets.statements.covering_budget import Fit, NotCoveredError, choose
from budgets.statements.in_force import InForce, in_force_for
from budgets.statements.routine_result import Asked, returnable
from budgets.statements.wording import Lines

Answer = dict[str, Any]
_NO_FIGURES = dict.fromkeys(
    ("u", "dof", "expanded", "probability", "k", "cmc", "reported", "interval", "bounded_statement")
) | dict.fromkeys(("conformance_probability", "guard_band", "printed_probability"))


def state_all(results: list[Any], units_of_limits: Mapping[int, dict[str, str]] | None = None) -> list[Answer]:
    """In the same order. One that cannot be stated has `errors` and no U.

    `units_of_limits` is by a result's place, for the limits that were given apart from it. There "" is no known unit.
    """
    today, wording, lines = timezone.localdate(), current_wording(), Lines()
    checked = [_checked(result) for result in results]
    in_force = in_force_for({(own.procedure.strip(), own.date or today) for own in checked if isinstance(own, Asked)})
    answers = []
    with np.errstate(all="ignore"):
        for place, (result, asked) in enumerate(zip(results, checked, strict=True)):
            try:
                if isinstance(asked, DocumentError):
                    raise asked
                fit = _fit(asked, in_force.get((asked.procedure.strip(), asked.date or today)), today)
                answer = _answer(asked, fit, (units_of_limits or {}).get(place, {}))
                answer["warnings"] = [reword(warning, wording) for warning in answer["warnings"]]
                answer["line"] = lines.of(answer)
            except DocumentError as error:
                answer = _refusal(place, error.as_data(wording))
            except NotCoveredError as error:
                answer = _refusal(place, [{"code": error.code, "path": error.path, "message": str(error)}])
            answers.append({"id": _id_of(result), **answer})
    return answers


def _checked(result: Any) -> Asked | DocumentError:
    try:
        return validate_sized(Asked, result)
    except DocumentError as error:
        return error


def _id_of(result: Any) -> Any:
    with suppress(RefusedError):
        return returnable(result.get("id")) if isinstance(result, dict) else None
    return None


def _refusal(place: int, problems: list[dict[str, str]]) -> Answer:
    return {"errors": [{**own, "path": join_path("results", place, own["path"])} for own in problems]}


def _fit(asked: Asked, in_force: list[InForce] | None, today: datetime.date) -> Fit:
    if in_force is None:
        raise NotCoveredError("unknown_procedure", "procedure", _("No procedure has this code."))
    # It may be tomorrow already where the caller is.
    if asked.date and (asked.date - today).days > 1:
        raise NotCoveredError("invalid", "date", _("Nobody knows yet what will be in force on that date."))
    return choose(in_force, asked)


def _with_limits_in(unit: str, asked: Asked, applied: Applied, own_units: dict[str, str]) -> Asked:
    ends, target = asked.limits.model_dump() if asked.limits else {}, applied.conversion(unit)
    for end, own in own_units.items():
        if (source := applied.conversion(own)) != target:
            if not own:
                raise NotCoveredError("dimension", "limits", _("Say in the form which unit its limits are in."))
            ends[end] = tidy(target.back(converted(ends[end], source)))
    return asked.model_copy(update={"limits": validate(Limits, ends)})


def _answer(asked: Asked, fit: Fit, units_of_limits: dict[str, str]) -> Answer:
    applied = fit.applied
    # Limits that bring their own unit are not in that of a reading.
    is_apart = asked.limits and all(units_of_limits.get(end) for end in asked.limits.model_fields_set - {"strict"})
    unit = applied.answer_unit(asked.unit.strip(), None if is_apart and not asked.bounds else asked)
    if units_of_limits:
        asked = _with_limits_in(unit, asked, applied, units_of_limits)
    if fit.sign or fit.is_below_limit:
        figures = _beyond_a_bound(fit, unit, asked)
    elif not (figures := applied.state(fit.routine, unit, asked))["statement"]:
        raise NotCoveredError("zero_uncertainty", "value", _("The budget gives no uncertainty at this value."))
    figures["warnings"] += fit.in_force.warnings
    return {
        "procedure": asked.procedure,
        "matrix": applied.scope.matrix,
        "unit": unit or applied.claim.unit,
        "below_reporting_limit": fit.is_below_limit,
        "bound": fit.sign or None,
        "biases": applied.claim.biases_at(fit.routine.placed),
        **figures,
        **fit.in_force.trace,
    }


def _beyond_a_bound(fit: Fit, unit: str, asked: Asked) -> Answer:
    """The bound that was sent, or the reporting limit that the result lies under."""
    applied, conversion = fit.applied, fit.applied.conversion(unit)
    value = tidy(conversion.back(fit.routine.placed.x))
    bound, figures = Bound(fit.sign, value), {}
    if fit.is_below_limit:
        bound = Bound("<", tidy(conversion.back(applied.scope.reporting_limit or 0.0)))
        figures["reporting_limit"] = bound.number
    elif isinstance(asked.value, Bound) and value != asked.value.number:
        # It was calculated, and has more digits than were sent. Outwards, so that what is said stays true.
        outwards = ROUND_CEILING if bound.direction < 0 else ROUND_FLOOR
        digits = max(len(Decimal(repr(asked.value.number)).normalize().as_tuple().digits), 3)
        bound = bound._replace(number=float(Context(digits, outwards).create_decimal(repr(value))))
    stated = {"value": f"{bound.sign} {Decimal(repr(bound.number)).normalize():f}", "expanded": None, "concise": None}
    alike = [each for each in fit.beside if applied.claim.unit or not each.claim.unit]
    decision = decision_beyond(alike, bound, unit or applied.claim.unit * (len(alike) > 1), asked)
    warnings = [*fit.routine.warnings, *[warning_of("no_decision")] * bool(asked.limits and not decision)]
    return {**_NO_FIGURES, **figures, "value": value, "statement": stated, "decision": decision, "warnings": warnings}
