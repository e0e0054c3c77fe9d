"""Answering a batch of routine results. Nothing is stored."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.engine.document.fields import RefusedError
from budgets.engine.document.stating import Limits
from budgets.engine.document.validation import validate, validate_sized
from budgets.engine.errors import join_path
from budgets.engine.statements.routine import Applied
from budgets.engine.warning_texts import reword
from budgets.register.statements.asking import Asked, returnable
from budgets.register.statements.choosing import Fit, NotCoveredError, choose
from budgets.register.statements.in_force import InForce, in_force_for
from budgets.register.statements.wording import Lines

Answer = dict[str, Any]
_NO_FIGURES = dict.fromkeys(
    ("u", "dof", "expanded", "probability", "k", "cmc", "reported", "interval", "bounded_statement")
) | dict.fromkeys(("conformance_probability", "guard_band"))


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
            ends[end] = float(f"{target.back(ends[end] * source.factor + source.shift):.14g}")
    return asked.model_copy(update={"limits": validate(Limits, ends)})


def _answer(asked: Asked, fit: Fit, units_of_limits: dict[str, str]) -> Answer:
    unit = fit.applied.answer_unit(asked.unit.strip())
    if units_of_limits:
        asked = _with_limits_in(unit, asked, fit.applied, units_of_limits)
    figures = _below_limit(fit, unit, asked) if fit.is_below_limit else fit.applied.state(fit.level, unit, asked)
    if not figures["statement"]:
        raise NotCoveredError("zero_uncertainty", "value", _("The budget gives no uncertainty at this value."))
    about = {
        "procedure": asked.procedure,
        "matrix": fit.applied.scope.matrix,
        "unit": unit or fit.applied.budget.measurand.unit,
    }
    return {**about, "below_reporting_limit": False, **figures, **fit.trace}


def _below_limit(fit: Fit, unit: str, asked: Asked) -> Answer:
    """It passes where a result at the reporting limit itself would. Nothing else can be decided."""
    applied, decision = fit.applied, None
    limit, conversion = applied.scope.reporting_limit or 0.0, applied.conversion(unit)
    if asked.limits and asked.limits.lower is None and applied.covers(limit):
        at_limit = applied.state(fit.level._replace(x=limit), unit, asked)
        decision = "pass" if at_limit["decision"] == "pass" and at_limit["statement"] else None
    value, shown = (float(f"{conversion.back(own):.14g}") for own in (fit.level.x, limit))
    stated = {"value": f"< {Decimal(repr(shown)).normalize():f}", "expanded": None, "concise": None}
    figures = {"value": value, "reporting_limit": shown, "statement": stated, "decision": decision}
    return {"warnings": list(fit.level.warnings), **_NO_FIGURES, "below_reporting_limit": True, **figures}
