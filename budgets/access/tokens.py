"""API tokens. Each is shown once, and stored as a hash."""

import datetime
from typing import NotRequired

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from knox.models import AuthToken
from typing_extensions import TypedDict

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import TokenTerms, User
from budgets.access.services import require_self_or_administrator

_LATEST = datetime.date(9000, 1, 1)


class TokenData(TypedDict):
    """An API token."""

    # The token's beginning, which names it and does not let anyone in.
    key: str
    name: str
    read_only: bool
    created_at: datetime.datetime
    valid_until: datetime.date | None
    # The secret, given once as it is issued. A retry gets None.
    token: NotRequired[str | None]


@audit.change()
def issue_token(
    user: User, *, actor: User | None, name: str = "", valid_until: datetime.date | None = None, read_only: bool = False
) -> str:
    """The token itself. It works to the end of its last day."""
    require_self_or_administrator(user, actor)
    if valid_until and not timezone.localdate() <= valid_until < _LATEST:
        raise ValidationError({"valid_until": _("Choose today, or a later day.")})
    end = valid_until and timezone.make_aware(datetime.datetime.combine(valid_until, datetime.time.max))
    stored, token = AuthToken.objects.create(user, expiry=None)
    AuthToken.objects.filter(pk=stored.pk).update(expiry=end)
    TokenTerms.objects.create(token=stored, name=name, read_only=read_only)
    terms: dict[str, str | bool] = {"name": name, "valid_until": str(valid_until or ""), "read_only": read_only}
    terms_set = {term: value for term, value in terms.items() if value}
    audit.record(actor, Action.TOKEN_ISSUED, user, after={"token": _label(stored), **terms_set})
    return str(token)


@audit.change()
def revoke_token(user: User, key: str, *, actor: User) -> bool:
    """Whether there was one."""
    require_self_or_administrator(user, actor)
    matching = AuthToken.objects.filter(user=user, token_key=key.replace("\0", ""))
    for stored in matching:
        audit.record(actor, Action.TOKEN_REVOKED, user, before={"token": _label(stored)})
        stored.delete()
    return bool(matching)


def _label(stored: AuthToken) -> str:
    return f"{stored.token_key[:8]}…"


def tokens_of(user: User) -> list[TokenData]:
    return [
        {
            "key": token.token_key,
            "name": token.terms.name,
            "read_only": token.terms.read_only,
            "created_at": token.created,
            "valid_until": token.expiry and timezone.localdate(token.expiry),
        }
        for token in AuthToken.objects.filter(user=user).select_related("terms").order_by("created")
    ]
