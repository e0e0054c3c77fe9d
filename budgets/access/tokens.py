"""API tokens. Each is shown once, and stored as a hash."""

import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from knox.models import AuthToken

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import TokenTerms, User
from budgets.access.services import require_self_or_administrator

_LATEST = datetime.date(9000, 1, 1)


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
    terms = {"name": name, "valid_until": valid_until and str(valid_until), "read_only": read_only}
    audit.record(
        actor, Action.TOKEN_ISSUED, user, after={"token": _label(stored), **{k: v for k, v in terms.items() if v}}
    )
    return str(token)


@audit.change()
def revoke_token(user: User, key: str, *, actor: User) -> bool:
    """Whether there was one."""
    require_self_or_administrator(user, actor)
    for stored in (found := AuthToken.objects.filter(user=user, token_key=key.replace("\0", ""))):
        audit.record(actor, Action.TOKEN_REVOKED, user, before={"token": _label(stored)})
        stored.delete()
    return bool(found)


def _label(stored: AuthToken) -> str:
    return f"{stored.token_key[:8]}…"


def listed(user: User) -> list[dict[str, Any]]:
    """`key` is a token's beginning, which names it and does not let anyone in."""
    return [
        {
            "key": own.token_key,
            "name": own.terms.name,
            "read_only": own.terms.read_only,
            "created_at": own.created,
            "valid_until": own.expiry and timezone.localdate(own.expiry),
        }
        for own in AuthToken.objects.filter(user=user).select_related("terms").order_by("created")
    ]
