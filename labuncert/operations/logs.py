"""Every line of the log names its request or job, and none holds a secret."""

import logging
import re
import secrets
import time
from collections.abc import Callable, Iterable
from contextvars import ContextVar

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("labuncert.requests")

current_id = ContextVar("current_id", default="-")
_GIVEN_ID = re.compile(r"[A-Za-z0-9_.-]{8,64}")
# The set-up link, a report's key, an API token, and the password in a URL.
_SECRETS = re.compile(r"(?<=/setup/)[\w-]+|(?<=/status/)[\w-]+|\b[0-9a-f]{64}\b|(?<=://)[^/\s:@]*:[^/\s]*(?=@)")
_SHORTEST_HIDDEN = 6


class Formatter(logging.Formatter):
    def __init__(self, hidden: Iterable[str | None]) -> None:
        super().__init__("{asctime} {levelname} [{id}] {name}: {message}", style="{")
        self.hidden = [secret for secret in hidden if secret and len(secret) >= _SHORTEST_HIDDEN]

    def format(self, record: logging.LogRecord) -> str:
        record.id = current_id.get()
        line = _SECRETS.sub("***", super().format(record))
        for secret in self.hidden:
            line = line.replace(secret, "***")
        return line


class _RequestWithId(HttpRequest):
    id: str


def request_id_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[_RequestWithId], HttpResponse]:
    """The id is that of the proxy or client, if they give one."""

    def respond(request: _RequestWithId) -> HttpResponse:
        begun = time.perf_counter()
        given = request.headers.get("X-Request-ID", "")
        request.id = given if _GIVEN_ID.fullmatch(given) else secrets.token_hex(8)
        # It stays set: Django logs a failed request after its answer has passed here.
        current_id.set(request.id)
        response = get_response(request)
        response["X-Request-ID"] = request.id
        if not request.path.startswith(("/static/", "/healthz")):
            path = ascii(request.path)[1:-1]
            milliseconds = 1000 * (time.perf_counter() - begun)
            logger.info("%s %s %s %.0f ms", request.method, path, response.status_code, milliseconds)
        return response

    return respond
