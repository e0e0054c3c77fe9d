"""Which ability a page needs."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from budgets.access.models import User
from budgets.access.roles import Ability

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
