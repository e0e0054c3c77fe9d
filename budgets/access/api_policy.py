"""The defaults of every REST route: who may call it, how a body is read, how a list is paged.

Apart from api.py, because REST framework loads these while its own views are still being imported.
"""

from typing import IO, Any

from django.utils.translation import gettext as _
from knox.auth import TokenAuthentication
from rest_framework import exceptions, negotiation, pagination, parsers, permissions, throttling
from rest_framework.request import Request

from budgets.access.models import User
from budgets.access.roles import Ability, ForbiddenError
from budgets.engine import limits, read_document

_MOST_BYTES_SKIPPED = 100 * 2**20


def actor_of(request: Request) -> User:
    if not isinstance(request.user, User):
        raise exceptions.NotAuthenticated
    return request.user


class Tokens(TokenAuthentication):  # type: ignore[misc]
    def authenticate_credentials(self, token: bytes) -> Any:
        if not token.isalnum():
            raise exceptions.AuthenticationFailed
        return super().authenticate_credentials(token)

    def validate_user(self, auth_token: Any) -> Any:
        if not auth_token.user.has_access:
            raise exceptions.AuthenticationFailed(_("This account is deactivated, or has ended."))
        return super().validate_user(auth_token)


class HasAbility(permissions.BasePermission):
    """Anyone signed in may read. Other methods take the view's `ability`, which is WRITE unless it says otherwise."""

    def has_permission(self, request: Request, view: Any) -> bool:
        reads = request.method in permissions.SAFE_METHODS
        actor_of(request).require(Ability.READ if reads else getattr(view, "ability", Ability.WRITE))
        if not reads and getattr(view, "stores", True) and request.auth.terms.read_only:  # type: ignore[union-attr]
            raise ForbiddenError(_("This token may only read."), "read_only_token")
        return True


class PerToken(throttling.SimpleRateThrottle):
    scope = "token"

    def get_cache_key(self, request: Request, view: Any) -> str | None:
        return request.auth and f"rate-{request.auth.token_key}"  # type: ignore[return-value, union-attr]


def read_body(stream: IO[Any], most: int) -> bytes:
    """A byte more than `most`, where there is more."""
    content = stream.read(most + 1)
    # A client that is still sending would see a broken connection instead of our answer.
    for _megabyte in range(_MOST_BYTES_SKIPPED // 2**20):
        if not stream.read(2**20):
            break
    return content


class DocumentParser(parsers.BaseParser):
    """JSON or YAML, read as a file is, and under the same limits."""

    media_type = "*/*"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        content = read_body(stream, limits.DOCUMENT_BYTES)
        return read_document(content, ".json" if "json" in (media_type or "") else "")


class OneFormat(negotiation.DefaultContentNegotiation):
    """Each route has one format of answer, whatever `Accept` asks for."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Pages(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 500
