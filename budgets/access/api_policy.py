"""Who may call a REST route, and how often."""

from typing import TYPE_CHECKING

from django.utils.translation import gettext as _
from knox.auth import TokenAuthentication
from knox.models import AuthToken
from rest_framework import exceptions, permissions, throttling
from rest_framework.request import Request

from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.web.refusals import ForbiddenError

# REST framework loads this module while its own views are still being imported.
if TYPE_CHECKING:
    from rest_framework.views import APIView


def actor_of(request: Request) -> User:
    if not isinstance(request.user, User):
        raise exceptions.NotAuthenticated
    return request.user


class Tokens(TokenAuthentication):  # type: ignore[misc]
    def authenticate_credentials(self, token: bytes) -> tuple[User, AuthToken]:
        if not token.isalnum():
            raise exceptions.AuthenticationFailed
        return super().authenticate_credentials(token)

    def validate_user(self, auth_token: AuthToken) -> tuple[User, AuthToken]:
        if not auth_token.user.has_access:
            raise exceptions.AuthenticationFailed(_("This account is deactivated, or has ended."))
        return super().validate_user(auth_token)


class HasAbility(permissions.BasePermission):
    """Anyone signed in may read. Other methods take the view's `ability`, which is WRITE unless it says otherwise."""

    def has_permission(self, request: Request, view: "APIView") -> bool:
        reads = request.method in permissions.SAFE_METHODS
        actor_of(request).require(Ability.READ if reads else getattr(view, "ability", Ability.WRITE))
        if not reads and getattr(view, "stores", True) and request.auth.terms.read_only:  # type: ignore[union-attr]
            raise ForbiddenError(_("This token may only read."), "read_only_token")
        return True


class PerToken(throttling.SimpleRateThrottle):
    scope = "token"

    def get_cache_key(self, request: Request, view: "APIView") -> str | None:
        return request.auth and f"rate-{request.auth.token_key}"  # type: ignore[return-value, union-attr]
