"""Every change to the laboratory and its users."""

import hashlib
import secrets
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import Laboratory, Logo, SetupLink, User
from budgets.access.roles import Ability, Role
from budgets.web.refusals import WrongStateError

USER_FIELDS = ("username", "full_name", "role", "email", "is_active", "valid_until")


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


@audit.change()
def new_setup_token() -> str | None:
    """The secret of a fresh set-up link, which replaces any earlier one; None once there are users."""
    SetupLink.objects.all().delete()
    if User.objects.exists():
        return None
    token = secrets.token_urlsafe(32)
    SetupLink.objects.create(digest=_digest(token))
    return token


def is_setup_token(token: str) -> bool:
    return SetupLink.objects.filter(digest=_digest(token)).exists() and not User.objects.exists()


@audit.change()
def set_up(token: str, laboratory: dict[str, str], administrator: User, password: str) -> User:
    used, _by_model = SetupLink.objects.filter(digest=_digest(token)).delete()
    if not used or User.objects.exists():
        raise WrongStateError(_("This link has been used already."))
    administrator.role = Role.ADMINISTRATOR
    add_user(administrator, password, actor=None)
    change_laboratory(laboratory, actor=administrator)
    return administrator


@audit.change()
def change_laboratory(changes: dict[str, Any], *, actor: User | None) -> Laboratory:
    """With no actor, a command on the server acts. `logo` is a PNG, or None for no logo."""
    if actor:
        actor.require(Ability.ADMINISTER)
    if "logo" in changes:
        changes = dict(changes)
        png = changes.pop("logo")
        changes["logo_id"] = png and Logo.objects.create(png=png).pk
    laboratory = Laboratory.objects.select_for_update().filter(pk=1).first() or Laboratory(pk=1)
    audit.apply_changes(actor, laboratory, changes)
    return laboratory


@audit.change()
def add_user(user: User, password: str | None, *, actor: User | None) -> User:
    """With no actor, a command on the server acts."""
    if actor:
        actor.require(Ability.ADMINISTER)
    user.full_name = user.full_name or user.username
    user.set_password(password)
    audit.apply_changes(actor, user, {name: getattr(user, name) for name in USER_FIELDS})
    return user


def add_administrator(user: User, password: str | None, **_signal: Any) -> None:
    add_user(user, password, actor=None)


@audit.change()
def change_user(user_id: int, changes: dict[str, Any], *, actor: User) -> User:
    actor.require(Ability.ADMINISTER)
    administrators = User.objects.filter(role=Role.ADMINISTRATOR, is_active=True)
    # Locked first, so that two administrators cannot remove each other at once.
    list(administrators.select_for_update())
    user = User.objects.select_for_update().get(pk=user_id)
    audit.apply_changes(actor, user, changes)
    if not administrators.exists():
        raise ValidationError({"role": _("The register needs at least one administrator who can sign in.")})
    return user


def require_self_or_administrator(user: User, actor: User | None) -> None:
    if actor and actor != user:
        actor.require(Ability.ADMINISTER)


@audit.change()
def set_password(user: User, password: str, *, actor: User | None) -> User:
    require_self_or_administrator(user, actor)
    if user.is_service:
        raise WrongStateError(_("A person needs a password, and a service account has none."))
    user.set_password(password)
    user.wrong_passwords = 0
    user.locked_until = None
    user.save(update_fields=["password", "wrong_passwords", "locked_until"])
    audit.record(actor, Action.PASSWORD_SET, user)
    return user
