import uuid

from django.db import models
from django.utils import timezone

from budgets.access.models import User


class Upload(models.Model):
    """A file that waits while its preview is looked at. It is not a record, and goes after a day."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    by = models.ForeignKey(User, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name
