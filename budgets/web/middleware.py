"""What happens around every request: a redirect to sign in or to the final slash, and a page for a refusal."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.db.models import BigIntegerField
from django.http import Http404, HttpRequest, HttpResponse, HttpResponsePermanentRedirect
from django.http.response import HttpResponseBase
from django.middleware.common import CommonMiddleware
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from budgets.web.error_pages import error_page
from budgets.web.refusals import WrongStateError


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., HttpResponseBase]) -> Any:
        # A redirect would put the sign-in page inside the page that asked.
        if request.headers.get("HX-Request"):
            return HttpResponse(status=401)
        return super().handle_no_permission(request, view_func)


class _RepeatThere(HttpResponsePermanentRedirect):
    status_code = 308


class FinalSlashMiddleware(CommonMiddleware):
    """After the usual 301, a client would repeat its POST as a GET."""

    response_redirect_class = _RepeatThere


class RefusalMiddleware(MiddlewareMixin):
    def process_view(
        self,
        request: HttpRequest,
        view: Callable[..., HttpResponseBase],
        args: tuple[str, ...],
        kwargs: dict[str, int | str],
    ) -> None:
        if any(isinstance(value, int) and value > BigIntegerField.MAX_BIGINT for value in kwargs.values()):
            raise Http404

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, WrongStateError):
            return error_page(request, 409, _("This cannot be done now"), str(error))
        return None
