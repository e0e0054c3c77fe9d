"""Who may do what, and the ways in which a service says no."""

from enum import Enum

from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ANALYST = "analyst", _("Analyst")
    MANAGER = "manager", _("Quality manager")
    AUDITOR = "auditor", _("Auditor")
    ADMINISTRATOR = "administrator", _("Administrator")


class Ability(Enum):
    READ = frozenset(Role)
    WRITE = frozenset({Role.ANALYST, Role.MANAGER})
    DECIDE = frozenset({Role.MANAGER})
    ADMINISTER = frozenset({Role.ADMINISTRATOR})


class ForbiddenError(PermissionDenied):
    """This person may not do it: HTTP 403."""

    def __init__(self, message: str, code: str = "forbidden") -> None:
        super().__init__(message)
        self.code = code


class WrongStateError(Exception):
    """Nobody can do it to the record as it stands: HTTP 409."""

    def __init__(self, message: str, code: str = "wrong_state") -> None:
        super().__init__(message)
        self.code = code
