from django.db import models
from django.utils import timezone

from budgets.access.models import WrittenOnce
from budgets.register.models import Revision


class IssuedReport(WrittenOnce):
    """The PDF of an approved revision. It lives in the database, so that one backup holds everything."""

    SEALED = ("revision", "language", "pdf", "sha256", "issued_at")
    SEALED_AT_ONCE = 20

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="reports")
    language = models.CharField(max_length=10)
    pdf = models.BinaryField()
    sha256 = models.CharField(max_length=64)
    issued_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("revision", "language"), name="one_report_in_a_language"),)

    def __str__(self) -> str:
        return str(self.revision)
