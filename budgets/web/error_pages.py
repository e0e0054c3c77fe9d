"""Our own answers for errors: a page for a person, JSON under /api/."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from budgets.web.refusals import ForbiddenError
from budgets.web.storage_faults import fault_of

_CODES = {
    400: "invalid",
    403: "forbidden",
    404: "not_found",
    409: "wrong_state",
    500: "server_error",
    503: "unavailable",
}


def error_page(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"errors": [{"code": _CODES[status], "path": "", "message": message}]}, status=status)
    context = {"title": title, "message": message}
    if status in (400, 500, 503):
        # Without the request: the database or the session may be the very thing that failed.
        return HttpResponse(render_to_string("error.html", context), status=status)
    return render(request, "error.html", context, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    # Django takes a session that it could not store for a bad request.
    if fault_of(exception):
        return server_error(request)
    return error_page(request, 400, _("The request was not understood"), _("It is too large, or badly addressed."))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_page(request, 403, _("Not allowed"), str(exception) if isinstance(exception, ForbiddenError) else "")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_page(request, 404, _("Not found"), _("There is nothing at this address."))


def server_error(request: HttpRequest) -> HttpResponse:
    if fault := fault_of(sys.exception()):
        advice = _("Try again in a while, and first see whether your last change is there. Earlier ones are safe.")
        response = error_page(request, 503, _("The register is not available now"), f"{fault.value} {advice}")
        response["Retry-After"] = "10"
        return response
    message = _("The fault is in the server's log, under the number %(id)s. Please tell the administrator.")
    return error_page(request, 500, _("Something went wrong"), message % {"id": getattr(request, "id", "")})


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = _("Go back, copy what you typed, and load the page again.")
    return error_page(request, 403, _("The form is out of date"), message)
