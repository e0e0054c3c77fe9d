from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class Status(models.TextChoices):
    """Where a revision stands."""

    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Awaits approval")
    RETURNED = "returned", _("Returned")
    RECALLED = "recalled", _("Recalled")
    APPROVED = "approved", _("In force")
    SUPERSEDED = "superseded", _("Superseded")
    WITHDRAWN = "withdrawn", pgettext_lazy("a revision's status", "Withdrawn")


OPEN = (Status.DRAFT, Status.SUBMITTED)
