"""Every refusal of a REST route, in one shape."""

from collections.abc import Iterator, Sequence
from typing import Any, NotRequired

from django.core.exceptions import RequestDataTooBig, ValidationError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers, views
from rest_framework.response import Response
from typing_extensions import TypedDict

from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.engine.errors import ProblemData, join_path
from budgets.web.refusals import ForbiddenError, WrongStateError


class QuestionData(TypedDict):
    """What the importer has to know: send the table again with one of the choices under this key of the address."""

    option: str
    choices: list[str]


class ErrorsData(TypedDict):
    """A refusal."""

    errors: Sequence[ProblemData]
    question: NotRequired[QuestionData]


class TooLargeError(exceptions.APIException):
    status_code, default_code = 413, "limit"


class StaleError(exceptions.APIException):
    status_code, default_code = 412, "changed_meanwhile"


class KeyReusedError(exceptions.APIException):
    status_code, default_code = 422, "key_reused"


def error_response(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, DocumentError):
        return Response({"errors": error.as_data(current_wording())}, 400)
    if isinstance(error, ForbiddenError | WrongStateError):
        problem = {"code": error.code, "path": "", "message": str(error)}
        return Response({"errors": [problem]}, 403 if isinstance(error, ForbiddenError) else 409)
    if isinstance(error, ValidationError):
        error = exceptions.ValidationError(serializers.as_serializer_error(error))
    if isinstance(error, RequestDataTooBig):
        error = TooLargeError(_("It is too large, or badly addressed."))
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    response = views.exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        response.data = {"errors": list(_problems(error.detail, str(error.default_code), ""))}
    return response


def _problems(detail: Any, code: str, path: str) -> Iterator[dict[str, str]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _problems(inner, code, path if key == "non_field_errors" else join_path(path, key))
    elif isinstance(detail, list):
        for place, inner in enumerate(detail):
            yield from _problems(inner, code, join_path(path, place) if isinstance(inner, dict) else path)
    else:
        yield {"code": code, "path": path, "message": str(detail).encode(errors="replace").decode()}
