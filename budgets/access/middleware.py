"""What every page knows of its reader: how long they stay signed in, their language and their laboratory."""

import time

from django.contrib.sessions.backends.base import UpdateError
from django.db import DatabaseError
from django.http import HttpRequest
from django.utils import translation
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject

from budgets.access.models import Laboratory


class IdleSignOutMiddleware(MiddlewareMixin):
    """A sign-in ends some time after its last use. A page that only polls does not count as use."""

    def process_request(self, request: HttpRequest) -> None:
        is_polling = request.method == "GET" and request.headers.get("HX-Request")
        if is_polling or not request.user.is_authenticated:
            return
        # Renewed once a minute, not on every request, which would be a write each time.
        minute = int(time.time() // 60)
        if request.session.get("minute") != minute:
            request.session["minute"] = minute
            try:
                request.session.save()
            except (DatabaseError, UpdateError):
                # With a full disk, people can still read.
                request.session.modified = False


class OwnLanguageMiddleware(MiddlewareMixin):
    """The language that a user has chosen comes before the cookie and `Accept-Language`."""

    def process_request(self, request: HttpRequest) -> None:
        if language := getattr(request.user, "language", ""):
            translation.activate(language)


def laboratory(request: HttpRequest) -> dict[str, SimpleLazyObject[Laboratory]]:
    return {"laboratory": SimpleLazyObject(Laboratory.current)}
