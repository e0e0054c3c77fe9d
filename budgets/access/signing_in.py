"""Checking a password, at sign-in and at approval alike, with one count of wrong tries."""

import datetime
from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import User
from budgets.web.refusals import ForbiddenError

MOST_WRONG_PASSWORDS = 5
LOCKOUT_MINUTES = 15


def _locked_out() -> ForbiddenError:
    message = _("Too many wrong passwords. Try again in %(minutes)s minutes, or ask the administrator for a new one.")
    return ForbiddenError(message % {"minutes": LOCKOUT_MINUTES}, "locked_out")


def check_password(user: User, password: str) -> None:
    """Call it outside any transaction that a refusal would roll back."""
    is_right = bool(password) and user.check_password(password)
    stored = User.objects.filter(pk=user.pk)
    with audit.change():
        # Read only now, so that guesses which are sent together are counted one by one.
        current = stored.get()
        was_locked_out = current.is_locked_out
        if is_right and not was_locked_out:
            stored.update(wrong_passwords=0)
        elif password and not was_locked_out:
            _count_wrong_password(user, current.wrong_passwords + 1)
    if was_locked_out:
        raise _locked_out()
    if not is_right:
        raise ForbiddenError(_("The password is wrong."), "wrong_password")


def _count_wrong_password(user: User, count: int) -> None:
    stored = User.objects.filter(pk=user.pk)
    if count >= MOST_WRONG_PASSWORDS:
        stored.update(wrong_passwords=0, locked_until=timezone.now() + datetime.timedelta(minutes=LOCKOUT_MINUTES))
        audit.record(None, Action.LOCKED_OUT, user)
    else:
        stored.update(wrong_passwords=count)
        audit.record(None, Action.WRONG_PASSWORD, user)


class Backend(ModelBackend):
    def user_can_authenticate(self, user: User | AnonymousUser | None) -> bool:
        return isinstance(user, User) and user.has_access

    def authenticate(
        self, request: HttpRequest | None, username: str | None = None, password: str | None = None, **_others: Any
    ) -> User | None:
        if not (user := User.objects.filter(username=username or "").first()):
            # So that an unknown name takes as long as a known one.
            User().set_password(password)
            return None
        try:
            check_password(user, password or "")
        except ForbiddenError:
            return None
        return user if user.has_access else None


class SignInForm(AuthenticationForm):
    def get_invalid_login_error(self) -> ValidationError:
        user = User.objects.filter(username=self.cleaned_data["username"]).first()
        if user and user.is_locked_out:
            return ValidationError(str(_locked_out()))
        if user and not user.has_access and user.check_password(self.cleaned_data["password"]):
            return ValidationError(_("This account is deactivated, or has ended."))
        return super().get_invalid_login_error()


def record_sign_in(user: User, **_signal: Any) -> None:
    with audit.change():
        audit.record(user, Action.SIGNED_IN, user)


def record_sign_out(user: User | None, **_signal: Any) -> None:
    if user:
        with audit.change():
            audit.record(user, Action.SIGNED_OUT, user)
