"""Who may do what."""

from enum import Enum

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
