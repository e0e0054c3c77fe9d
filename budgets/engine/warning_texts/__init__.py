"""Every warning that a result can carry.

A stored warning keeps its code and parameters, so it can be shown later in any language. A warning is of one of two
sorts. One that is to decide says that a figure may be wrong, and waits for a cure or a reason. A note only informs.
"""

from collections.abc import Mapping

from budgets.engine.messages import ENGLISH, Message, Wording
from budgets.engine.messages import Message as _
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.warning_texts import inputs, results, studies, units

TO_DECIDE = {**inputs.TO_DECIDE, **results.TO_DECIDE, **studies.TO_DECIDE, **units.TO_DECIDE}
NOTES = {**inputs.NOTES, **results.NOTES, **studies.NOTES, **units.NOTES}
TEXTS = TO_DECIDE | NOTES | results.FOR_PROGRAMS


def add_texts(to_decide: Mapping[str, Message], notes: Mapping[str, Message]) -> None:
    """A kind of study brings the texts of its own warnings. The engine adds them all as it is imported."""
    if taken := TEXTS.keys() & {*to_decide, *notes}:
        raise ValueError(f"These codes of warnings are taken: {sorted(taken)}")
    TO_DECIDE.update(to_decide)
    NOTES.update(notes)
    TEXTS.update({**to_decide, **notes})


def _message(code: str, params: dict[str, str | float]) -> Message:
    text = results.CASES.get((code, str(params.get("case"))), TEXTS[code])
    message = Message(text.template, **params)
    if "level" in params:
        message = _("At the level {level}: {text}", level=params["level"], text=message)
    if "study" in params:
        message = _("Study “{study}”: {text}", study=params["study"], text=message)
    if "point" in params:
        message = _("At the point “{point}”: {text}", point=params["point"], text=message)
    return message


def warning_of(code: str, **params: str | float) -> ResultWarning:
    return {"code": code, "message": _message(code, params).render(), "params": params}


def figure_of(warning: ResultWarning, name: str) -> float:
    """A number among its parameters. 0 where it has none of that name."""
    figure = warning["params"].get(name, 0)
    return 0 if isinstance(figure, str) else figure


def reword(warning: ResultWarning, wording: Wording = ENGLISH) -> ResultWarning:
    """The same warning with its message in another language."""
    if warning["code"] not in TEXTS:
        return warning
    return {**warning, "message": _message(warning["code"], warning["params"]).render(wording)}


def for_people(result: BudgetResult) -> list[ResultWarning]:
    """A result's warnings, without those that the coverage check or the annex on Monte Carlo tells better."""
    replaced = ["gum_not_confirmed", "no_variance"]
    if "coverage_check" in result:
        replaced.append("k_too_small")
    if result["coverage_rule"] == "monte_carlo":
        replaced.append("nonlinear")
    return [warning for warning in result["warnings"] if warning["code"] not in replaced]


def undecided(result: BudgetResult) -> list[ResultWarning]:
    """Those that still wait for a cure or a reason."""
    return [warning for warning in result["warnings"] if warning["code"] in TO_DECIDE and "accepted" not in warning]
