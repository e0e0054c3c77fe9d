"""What every page needs: a signed-in user, the laboratory, and a page for a service's refusal."""

import time
from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.sessions.backends.base import UpdateError
from django.db import DatabaseError
from django.db.models import BigIntegerField
from django.http import Http404, HttpRequest, HttpResponse, HttpResponsePermanentRedirect
from django.http.response import HttpResponseBase
from django.middleware.common import CommonMiddleware
from django.utils import translation
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _

from budgets.access.error_pages import error_page
from budgets.access.models import Laboratory, User
from budgets.access.roles import Ability, WrongStateError

P = ParamSpec("P")


class SignedInRequest(HttpRequest):
    user: User


View = Callable[Concatenate[SignedInRequest, P], HttpResponseBase]


def needs(ability: Ability) -> Callable[[View[P]], View[P]]:
    """Keeps a form from those whom its service would refuse anyway."""

    def decorate(view: View[P]) -> View[P]:
        @wraps(view)
        def checked(request: SignedInRequest, /, *args: P.args, **kwargs: P.kwargs) -> HttpResponseBase:
            request.user.require(ability)
            return view(request, *args, **kwargs)

        return checked

    return decorate


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        # A redirect would put the sign-in page inside the page that asked.
        if request.headers.get("HX-Request"):
            return HttpResponse(status=401)
        return super().handle_no_permission(request, view_func)


class IdleSignOutMiddleware(MiddlewareMixin):
    """A sign-in ends some time after its last use. A page that only polls does not count as use."""

    def process_request(self, request: HttpRequest) -> None:
        is_polling = request.method == "GET" and request.headers.get("HX-Request")
        # Renewed once a minute, not on every request, which would be a write each time.
        if (
            not is_polling
            and request.user.is_authenticated
            and request.session.get("minute") != (minute := int(time.time() // 60))
        ):
            request.session["minute"] = minute
            try:
                request.session.save()
            except (DatabaseError, UpdateError):
                # With a full disk, people can still read.
                request.session.modified = False


class OwnLanguageMiddleware(MiddlewareMixin):
    """It comes before the cookie and `Accept-Language`."""

    def process_request(self, request: HttpRequest) -> None:
        if chosen := getattr(request.user, "language", ""):
            translation.activate(chosen)


class _RepeatThere(HttpResponsePermanentRedirect):
    status_code = 308


class FinalSlashMiddleware(CommonMiddleware):
    """After the usual 301, a client would repeat its POST as a GET."""

    response_redirect_class = _RepeatThere


class RefusalMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]) -> None:
        if any(isinstance(own, int) and own > BigIntegerField.MAX_BIGINT for own in kwargs.values()):
            raise Http404

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, WrongStateError):
            return error_page(request, 409, _("This cannot be done now"), str(error))
        return None


def laboratory(request: HttpRequest) -> dict[str, Any]:
    return {"laboratory": SimpleLazyObject(Laboratory.current)}
