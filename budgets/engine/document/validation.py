"""Checks plain data against the format, and words each fault for a person."""

from collections.abc import Mapping
from typing import TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from budgets.engine.document.budget import Budget
from budgets.engine.document.fields import RefusedError, Section, not_a_choice
from budgets.engine.document.size import check_size
from budgets.engine.document.stating import SingleResult
from budgets.engine.errors import DocumentError, Problem, join_path
from budgets.engine.json_data import Json
from budgets.engine.messages import Message, excerpt
from budgets.engine.messages import Message as _
from budgets.engine.studies.registry import STUDIES
from budgets.engine.studies.study import Study

S = TypeVar("S", bound=Section)

_MOST_PROBLEMS = 200
_KINDS: dict[str, type[Budget | SingleResult | Study]] = {"budget": Budget, "result": SingleResult, **STUDIES}
_TEXTS = {
    "missing": _("This value is required."),
    "too_short": _("At least one item is needed."),
    "model_type": _("Keys with their values are needed here."),
    "dict_type": _("Keys with their values are needed here."),
    "list_type": _("A list is needed here."),
    "bool_type": _("Write true or false."),
    "greater_than": _("The value must be greater than {gt}."),
    "greater_than_equal": _("The value must be at least {ge}."),
    "less_than": _("The value must be less than {lt}."),
    "less_than_equal": _("The value must be at most {le}."),
}


def parse_budget(document: Json) -> Budget:
    return validate(Budget, document)


def parse_document(document: Json) -> Budget | SingleResult | Study:
    keys = document if isinstance(document, dict) else {}
    kind = keys.get("kind", "budget")
    if not isinstance(kind, str) or kind not in _KINDS:
        raise DocumentError.of("invalid", not_a_choice(kind, ", ".join(_KINDS)), "kind")
    if kind in STUDIES and keys.get("format") is None:
        raise DocumentError.of("invalid", _TEXTS["missing"], "format")
    return validate(_KINDS[kind], document)


def validate(schema: type[S], document: Json) -> S:
    check_size(document)
    return validate_sized(schema, document)


def validate_sized(schema: type[S], document: Json) -> S:
    """For data whose size is known to be within bounds."""
    try:
        return schema.model_validate(document)
    except ValidationError as error:
        problems = [_problem(detail) for detail in error.errors(include_url=False)[:_MOST_PROBLEMS]]
    if isinstance(document, Mapping) and "kind" in document:
        # In a document of another kind every key is unknown; the cause is enough.
        problems = [problem for problem in problems if problem.path == "kind"] or problems
    raise DocumentError(problems)


def _problem(detail: ErrorDetails) -> Problem:
    path = join_path(*(excerpt(part, 80) for part in detail["loc"]))
    refusal = detail.get("ctx", {}).get("error")
    if isinstance(refusal, RefusedError):
        return Problem(refusal.problem.code, join_path(path, refusal.problem.path), refusal.problem.message)
    return Problem("invalid", path, _message(detail))


def _message(detail: ErrorDetails) -> Message:
    context = detail.get("ctx", {})
    if detail["type"] == "extra_forbidden":
        key = excerpt(detail["loc"][-1])
        return _("“{key}” is not a known key. Check its spelling.", key=key)
    if detail["type"] == "literal_error":
        return not_a_choice(detail["input"], context["expected"].replace("'", "").replace(" or ", ", "))
    if detail["type"] in _TEXTS:
        return Message(_TEXTS[detail["type"]].template, **context)
    return _("This value is not accepted.")
